"""From a cell as written to its value in engine units. What makes no sense stays text, for the checks to point at."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.files.agreement import agreeing_marks
from engine.files.document import Typed
from engine.files.headings import column_unit, is_numeric
from engine.files.numerals import Numeral, decimal_marks, is_tag, numeral
from engine.files.options import Mark, Question, quoted
from engine.files.sheet import Cell, cell_text
from engine.files.sources import Source
from engine.files.spellings import FLAGS, PLACEHOLDERS, choice_words, compact, readable_columns
from engine.files.unit_names import CURRENCY, to_engine

FORMULA = re.compile(r"'*[=+\-@\t\r]")  # text that a spreadsheet would run; a CSV file puts an apostrophe before it
_CLOCK = re.compile(r"(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?|h|hrs|uhr)?", re.IGNORECASE)


@dataclass
class CellReader:
    """Reads the cells of one table, and gathers what it has to ask or to mention."""

    table: str
    delimiter: str
    given: Mark | None
    marks: set[Mark] = field(default_factory=set)  # the decimal marks that the table's numbers prove
    column_marks: dict[int, set[Mark]] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)  # one of each kind
    notes: dict[str, str] = field(default_factory=dict)
    unitless: list[Source] = field(default_factory=list)  # the sources of numbers left out for want of a unit

    def weigh(self, sources: Sequence[Source]) -> None:
        """Finds the evidence for the decimal mark. Agreement, and then unused columns, count where digits give none."""
        for source in sources:
            if source.key and is_numeric(self.table, source.key):
                self.column_marks.setdefault(source.index, set()).update(decimal_marks(source.cells))
        self.marks.update(*self.column_marks.values())
        if not self.marks and len(agreeing := agreeing_marks(sources)) == 1:
            self.marks = agreeing
        if not self.marks:
            self.marks = decimal_marks(
                cell for source in sources if source.unit_text or "(" in source.heading for cell in source.cells
            )
        if len(self.marks) > 1:
            self.notes["mixed"] = "The numbers mix decimal points and decimal commas. Each was read as it is written."

    def value(self, cell: Cell, source: Source, row: int) -> Typed:
        column = readable_columns(self.table)[source.key]
        if cell == "":
            return None
        if column.kind in ("number", "time"):
            if isinstance(cell, str) and cell.casefold() in PLACEHOLDERS:
                return None
            hour = clock_time(cell) if column.kind == "time" and isinstance(cell, str) else None
            return self._number(cell, source, row) if hour is None else hour
        text = cell_text(cell).replace("\xa0", " ")
        if column.kind == "flag":
            own_words = {"soft": True, "hard": False} if source.key == "soft" else {}
            return (FLAGS | own_words).get(text.casefold(), text)
        if column.kind == "choice":
            blank = text.casefold() in PLACEHOLDERS or compact(text) == "process"  # as against a utility
            known = source.sides or choice_words(self.table, source.key)
            return known.get(compact(text), None if blank else text)
        return text[1:] if self.delimiter and text.startswith("'") and FORMULA.match(text) else text

    def _number(self, cell: Cell, source: Source, row: int) -> Typed:
        unit = source.unit
        if is_tag(cell) and unit is None:
            self.unitless.append(source)
            return None
        if isinstance(cell, str):
            if not (found := numeral(cell) or _computer_numeral(cell)):
                return cell
            own = found.unit and not CURRENCY.fullmatch(found.unit)
            if own and not (unit := column_unit(self.table, source.key, found.unit)):
                return cell
            cell = found.value(self._mark(found, cell, source, row) if found.is_ambiguous else "point")
        if unit is None:
            self.unitless.append(source)
            return None
        value = to_engine(cell, unit)
        return value if math.isfinite(value) else str(value)

    def _mark(self, found: Numeral, text: str, source: Source, row: int) -> Mark:
        if self.given:
            return self.given
        for marks in (self.column_marks.get(source.index, set()), self.marks):
            if len(marks) == 1:
                return next(iter(marks))
        place = f"Row {row}, {source.title}: {quoted(text)}"
        if "." in text and self.delimiter != "semicolon" and not self.marks:
            if self.delimiter != "comma":
                self.notes.setdefault("point", f"{place} was read with a decimal point, not a thousands mark.")
            return "point"
        point, comma = (cell_text(found.value(mark)) for mark in ("point", "comma"))
        question = (
            f"{place} is ambiguous: {point} if the decimal mark is a point, or {comma} if it is a comma. "
            "No other number settles it, so choose the decimal mark."
        )
        self.questions.setdefault("decimal", Question(question, "--decimal point or --decimal comma"))
        return "point"


def _computer_numeral(text: str) -> Numeral | None:
    """The checks would take such text as a number too, but then without converting its unit."""
    try:
        value = float(text)
    except ValueError:
        return None
    return Numeral(value, value) if math.isfinite(value) else None


def clock_time(text: str) -> float | None:
    clock = _CLOCK.fullmatch(" ".join(text.split()))
    if not clock or text.isdigit() or (clock[4] and int(clock[1]) > 12):
        return None
    hour = int(clock[1]) % 12 + (12 if clock[4].lower() == "p" else 0) if clock[4] else int(clock[1])
    return hour + int(clock[2] or 0) / 60 + int(clock[3] or 0) / 3600
