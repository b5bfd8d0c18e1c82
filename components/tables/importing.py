"""Files and pasted text on their way into the study, through the preview where there is something to check."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from dash import Dash, Input, dcc, html
from pydantic import AfterValidator, Base64Bytes, BaseModel, Field

from components.kit import widgets
from components.kit.actions import Outcome, action
from components.kit.frame import Frame
from components.tables import exporting  # noqa: F401 (it registers its actions)
from components.tables.importing_preview import Choices, counted, file_dialog, paste_dialog
from components.tables.state import REPLACES, grid_units
from engine.examples import is_example_log
from engine.files.column_units import is_us_table, tagged_keys
from engine.files.document import MOST_ROWS, OFF, Document, Scenario, Typed, TypedRow
from engine.files.layout import required_numbers
from engine.files.pasting import Pasted, read_paste
from engine.files.reading import LogGivenError, Preview, preview
from engine.files.settings_sheet import CURRENCY_SETTING
from engine.files.sheet import TOO_MANY_ROWS
from engine.files.spellings import DT_MIN, ON, clean_headings, readable_columns
from engine.model.problems import InputError, table_title
from engine.model.study import TABLES
from engine.model.typed_units import unit_path

STORE = "import-preview"


def _known_table(table: str) -> str:
    if table not in TABLES:
        raise ValueError("there is no such table")
    return table


class Request(BaseModel):
    table: Annotated[str, AfterValidator(_known_table)]
    choices: Choices | None = None  # the preview's, once it is open
    confirmed: bool = False


class FileRequest(Request):
    name: str
    content: Base64Bytes


class PasteRequest(Request):
    text: str
    columns: list[str] = Field(fail_fast=True)  # the grid's, from the focused cell rightwards
    rows: list[Annotated[int, Field(ge=0)]] = Field(default_factory=list, fail_fast=True)  # from the focused cell down
    appending: bool = False


def layout() -> list[widgets.Part]:
    return [html.Dialog(id="importing", **widgets.aria(labelledby="importing-title")), dcc.Store(id=STORE)]


def connect(app: Dash) -> None:
    script = app.get_asset_url("js/importing.js")
    app.clientside_callback(
        f"preview => {{ import('{script}').then(dialog => dialog.start(preview)); }}",
        Input(STORE, "data"),
        prevent_initial_call=True,
    )


def _previewed(markup: str, name: str, request: Request, argument: Any) -> Outcome:
    """The first reply hands the request back, since the dialog repeats it with each correction."""
    asked = {} if request.choices else {"action": name, "argument": argument}
    return Outcome(props={STORE: {"data": {"html": str(markup), **asked}}})


@action("open-file")
def open_file(frame: Frame, argument: Any) -> Outcome:
    request = FileRequest.model_validate(argument)
    choices = request.choices or Choices()
    # Open takes whichever table the file holds; another table's own button takes that table only.
    table = choices.table or (None if request.table == "streams" else request.table)
    try:
        found = preview(request.content, request.name, table, choices.options())
    except LogGivenError:
        return Outcome(is_log=True)
    except InputError as error:
        raise InputError(f"{request.name}: {error} The open study is unchanged.") from None
    if found.questions or not (request.confirmed or (_is_clean(found) and not request.choices)):
        return _previewed(file_dialog(request.name, found, choices, frame), "open-file", request, argument)
    document, table = found.opened.document, found.table.table if found.table else request.table
    notes = () if request.confirmed else found.opened.notes
    if table == "streams":
        return Outcome(
            document=_with_waiting_log(document, frame) if found.table else document,
            page={"view": document.view, **_page_units(document.scenario.settings)},
            notice=" ".join(notes),
        )
    if table not in document.scenario.tables:
        raise InputError(f"{request.name} has no {table_title(table).lower()}. The open study is unchanged.")
    rows = document.scenario.tables[table]
    settings = _no_units(frame, table) | _for_table(frame, table, document.scenario.settings)
    return Outcome(settings, {table: rows}, notice=" ".join([_replaced(frame, table, rows), *notes]))


def _with_waiting_log(document: Document, frame: Frame) -> Document:
    """A log that was dropped on an example came ahead of its streams."""
    log = frame.document.log
    if not (log and frame.document.credit) or document.log or is_example_log(log):
        return document
    return document.model_copy(update={"log": log})


def _page_units(settings: Mapping[str, Typed]) -> dict[str, str]:
    """A plant that was typed in °F is shown so."""
    return {"units": "us"} if is_us_table("streams", settings) else {}


def _no_units(frame: Frame, table: str) -> dict[str, Typed]:
    """A table that is replaced takes its units with it."""
    return {path: None for path in frame.typed_settings if path.startswith(unit_path(table, ""))}


def _for_table(frame: Frame, table: str, settings: Mapping[str, Typed]) -> dict[str, Typed]:
    """The settings that belong to one table: its units, and its currency unless the study has one."""
    taken = {path: value for path, value in settings.items() if path.startswith(unit_path(table, ""))}
    if CURRENCY_SETTING in settings and CURRENCY_SETTING not in frame.typed_settings:
        taken[CURRENCY_SETTING] = settings[CURRENCY_SETTING]
    return {path: value for path, value in taken.items() if value is not None or path in frame.typed_settings}


def _is_clean(found: Preview) -> bool:
    """A study, or a table just as Pinchboard writes it, needs no preview."""
    if not found.table:
        return True
    clean = clean_headings(found.table.table)
    is_plain = not found.opened.notes and not found.table.skipped
    return is_plain and all(source.heading in clean for source in found.table.sources)


def _replaced(frame: Frame, table: str, rows: Sequence[TypedRow]) -> str:
    if not frame.document.scenario.tables.get(table):
        return f"Added {counted(len(rows), table)}."
    return f"Replaced the table with {counted(len(rows), table)}. Undo brings the old one back."


@action("paste-block")
def paste_block(frame: Frame, argument: Any) -> Outcome:
    request = PasteRequest.model_validate(argument)
    table, choices = request.table, request.choices or Choices()
    keys = [key for key in request.columns if key in readable_columns(table)]
    pasted = read_paste(request.text, table, keys, grid_units(frame, table), choices.options())
    unused = [source for source in pasted.table.sources if not source.key and not source.chosen]
    has_unknown = any(one.note or (one.is_numbers and not (one.numbers and one.counts_rows)) for one in unused)
    if pasted.table.questions or ((request.choices or has_unknown) and not request.confirmed):
        return _previewed(paste_dialog(pasted, choices, frame.units), "paste-block", request, argument)
    outcome = _pasted_outcome(frame, request, pasted)
    if len(outcome.tables.get(table, ())) > MOST_ROWS:
        raise InputError(f"With this paste the table would have {TOO_MANY_ROWS}.")
    return replace(outcome, notice=" ".join(filter(None, [outcome.notice, *pasted.table.notes])))


def _pasted_outcome(frame: Frame, request: PasteRequest, pasted: Pasted) -> Outcome:
    table, rows = request.table, pasted.table.rows
    present = frame.document.scenario.tables.get(table, [])
    if not rows:
        raise InputError("There are no rows under the pasted header. Nothing was changed.")
    is_whole = pasted.has_header and len(pasted.keys) > 1 and set(required_numbers(table)) <= set(pasted.keys)
    beside = {read.table: read.rows for read in pasted.beside.tables if read.rows}
    settings: dict[str, Typed] = {path: value for path, value in pasted.beside.settings.items() if path == DT_MIN}
    for name in (table, *beside):
        settings |= _for_table(frame, name, pasted.beside.settings)
    if is_whole and not request.appending:
        return _replacing_outcome(frame, table, {table: rows} | beside, settings, pasted.title)
    _keep_tags_true(frame, table, settings)
    tables = {name: [*frame.document.scenario.tables.get(name, []), *more] for name, more in beside.items()}
    if is_whole:
        return Outcome(settings, tables | {table: [*present, *rows]}, notice=f"Added {counted(len(rows), table)}.")
    labels = ", ".join(readable_columns(table)[key].label for key in pasted.keys)
    notice = f"Pasted {len(rows):,} {'row' if len(rows) == 1 else 'rows'} into {labels}."
    tables[table] = _overwritten(table, present, request.rows, pasted)
    if not pasted.has_header:  # it is in the units on display, which only a tag needs to have written down
        tagged = [unit_path(table, key) for key in tagged_keys(rows)]
        settings = {path: value for path, value in settings.items() if path in tagged}
    return Outcome(settings, tables, notice=notice if len(rows) * len(pasted.keys) > 1 else "")


def _replacing_outcome(
    frame: Frame, table: str, tables: dict[str, list[TypedRow]], settings: dict[str, Typed], title: str
) -> Outcome:
    if table == "streams" and frame.document.credit:  # the example's title, note and utilities are not this plant's
        typed = {path: value for path, value in settings.items() if value is not None}
        document = Document(title=title or "Pasted streams", scenarios=[Scenario(tables=tables, settings=typed)])
        notice = f"Opened {counted(len(tables[table]), table)} as a new study."
        return Outcome(document=_with_waiting_log(document, frame), page=_page_units(typed), notice=notice)
    cleared = {path: None for name in tables for path in _no_units(frame, name)}
    notice = _replaced(frame, table, tables[table])
    return Outcome(cleared | settings, tables, page=_page_units(settings), notice=notice)


def _keep_tags_true(frame: Frame, table: str, settings: Mapping[str, Typed]) -> None:
    """A logged tag is in its column's unit, so that unit must not change under it."""
    for key in tagged_keys(frame.document.scenario.tables.get(table, [])):
        path, shown = unit_path(table, key), grid_units(frame, table).get(key)
        if (
            shown
            and path in settings
            and (settings[path] or "") not in (frame.typed_settings.get(path, ""), shown.label)
        ):
            label = readable_columns(table)[key].label
            raise InputError(f"{label} holds logged tags in {shown.label}. Paste it in that unit. Nothing was changed.")


def _overwritten(table: str, present: Sequence[TypedRow], places: Sequence[int], pasted: Pasted) -> list[TypedRow]:
    """A pasted duty takes the place of that row's CP, as a typed one does, and the other way round."""
    rows = list(present)
    places = [place for place in places if place < len(rows)]
    blank: TypedRow = dict.fromkeys(OFF if key == ON else key for key in pasted.keys)
    for index, cells in enumerate(pasted.table.rows):
        if ON in cells:
            cells = {key: value for key, value in cells.items() if key != ON} | {OFF: cells[ON] is False or None}
        replaced = [REPLACES[table, key] for key in cells if (table, key) in REPLACES and cells[key] is not None]
        before = rows[places[index]] if index < len(places) else {}
        merged = before | blank | dict.fromkeys(replaced) | cells
        row = {key: value for key, value in merged.items() if value is not None}
        if index < len(places):
            rows[places[index]] = row
        elif row:
            rows.append(row)
    return rows
