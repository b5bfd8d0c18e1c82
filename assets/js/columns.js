// AG Grid's column definitions for one table. A row's data is {id, index, cells}; the last row is blank, to type in.
import { element } from "./dom.js";
import { format, isNumeric } from "./numbers.js";

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
const isBlank = (value) => value === undefined || value === null || value === "";
export const isYes = (value) => value === true || /^(y|yes|true|1|on)$/i.test(value);

/** The typed value, or else the derived one. */
export const valueOf = (editor, { index, cells }, key) =>
  isBlank(cells[key]) ? editor.derived[index + 1]?.[key] : cells[key];

const cellText = (editor, data, spec) =>
  format(valueOf(editor, data, spec.key), spec, isBlank(data.cells[spec.key]) || (spec.scale !== 1 && !spec.isAsTyped) ? 4 : 6);

export const hasData = (rows, key) => rows.some((cells) => !isBlank(cells[key]) && cells[key] !== false);

const PADDING = 1.15; // rem: of a cell, with its borders
const WIDEST_WORDS = 12; // rem
const SHORT = 9; // letters: no longer a text stays on one line
const ruler = document.createElement("canvas").getContext("2d");
const measured = new Map();
document.fonts.addEventListener("loadingdone", () => measured.clear());

/** In rem. */
function textWidth(text) {
  if (!measured.has(text)) {
    ruler.font = "13px Inter, system-ui, sans-serif";
    measured.set(text, ruler.measureText(text).width / 13);
  }
  return measured.get(text);
}

/** At the space that makes it narrowest. */
function widthOnTwoLines(text) {
  const spaces = text.length > SHORT ? [...text.matchAll(/ /g)].slice(0, 8) : [];
  return Math.min(textWidth(text), ...spaces.map(({ index }) => Math.max(textWidth(text.slice(0, index)), textWidth(text.slice(index + 1)))));
}

/** In rem: `width` is at ease, `snug` has nothing to spare, and at `wrapped` the words take two lines. */
export function widthsFor(editor, spec) {
  const { rows } = editor;
  const most = (texts, size) => texts.reduce((found, text) => Math.max(found, size(String(text ?? ""))), 0);
  const heading = Math.max(most(spec.label.length > 11 ? spec.label.split(" ") : [spec.label], textWidth), 0.8 * textWidth(spec.unit)) + PADDING;
  const texts = isNumeric(spec) || spec.kind === "flag" ? [] : rows.map((cells) => cells[spec.key]);
  const words = (size) => Math.min(most(texts, size) + PADDING, WIDEST_WORDS);
  const digits = isNumeric(spec) ? Math.min(most(rows.map((cells, index) => cellText(editor, { index, cells }, spec)), (text) => text.length), 12) : 0;
  const least = Math.max(spec === editor.visible[0] ? 6.5 : spec.completes ? 4.6 : 3.3, heading, 0.65 * digits + 0.9);
  const snug = Math.max(least, words(textWidth));
  const width = Math.max(snug, spec === editor.visible[0] ? 7.5 : isNumeric(spec) ? 4.6 : 3.7);
  return { width, snug, wrapped: Math.max(least, words(widthOnTwoLines)) };
}

/** Spare width goes first. Then words wrap, where that brings every wanted column into sight. `room` is in rem. */
export function fitted(specs, isWanted, room) {
  const total = (some, size) => some.reduce((sum, spec) => sum + spec[size], 0);
  if (total(specs, "width") <= room) return specs;
  const [wanted, needed] = ["snug", "wrapped"].map((size) => total(specs.filter(isWanted), size));
  const share = wanted <= room || needed > room ? 1 : (room - needed) / (wanted - needed);
  return withNoneCut(specs.map((spec) => ({ ...spec, scrolls: true, width: spec.wrapped + share * (spec.snug - spec.wrapped) })), room);
}

/** 1167 that is cut by the edge reads as 116. The first column widens until such a column lies wholly beyond it. */
function withNoneCut(specs, room) {
  let left = room;
  for (const spec of specs) {
    if (spec.width > left) {
      const isCut = isNumeric(spec) && spec.width - left > PADDING / 2 && spec !== specs[0];
      return isCut ? [{ ...specs[0], width: specs[0].width + left }, ...specs.slice(1)] : specs;
    }
    left -= spec.width;
  }
  return specs;
}

class Heading {
  init({ spec, progressSort, column }) {
    this.gui = element("div", { className: "heading" }, element("b", {}, spec.label), element("small", {}, spec.unit));
    this.gui.onclick = (event) => progressSort(event.shiftKey);
    column.addEventListener("sortChanged", () => (this.gui.dataset.sort = column.getSort() ?? ""));
    this.gui.dataset.sort = column.getSort() ?? "";
  }
  getGui() {
    return this.gui;
  }
  refresh() {
    return false;
  }
}

/** The one offer that starts as the text does, or else the text. */
function completed(text, offers) {
  const start = text.trim().toLowerCase();
  const fitting = offers.filter((offer) => offer.toLowerCase().startsWith(start));
  return start && fitting.length === 1 ? fitting[0] : text;
}

class Editor {
  init({ value, data, eventKey, spec }) {
    this.spec = spec;
    this.before = isBlank(data.cells[spec.key]) ? format(value, spec, 4) : format(value, spec);
    const start = eventKey?.length === 1 ? eventKey : eventKey === "Backspace" ? "" : null;
    this.isFresh = start !== null;
    this.input = element("input", { value: start ?? this.before, ariaLabel: spec.label, autocomplete: "off" });
    const offers = spec.offers.map((offer) => element("option", { value: offer }));
    if (offers.length) this.input.setAttribute("list", "offers");
    this.gui = element("div", { className: "cell-editor" }, this.input, element("datalist", { id: "offers" }, ...offers));
  }
  getGui() {
    return this.gui;
  }
  afterGuiAttached() {
    this.input.focus();
    if (!this.isFresh) this.input.select();
  }
  getValue() {
    return this.spec.completes ? completed(this.input.value, this.spec.offers) : this.input.value;
  }
  // Opening a cell and leaving it must not round its value, or turn a derived one into a given one.
  isCancelAfterEnd() {
    return !this.isFresh && this.input.value === this.before;
  }
}

class Tick {
  init({ value, data, colDef, onTick }) {
    this.gui = element("input", { type: "checkbox", checked: value, tabIndex: -1, hidden: data.isNew });
    this.gui.ariaLabel = `${colDef.headerName}, row ${data.index + 1}`;
    this.gui.onchange = () => onTick(data.index, this.gui.checked);
  }
  getGui() {
    return this.gui;
  }
  refresh() {
    return false;
  }
}

/** Numbers, then text, then blanks; the row to type in stays last either way. */
function compare(first, second, firstNode, secondNode, isDescending) {
  const last = Number(firstNode.data.isNew) - Number(secondNode.data.isNew) || isBlank(first) - isBlank(second);
  if (last) return isDescending ? -last : last;
  if (typeof first === "number" && typeof second === "number") return first - second;
  return String(first ?? "").localeCompare(String(second ?? ""), undefined, { numeric: true });
}

function tickColumn(colId, headerName, isTicked, onTick) {
  return {
    colId,
    headerName,
    comparator: compare,
    cellClass: "tick",
    cellRenderer: Tick,
    cellRendererParams: { onTick },
    valueGetter: ({ data }) => (data.isNew ? null : isTicked(data.cells)),
    suppressKeyboardEvent: ({ event, data }) => {
      if (event.key !== " " || data.isNew) return false;
      event.preventDefault();
      if (event.type === "keydown") onTick(data.index, !isTicked(data.cells));
      return true;
    },
  };
}

function column(editor, spec, setCell, isFirst) {
  const { key } = spec;
  const problem = (data) => editor.problems.get(`${data.index + 1}/${key}`);
  const isWords = spec.kind === "text";
  const shared = {
    headerComponent: Heading,
    headerComponentParams: { spec },
    headerTooltip: spec.help || undefined,
    headerClass: isNumeric(spec) ? "number" : "",
    minWidth: rem() * spec.width,
    flex: isWords ? 3 : 1,
    tooltipValueGetter: ({ data, value }) => problem(data)?.message ?? (isWords && value?.length > 2 * spec.width - 3 ? value : undefined),
    cellClassRules: {
      wrong: ({ data }) => problem(data)?.warning === false,
      doubtful: ({ data }) => problem(data)?.warning === true,
      derived: ({ data, value }) => isBlank(data.cells[key]) && !isBlank(value),
      hint: ({ data }) => isFirst && data.isNew,
      ...(key === "type" && { hot: ({ value }) => value === "hot", cold: ({ value }) => value === "cold" }),
    },
  };
  if (spec.kind === "flag") {
    return { ...tickColumn(key, spec.label, (cells) => isYes(cells[key]), (index, on) => setCell(index, key, on || null)), ...shared };
  }
  return {
    ...shared,
    // A pinned column does not flex, so the name stays in sight only where the table scrolls.
    ...(key === "name" && isFirst && spec.scrolls ? { pinned: "left", flex: null, width: shared.minWidth } : { pinned: null }),
    colId: key,
    headerName: spec.label,
    comparator: compare,
    editable: true,
    cellDataType: false,
    cellClass: isNumeric(spec) ? "number" : "words",
    cellEditor: Editor,
    cellEditorParams: () => ({ spec: editor.columns.find((each) => each.key === key) }),
    valueGetter: ({ data }) => valueOf(editor, data, key),
    valueFormatter: ({ data }) => (isFirst && data.isNew ? "Add a row…" : cellText(editor, data, spec)),
  };
}

export function columnDefinitions(editor, specs, setCell) {
  const fixed = (width) => ({ width: rem() * width, minWidth: rem() * width, pinned: "left", resizable: false });
  const digits = String(editor.rows.length).length;
  const on = tickColumn("off", "On", (cells) => !cells.off, (index, isOn) => setCell(index, "off", isOn ? null : true));
  return [
    { colId: "row", headerName: "#", cellClass: "row-number", comparator: compare, valueGetter: ({ data }) => (data.isNew ? null : data.index + 1), ...fixed(0.9 + 0.6 * Math.max(digits, 2)) },
    { ...on, headerClass: "tick", headerTooltip: "Untick a row to leave it out.", sortable: false, ...fixed(2) },
    ...specs.map((spec, position) => column(editor, spec, setCell, position === 0)),
  ];
}
