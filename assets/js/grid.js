// Keeps each AG Grid in step with its table in the store. The grid never owns data: it asks for edits.
import { actions } from "./actions.js";
import { columnDefinitions, fitted, hasData, rem, widthsFor } from "./columns.js";
import { all, button, element, one, pause } from "./dom.js";
import { notify } from "./notices.js";
import { isTag, parse } from "./numbers.js";
import { edit, glance, rowsOf, state, subscribe } from "./store.js";

const MOST_PROBLEMS = 50;
const PINNED_WIDTH = 4.3; // rem: the row numbers, the ticks and the border
const editors = new Map(); // by table: {table, root, api, rows, columns, visible, derived, problems, chosen}
const chosenColumns = {}; // by table: the empty columns that the user has asked for

export const editorOf = (table) => editors.get(table);
const setRows = (table, rows) => edit({ tables: { [table]: rows } });

function setCell(editor, index, key, value) {
  const rows = [...rowsOf(editor.table)];
  const cells = { ...rows[index], [key]: value };
  const spec = editor.columns.find((each) => each.key === key);
  const replaced = spec?.replaces;
  if (value === null) delete cells[key];
  else if (replaced) delete cells[replaced];
  if (JSON.stringify(cells) === JSON.stringify(rows[index] ?? {})) return;
  rows[index] = cells;
  editor.typedRows = rows;
  // A logged tag is not converted, so the study has to know the unit that it was typed under.
  const settings = isTag(value) && spec.unit ? { [spec.unitSetting]: spec.unit } : {};
  edit({ tables: { [editor.table]: rows }, settings });
}

/** Where the user has filled further columns, the blank ones make way for them. Typing moves no column. */
function inOrder(editor, specs) {
  if (editor.rows !== editor.typedRows || !editor.blank) {
    const filled = editor.columns.filter(({ key }) => hasData(editor.rows, key));
    const isCrowded = filled.some((spec) => !spec.basic);
    editor.blank = new Set(isCrowded ? editor.columns.slice(1).filter((spec) => !filled.includes(spec)).map(({ key }) => key) : []);
  }
  return specs.toSorted((first, second) => editor.blank.has(first.key) - editor.blank.has(second.key));
}

async function attach(table, root) {
  const editor = { table, root, columns: [], derived: {}, problems: new Map(), rows: null };
  editors.set(table, editor);
  while (root.isConnected && !editor.api) {
    try {
      const api = window.dash_ag_grid.getApi(root.dataset.grid);
      if (!api.isDestroyed()) editor.api = api;
    } catch {} // it throws until the grid's code has loaded
    if (!editor.api) await pause(15);
  }
  if (!editor.api) return;
  const { api } = editor;
  api.setGridOption("rowClassRules", { off: ({ data }) => Boolean(data.cells.off) });
  api.addEventListener("cellEditRequest", ({ data, column, newValue }) => {
    const spec = editor.columns.find(({ key }) => key === column.getColId());
    setCell(editor, data.index, spec.key, parse(newValue, spec));
  });
  api.addEventListener("cellEditingStopped", () => setTimeout(refresh, 0, editor));
  if (table === "streams") {
    api.addEventListener("selectionChanged", () => glance({ selected: selectedRows(editor).map((index) => index + 1) }));
  }
  refresh(editor);
}

function refresh(editor) {
  const { api, table, root } = editor;
  if (!api || !root.isConnected || !editor.columns.length) return;
  const rows = rowsOf(table);
  const previous = editor.rows;
  editor.rows = rows;
  const chosen = (chosenColumns[table] ??= new Set());
  const isNeeded = ({ key, basic }) => basic || hasData(rows, key) || [...editor.problems.values()].some((each) => each.field === key);
  editor.visible = inOrder(editor, editor.columns.filter((spec) => isNeeded(spec) || chosen.has(spec.key)));
  const sized = editor.visible.map((spec) => ({ ...spec, offers: undefined, ...widthsFor(editor, spec) }));
  const room = root.clientWidth / rem() - PINNED_WIDTH;
  const nextToFill = sized.findLastIndex(({ key }) => hasData(rows, key)) + 1;
  const isWanted = editor.blank.size ? ({ key }) => !editor.blank.has(key) : (_, position) => position <= nextToFill;
  const specs = fitted(sized, isWanted, room);
  const shape = JSON.stringify([specs, rem(), String(rows.length).length]);
  // New definitions would close the cell that is being typed in, so they wait for it.
  if (shape !== editor.shape && !api.getEditingCells().length) {
    editor.shape = shape;
    api.setGridOption("columnDefs", columnDefinitions(editor, specs, setCell.bind(null, editor)));
  }
  if (rows !== previous) {
    const old = editor.data ?? [];
    editor.data = [...rows, {}].map((cells, index) =>
      old[index]?.cells === cells ? old[index] : { id: String(index), index, cells, isNew: index === rows.length },
    );
    api.setGridOption("rowData", editor.data);
    root.style.setProperty("--rows", editor.data.length);
  }
  api.refreshCells({ force: true });
  editor.isNeeded = isNeeded;
}

function listColumns(editor) {
  const chosen = chosenColumns[editor.table];
  const choices = editor.columns
    .filter((spec) => !spec.basic)
    .map((spec) => {
      const tick = element("input", { type: "checkbox", checked: editor.visible.includes(spec), disabled: editor.isNeeded(spec) });
      tick.onchange = () => {
        chosen[tick.checked ? "add" : "delete"](spec.key);
        refresh(editor);
        if (tick.checked) editor.api.ensureColumnVisible(spec.key);
      };
      return element("label", { title: spec.help }, tick, spec.unit ? `${spec.label} (${spec.unit})` : spec.label);
    });
  one(".columns .menu-items", editor.root).replaceChildren(...choices);
}

/** Takes the server's headings, derived values and problems for the tables in the page. */
export function showGrids(grids) {
  for (const root of all("[data-table]")) {
    const { table } = root.dataset;
    if (!grids[table]) continue;
    if (editors.get(table)?.root !== root) attach(table, root);
    const editor = editors.get(table);
    const text = JSON.stringify(grids[table]);
    if (text === editor.text) continue;
    const { columns, derived, problems } = grids[table];
    const byCell = new Map(problems.toSorted((a, b) => b.warning - a.warning).map((each) => [`${each.row}/${each.field}`, each]));
    Object.assign(editor, { text, columns, derived, problems: byCell });
    one(".columns", root).hidden = columns.every((spec) => spec.basic);
    const listed = problems.toSorted((a, b) => a.warning - b.warning).slice(0, MOST_PROBLEMS);
    const item = ({ row, field, text, warning }) =>
      element("li", { className: warning ? "doubtful" : "wrong" }, button("show-cell", [table, row - 1, field], "", text));
    one(".problems", root).replaceChildren(...listed.map(item));
    refresh(editor);
  }
}

subscribe((cause) => {
  if (!state.document || state.dragging) return;
  for (const editor of editors.values()) {
    const rows = rowsOf(editor.table);
    if (!editor.rows || rows === editor.rows || !(rows.length || editor.rows.length)) continue;
    // Derived values and red cells go by row number, so they are void once rows move.
    if (cause !== "edit" || rows.length !== editor.rows.length) Object.assign(editor, { derived: {}, problems: new Map(), text: "" });
    refresh(editor);
  }
});

addEventListener("resize", () => editors.forEach(refresh));

export const selectedRows = (editor) =>
  editor.api.getSelectedRows().filter((data) => !data.isNew).map((data) => data.index).sort((a, b) => a - b);

function focusCell({ api, visible }, index, key = visible[0].key) {
  const { rowIndex } = api.getRowNode(String(index));
  api.ensureIndexVisible(rowIndex);
  api.ensureColumnVisible(key);
  api.setFocusedCell(rowIndex, key);
  return { rowIndex, colKey: key };
}

function withSelection(table, change) {
  const editor = editors.get(table);
  const chosen = new Set(selectedRows(editor));
  if (!chosen.size) return notify("Click a row first. Shift or Ctrl selects several.");
  editor.api.deselectAll();
  setRows(table, rowsOf(table).flatMap((cells, index) => (chosen.has(index) ? change(cells) : [cells])));
}

actions["show-cell"] = ([table, index, key]) => focusCell(editors.get(table), index, key || undefined);
actions["add-row"] = (table) => editors.get(table).api.startEditingCell(focusCell(editors.get(table), rowsOf(table).length));
actions["delete-rows"] = (table) => withSelection(table, () => []);
actions["duplicate-rows"] = (table) => withSelection(table, (cells) => [cells, { ...cells }]);

addEventListener(
  "toggle",
  ({ target }) => target.open && target.matches(".columns") && listColumns(editors.get(target.closest("[data-table]").dataset.table)),
  true,
);

// Tab visits every cell, so Escape is the keyboard's way out of a long table.
addEventListener(
  "keydown",
  ({ key, target }) => key === "Escape" && target.matches(".ag-cell") && one(".exit", target.closest("[data-table]")).focus(),
  true,
);
