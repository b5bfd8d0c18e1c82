"""From the lines under a header to the rows of a table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from engine.files import doubts
from engine.files.approach import states_approach, take_column
from engine.files.cells import CellReader
from engine.files.document import MOST_ROWS, OFF, Typed, TypedRow
from engine.files.headings import is_numeric
from engine.files.idle_rows import switch_off_idle
from engine.files.layout import Block, required_numbers
from engine.files.matching import find_sources
from engine.files.neighbours import repeats_header
from engine.files.numerals import is_tag, looks_numeric
from engine.files.options import Mark, Question, ReadOptions, quoted
from engine.files.sheet import TOO_MANY_ROWS, Line, Sheet, cell_text
from engine.files.signs import resolve_signs, side_of
from engine.files.sources import Source, selected
from engine.files.spare_cells import PROPERTIES, SPARE_KEYS
from engine.files.spellings import (
    ON,
    ONLY_TOTAL,
    TICKS,
    TOTAL_WORD,
    choice_words,
    clean_headings,
    compact,
    readable_columns,
    table_called,
)
from engine.files.timetable import fill_times
from engine.files.utility_rows import infer_sides, price_key, utility_lines
from engine.model.labels import listed
from engine.model.problems import InputError

_REMARK = re.compile(r"[#*†]|//|(?:notes?|source|comments?|remarks?)\b ?\d?[:.]|\W+$", re.IGNORECASE)
_AGREEMENT = 5e-3  # two columns that say the same in different units differ by their rounding
_DUTY_KEYS = ("duty", "heat_capacity_flow", "mass_flow", "cp", "latent_heat")
TITLE, HEADING, TOTAL, REMARK, BY_CHOICE = "title", "heading", "total", "remark", "by choice"
UTILITY, FOREIGN, APPROACH = "utility", "another table", "ΔTmin"


@dataclass(frozen=True)
class Skipped:
    line: Line
    reason: str


@dataclass
class ReadTable:
    """One table as it was read, with all that a user may want to check or correct."""

    table: str
    parts: Sequence[tuple[Block, Sequence[Source]]]  # each header on the sheet, with its columns
    rows: list[TypedRow] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    dt_min: float | None = None  # from a column that holds one value
    mark: Mark | None = None  # the decimal mark, where the numbers prove it

    @property
    def sources(self) -> list[Source]:
        return [source for _, sources in self.parts for source in sources]


def read_table(sheet: Sheet, blocks: Sequence[Block], options: ReadOptions, whole: bool = True) -> ReadTable:
    """`blocks` all hold the same table. Unless it must be `whole`, it may lack columns, as a paste may."""
    first = blocks[0]
    if sum(len(block.lines) for block in blocks) > MOST_ROWS + sum(len(line.filled) < 3 for line in sheet.lines):
        raise InputError(f"This table has {TOO_MANY_ROWS}.")
    sources = [find_sources(block, options) for block in blocks]
    for selector in options.columns:
        if not any(selected(group, selector) for group in sources):
            raise InputError(f"There is no column {quoted(selector)}. {doubts.headings_found(sources[0])}")
    result = ReadTable(first.table, list(zip(blocks, sources, strict=True)))
    cells = CellReader(first.table, sheet.delimiter, options.decimal)
    cells.weigh(result.sources)
    result.mark = next(iter(cells.marks)) if len(cells.marks) == 1 else None
    for block, group in result.parts:
        if first.table == "streams" and block is not first and doubts.is_other_table(group):
            result.skipped += [Skipped(line, FOREIGN) for line in block.lines]
            continue
        if whole or any(not source.key and not source.chosen for source in group):
            result.questions += doubts.missing_columns(block, group)
        result.questions += doubts.ragged_lines(block, sheet.delimiter, options)
        reader = _BlockReader(result, block, group, cells, options)
        reader.read(titled=len(blocks) > 1)
        own = [source for source in group if source.key or not (reader.utilities and price_key(source))]
        result.notes += doubts.column_notes(own) + doubts.process_notes(own) + doubts.stray_notes(block)
        result.questions += doubts.possible_contributions(block, group) + doubts.rival_duties(group)
    if len(result.rows) > MOST_ROWS:
        raise InputError(f"This table has {TOO_MANY_ROWS}.")
    if first.table == "streams":
        result.notes += resolve_signs(result.rows) + fill_times(result.rows) + doubts.schedule_notes(result.rows)
        result.dt_min, notes = take_column(result.rows)
        result.notes += notes + switch_off_idle(result.rows, result.numbers)
    if first.table == "utilities" and whole:
        result.notes += infer_sides(result.rows, guess_blanks=all(one.key != "type" for one in result.sources))
    result.notes = list(dict.fromkeys([*result.notes, *cells.notes.values(), *_skip_notes(result.skipped)]))
    result.questions = list(dict.fromkeys([*result.questions, *cells.questions.values()]))
    return result


class _BlockReader:
    def __init__(
        self, result: ReadTable, block: Block, sources: Sequence[Source], cells: CellReader, options: ReadOptions
    ) -> None:
        self.result, self.block, self.cells = result, block, cells
        self.skip_rows, self.keep_rows = set(options.skip_rows), set(options.keep_rows)
        self.used = [source for source in sources if source.key]
        columns = readable_columns(block.table)
        self.has_numbers = any(is_numeric(block.table, source.key) for source in self.used)
        self.anchors = required_numbers(block.table) or [key for key in ("hot", "cold") if key in columns]
        self.sides = choice_words(block.table, "type") if "type" in columns else {}
        # In the clean form a blank process is none. People leave it blank to mean "as above".
        self.fills_down = not all(_is_own_heading(source, block.table, options) for source in self.used)
        ticked = [source for source in self.used if source.key == ON and source.cells]
        self.blank_is_off = any(all(cell_text(cell).casefold() in TICKS for cell in one.cells) for one in ticked)
        self.utilities = utility_lines(block, sources) if block.table == "streams" else set()
        self.under: TypedRow = {}  # what the headings above say of the rows below
        self.since_total = len(result.rows)

    def read(self, titled: bool) -> None:
        for line in self.block.above:
            is_last = line is self.block.above[-1] and len(line.filled) == 1
            names_process = titled and not table_called(line.text) and not states_approach(line.text)
            heads = is_last and (names_process or compact(line.text) in self.sides)
            self.result.skipped.append(Skipped(line, self._heading(line.text) if heads else TITLE))
        for line in self.block.lines:
            if reason := self._reason_not_to_read(line):
                self.result.skipped.append(Skipped(line, reason))
                continue
            self.cells.unitless.clear()
            row = self._row(line)
            if line.number not in self.keep_rows and (reason := self._reason_to_skip(line, row)):
                self.result.skipped.append(Skipped(line, reason))
                continue
            self._mind_unitless(row)
            self.result.rows.append(self._completed(row, line))
            self.result.numbers.append(line.number)

    def _reason_not_to_read(self, line: Line) -> str | None:
        if line.number in self.skip_rows:
            return BY_CHOICE
        if line.number in self.keep_rows:
            return None
        if line.number in self.block.foreign:
            return FOREIGN
        if line.number in self.utilities:
            return UTILITY
        if self.anchors and repeats_header(self.block.header, line):
            return TITLE
        return APPROACH if self.has_numbers and len(line.cells) == 1 and states_approach(line.text) else None

    def _row(self, line: Line) -> TypedRow:
        row: TypedRow = {}
        for source in self.used:
            value = self.cells.value(line.cell(source.index), source, line.number)
            if value is not None and not _agree(row.setdefault(source.key, value), value):
                rivals = " and ".join(other.title for other in self.used if other.key == source.key)
                label = readable_columns(self.block.table)[source.key].label
                text = f"{rivals} both give {label}, and differ in row {line.number}. Leave one of them out."
                self.cells.questions.setdefault(source.key, Question(text, f'--column "{source.selector}=ignore"'))
        return row

    def _reason_to_skip(self, line: Line, row: TypedRow) -> str | None:
        if ON in row or OFF in row:
            return None
        table, labels = self.block.table, [cell for cell in line.cells if isinstance(cell, str) and cell]
        if self.anchors and all(isinstance(row.get(key), float) for key in self.anchors):
            if not (labels and ONLY_TOTAL.fullmatch(labels[0])):
                return None
            if self._is_sum(row) or self._sums_its_column(line):
                return TOTAL
            self.result.notes.append(f"Row {line.number} is called {quoted(labels[0])}, but was read like the others.")
            return None
        if not self.has_numbers:
            return None
        if labels and compact(labels[0]).startswith("dtmin"):
            return REMARK
        has_number = bool(self.cells.unitless) or any(isinstance(one, float) or is_tag(one) for one in row.values())
        anchored = any(key in row for key in self.anchors)
        if self.anchors and not anchored and any(map(TOTAL_WORD.search, labels)) and len(line.filled) > 1:
            self.since_total = len(self.result.rows)
            return TOTAL
        if has_number:
            is_total = self.anchors and not anchored and "name" not in row and self._is_sum(row)
            return TOTAL if is_total else None
        if (not row and any(map(looks_numeric, line.filled))) or (labels and _REMARK.match(labels[0])):
            return REMARK
        if table in ("streams", "utilities") and (len(line.filled) == 1 or set(row) in ({"name"}, {"process"})):
            return self._heading(str(row.get("name") or row.get("process") or line.text))
        return None if set(row) - {"name", "process"} else REMARK

    def _is_sum(self, row: TypedRow) -> bool:
        """Whether a number in this row is a sum of those above it, of either side or of both."""
        start, self.since_total = self.since_total, len(self.result.rows)
        numbers = {key: abs(value) for key in ("supply", *_DUTY_KEYS) if isinstance(value := row.get(key), float)}
        for rows, key in product((self.result.rows[start:], self.result.rows[-500:]), numbers):
            values = [(side_of(one), value) for one in rows if isinstance(value := one.get(key), float)]
            hot, cold = (sum(abs(value) for side, value in values if side == wanted) for wanted in ("hot", "cold"))
            net = abs(sum(value for _, value in values))
            sums = (net,) if key == "supply" else (net, hot, cold, hot + cold, abs(hot - cold))
            if len(values) > 1 and any(_agree(numbers[key], total) for total in sums):
                return True
        return False

    def _sums_its_column(self, line: Line) -> bool:
        """As written, and with any utilities among the rows."""
        columns = [replace(source, unit=None).numbers for source in self.used if source.key == "supply"]
        return any(
            _agree(numbers.get(line.number), sum(value for row, value in numbers.items() if row < line.number))
            for numbers in columns
            if sum(row < line.number for row in numbers) > 1
        )

    def _heading(self, text: str) -> str:
        if side := self.sides.get(compact(re.sub(r"\(.*\)|\*", "", text))):
            self.under["type"] = side
        elif self.block.table == "streams" and not TOTAL_WORD.search(text):
            self.under = {"process": re.sub(r"^process: *|:$", "", " ".join(text.split()), flags=re.IGNORECASE)}
        else:
            return REMARK
        return HEADING

    def _completed(self, row: TypedRow, line: Line) -> TypedRow:
        if self.fills_down and "process" in row and self.block.table == "streams":
            self.under["process"] = row["process"]
        elif "process" in self.under and "process" not in row and any(one.key == "process" for one in self.used):
            self.cells.notes["process"] = "Where the process is blank, it was taken from the rows above."
        on, off = row.pop(ON, not self.blank_is_off), row.pop(OFF, False)
        for switch in (on, off):
            if isinstance(switch, str):
                text = f"Row {line.number}: {quoted(switch)} says neither on nor off. Write yes or no."
                self.cells.questions.setdefault(OFF, Question(text))
        if self.blank_is_off and not on:
            self.cells.notes[OFF] = "The rows without a tick are switched off."
        return self.under | row | ({OFF: True} if off or not on else {})

    def _mind_unitless(self, row: TypedRow) -> None:
        """A number without a unit is asked about only where the targets depend on it."""
        is_given = "duty" in row or "heat_capacity_flow" in row
        for source in self.cells.unitless:
            assert source.doubt
            is_property = source.key in (*PROPERTIES, *_DUTY_KEYS) or (
                source.key == "pressure" and "material" not in row
            )
            if source.key in SPARE_KEYS:
                self.cells.notes[source.title] = f"{source.title} has no unit that fits, and was left out."
            elif is_given and is_property:
                note = f"{source.title} has no unit that fits, and was left out: the duties are given without it."
                self.cells.notes[source.title] = note
            else:
                self.cells.questions[source.title] = source.doubt


def _is_own_heading(source: Source, table: str, options: ReadOptions) -> bool:
    """As Pinchboard writes it in a file, or copies it from the grid, in whatever unit is on display."""
    if options.display:
        return not source.heading or source.heading.partition(" (")[0] == readable_columns(table)[source.key].label
    return source.heading in clean_headings(table)


def _agree(first: Typed, second: Typed) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_AGREEMENT, abs_tol=1e-9)
    return first == second


def _skip_notes(skipped: Sequence[Skipped]) -> list[str]:
    openings = {
        HEADING: "Read as headings, which give the process or the type of the rows below them",
        TOTAL: "Left out as totals",
        REMARK: "Left out as remarks",
        UTILITY: "Taken for utilities, not streams",
    }
    rows = {
        opening: [f"row {one.line.number} {quoted(one.line.text)}" for one in skipped if one.reason == reason]
        for reason, opening in openings.items()
    }
    notes = [f"{opening}: {listed(found, 5)}." for opening, found in rows.items() if found]
    if foreign := [one.line for one in skipped if one.reason == FOREIGN]:
        rows_named = listed([line.number for line in foreign])
        notes.append(f"Left out as another table, starting with {quoted(foreign[0].text)}: rows {rows_named}.")
    return notes
