"""A block of cells from the clipboard, with or without its header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from engine.files.approach import take_statements
from engine.files.cells import CellReader
from engine.files.column_units import unit_settings
from engine.files.companions import Companions, companions
from engine.files.document import MOST_BYTES, MOST_ROWS
from engine.files.headings import is_numeric, meanings, stated_unit
from engine.files.layout import Block, fallback_header_row, find_blocks, upright
from engine.files.matching import find_sources
from engine.files.numerals import is_numeral, looks_numeric
from engine.files.options import AUTOMATIC, Question, ReadOptions
from engine.files.sheet import TOO_MANY_ROWS, Line, Sheet, cell_text, column_letter
from engine.files.signs import resolve_signs
from engine.files.spellings import DT_MIN, TIMETABLE
from engine.files.table import BY_CHOICE, TITLE, ReadTable, Skipped, read_table
from engine.files.text import decode, text_sheet
from engine.files.timetable import FILLED, fill_times
from engine.model.problems import InputError, table_title
from engine.units import Unit

_LONGEST_TITLE = 80  # letters


@dataclass(frozen=True)
class Pasted:
    """While `table` has questions, its rows are only a draft.

    Without a header, row i belongs i rows below the focused cell, and None clears a cell.
    """

    sheet: Sheet
    table: ReadTable
    has_header: bool
    beside: Companions = field(default_factory=Companions)

    @property
    def title(self) -> str:
        """The first line of text that stands alone above the header, if any."""
        lines = (each.line for each in self.table.skipped if each.reason == TITLE)
        return next((line.text[:_LONGEST_TITLE] for line in lines if len(line.filled) == 1), "")

    @property
    def keys(self) -> list[str]:
        """The columns that the paste fills."""
        read = [source.key for source in self.table.sources if source.key not in ("", DT_MIN, *TIMETABLE)]
        return list(dict.fromkeys([*read, *(key for row in self.table.rows for key in FILLED if key in row)]))


def read_paste(
    text: str, table: str, keys: Sequence[str], shown: Mapping[str, Unit], options: ReadOptions = AUTOMATIC
) -> Pasted:
    """`keys` are the grid's columns from the focused cell rightwards, and `shown` its units. Raises InputError."""
    whole = _sheet(text, table)
    options = replace(options, display=shown)
    sheet, statements = take_statements(whole)
    found, notes = [(sheet, find_blocks(sheet, table, options.header_row))], list[str]()
    if options.header_row is None:
        found, notes = upright(found, table)
    ((sheet, blocks),) = found
    if blocks and blocks[0].header and all(block.table != table for block in blocks) and blocks[0].is_complete:
        raise InputError(f"These look like {table_title(blocks[0].table).lower()}. Paste them into that table.")
    if all(block.table != table for block in blocks) and (row := _slight_header(sheet, table)):
        blocks = find_blocks(sheet, table, row)
    own = [block for block in blocks if block.table == table]
    if not own or not own[0].header:
        return _headerless(whole, table, keys, options)
    read = read_table(sheet, own, options, whole=False)
    beside = companions([(sheet, blocks)], sheet, read, statements, options)
    read.notes += [*notes, *beside.notes]
    read.questions += beside.questions
    if table != "streams":
        others = [block.header[0].number for block in blocks if block.table != table]
        read.notes += [f"The table from row {row} is of another kind, and was left out." for row in others]
    return Pasted(sheet, read, has_header=True, beside=beside)


def _sheet(text: str, table: str) -> Sheet:
    """A spreadsheet copies with tabs, so without them it is one column, unless it is plainly the text of a CSV file."""
    content = text.encode(errors="replace")
    if len(content) > MOST_BYTES:
        raise InputError(f"This paste is larger than {MOST_BYTES // 10**6} MB, which is the limit.")
    text = decode(content, "utf-8")[0]
    column = text_sheet(text, "tab")
    if "\t" in text or all(is_numeral(line.text) for line in column.lines):
        return column
    sheet = text_sheet(text)
    is_csv = sheet.delimiter in ("comma", "semicolon") and all(
        len(line.cells) > 2 and sum(map(looks_numeric, line.cells)) > 1 for line in sheet.lines
    )
    has_header = len(sheet.lines) > 1 and (find_blocks(sheet, table) or _header_of_units(sheet))
    return sheet if is_csv or has_header else column


def _header_of_units(sheet: Sheet) -> int:
    """The row of a header in any language, known by its units; or 0."""
    row = fallback_header_row(sheet)
    lines = [line for line in sheet.lines if line.number == row]
    headings = find_blocks(sheet, "streams", row)[0].headings if lines and lines[0] is not sheet.lines[-1] else ()
    return row if sum(bool(stated_unit(heading)) for heading in headings) > 2 else 0


def _slight_header(sheet: Sheet, table: str) -> int:
    """The row of a header too slight to be found by itself, such as one known heading above a number; or 0."""
    if len(sheet.lines) < 2:
        return 0
    first, second = sheet.lines[:2]
    is_known = not any(map(looks_numeric, first.filled)) and any(
        is_numeric(table, one.key) and looks_numeric(second.cell(index))
        for index, cell in enumerate(first.cells)
        for one in meanings(cell_text(cell), table)
    )
    return first.number if is_known else _header_of_units(sheet)


def _landing(lines: Sequence[Line], width: int, table: str, keys: Sequence[str]) -> list[str]:
    """Numbers pass over Type and Process, so that a table without those columns lands rightly too."""
    landing = list(keys)
    for key in [key for key in keys[1:] if key in ("type", "process")]:
        cells = [cell for line in lines if (cell := line.cell(landing.index(key))) != ""]
        if cells and width < len(landing) and all(is_numeral(cell_text(cell)) for cell in cells):
            landing.remove(key)
    return landing[:width]


def _headerless(sheet: Sheet, table: str, keys: Sequence[str], options: ReadOptions) -> Pasted:
    by_number = {line.number: line for line in sheet.lines}
    if max(by_number, default=0) > MOST_ROWS:
        raise InputError(f"This paste has {TOO_MANY_ROWS}.")
    every = [by_number.get(number, Line(number, ())) for number in range(1, max(by_number, default=1) + 1)]
    lines = [line for line in every if line.number not in options.skip_rows]
    width = max([1, *(len(line.cells) for line in lines)])
    placed = {f"@{column_letter(index)}": key for index, key in enumerate(_landing(lines, width, table, keys))}
    placed = {letter: key for letter, key in placed.items() if key not in map(_chosen_key, options.columns.values())}
    block = Block(table, (), [""] * width, every)
    sources = find_sources(replace(block, lines=lines), replace(options, columns={**placed, **options.columns}))
    cells = CellReader(table, sheet.delimiter, options.decimal)
    cells.weigh(sources)
    used = [source for source in sources if source.key]
    read = ReadTable(table, [(block, sources)], numbers=[line.number for line in lines])
    read.rows = [{one.key: cells.value(line.cell(one.index), one, line.number) for one in used} for line in lines]
    read.skipped = [Skipped(line, BY_CHOICE) for line in every if line.number in options.skip_rows]
    read.notes = [
        *cells.notes.values(),
        *(resolve_signs(read.rows) + fill_times(read.rows) if table == "streams" else ()),
    ]
    read.questions = list(cells.questions.values())
    if spare := [source for source in sources if source.cells and not source.chosen]:
        read.questions.append(Question(f"The table has no place for {spare[0].title}. Say what it holds, if anything."))
    if len({source.key for source in used}) < len(used):
        read.questions.append(Question("Two columns are said to hold the same thing. Leave one of them out."))
    return Pasted(sheet, read, has_header=False, beside=Companions(settings=unit_settings(table, used)))


def _chosen_key(choice: str) -> str:
    return choice.partition(" (")[0]
