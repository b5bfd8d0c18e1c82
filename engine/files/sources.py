"""The columns of a file, what their cells look like, and what the user has said of them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from engine.files.headings import Meaning, bare_name, column_unit, meaning, meanings, stated_unit
from engine.files.layout import Block, gives_duty
from engine.files.numerals import decimal_marks, looks_numeric, numeral
from engine.files.options import IGNORE, Mark, Question, ReadOptions, quoted
from engine.files.sheet import Cell, cell_text, column_letter
from engine.files.spellings import PLACEHOLDERS, compact, readable_columns
from engine.files.unit_names import is_unit, to_engine
from engine.model.problems import InputError
from engine.units import Unit

_SAMPLED = 200  # rows
_MOSTLY = 0.75  # a slip or two does not change what a column holds


@dataclass(frozen=True)
class Source:
    """One column of the file."""

    index: int
    heading: str
    cells: Sequence[Cell]  # those that are not blank
    sample: Mapping[int, Cell]  # by row number: its cells in the first rows of data
    is_repeated: bool = False  # another column has the same heading
    key: str = ""  # blank: not used
    unit_text: str = ""
    unit: Unit | None = None  # None in a column of numbers: unknown
    chosen: bool = False  # by the user
    note: str = ""  # what was taken for granted about its meaning
    assumed: bool = False  # the file does not name its unit
    doubt: Question | None = None  # to ask if a number needs the unknown unit
    mark: Mark | None = None  # for sampled numbers such as 1,250
    sides: Mapping[str, str] = field(default_factory=dict)  # in a column of types: what its own words mean

    @property
    def title(self) -> str:
        return quoted(self.heading) if self.heading else f"column {column_letter(self.index)}"

    @property
    def selector(self) -> str:
        """Names this column in an option."""
        is_plain = re.fullmatch(r"[^-@\n\"=$`!\\][^\n\"=$`!\\]{,39}", self.heading)
        return self.heading if is_plain and not self.is_repeated else self.letter

    @property
    def letter(self) -> str:
        return f"@{column_letter(self.index)}"

    @property
    def misfits(self) -> bool:
        return bool(self.unit_text) and self.unit is None

    @property
    def is_numbers(self) -> bool:
        return self.mostly(looks_numeric)

    @property
    def counts_rows(self) -> bool:
        values = list(self.numbers.values())
        return values == list(range(1, len(values) + 1))

    @property
    def stated_unit(self) -> str:
        """In the heading, or else behind the numbers."""
        found = (numeral(cell) for cell in self.sample.values() if isinstance(cell, str))
        return stated_unit(self.heading) or next((one.unit for one in found if one and is_unit(one.unit)), "")

    @property
    def numbers(self) -> dict[int, float]:
        """By row: the sampled numbers that are not ambiguous. In engine units once the unit is known."""
        found = {row: numeral(cell) if isinstance(cell, str) else cell for row, cell in self.sample.items()}
        numbers = {}
        for row, one in found.items():
            if isinstance(one, float):
                numbers[row] = one
            elif one and (self.mark or not one.is_ambiguous) and not one.unit:
                numbers[row] = one.value(self.mark or "point")
        return {row: to_engine(value, self.unit) for row, value in numbers.items()} if self.unit else numbers

    def mostly(self, test: Callable[[str], object]) -> bool:
        passed = sum(bool(test(cell_text(cell))) for cell in self.sample.values())
        return passed > 0 and passed >= _MOSTLY * len(self.sample)

    def meaning(self, found: Meaning, note: str = "") -> "Source":
        return replace(self, key=found.key, unit_text=found.unit_text, unit=found.unit, note=note)


def sources_in(block: Block, options: ReadOptions) -> list[Source]:
    """With no meaning yet, except where the user has chosen one."""
    lines = block.own_lines
    data = [line for line in lines[:_SAMPLED] if sum(map(looks_numeric, line.filled)) > 1] or lines[:_SAMPLED]
    width = max([len(block.headings), *(len(line.cells) for line in lines)])
    sources = []
    for index, heading in enumerate([*block.headings, *[""] * width][:width]):
        cells = [cell for line in lines if (cell := line.cell(index)) != ""]
        sample = {line.number: cell for line in data if (cell := line.cell(index)) != "" and cell not in PLACEHOLDERS}
        if heading or cells or not block.header:
            sources.append(Source(index, heading, cells, sample, block.headings.count(heading) > 1))
    marks = decimal_marks(cell for source in sources for cell in source.sample.values())
    if mark := options.decimal or (marks.pop() if len(marks) == 1 else None):
        sources = [replace(source, mark=mark) for source in sources]
    for selector, choice in options.columns.items():
        for source in selected(sources, selector):
            sources[sources.index(source)] = _chosen(source, choice, block.table)
    return sources


def has_duty(sources: Sequence[Source]) -> bool:
    return gives_duty({source.key for source in sources})


def selected(sources: Sequence[Source], selector: str) -> list[Source]:
    tests = (
        lambda source: source.heading == selector,
        lambda source: column_letter(source.index) == selector,
        lambda source: source.heading.casefold() == selector.casefold(),
        lambda source: bare_name(source.heading) == compact(selector),
    )
    # The preview writes `@C`, which is the letter even where a heading reads "C".
    if selector.startswith("@"):
        return [source for source in sources if column_letter(source.index) == selector[1:]]
    return next(filter(None, ([source for source in sources if test(source)] for test in tests)), [])


def _chosen(source: Source, choice: str, table: str) -> Source:
    source = replace(source, chosen=True)
    if choice.casefold() == IGNORE:
        return source
    key, _, unit = choice.partition(" (")
    if key in readable_columns(table) and (not unit or column_unit(table, key, unit.removesuffix(")"))):
        found: Sequence[Meaning] = [meaning(table, key, unit.removesuffix(")"))]
    elif not (found := meanings(choice, table)) and is_unit(choice):
        keys = [one.key for one in meanings(source.heading, table)] or list(readable_columns(table))
        found = [one for key in keys if (one := meaning(table, key, choice)).unit]
    if len(found) != 1 or found[0].misfits:
        raise InputError(
            f"{quoted(choice)} does not say what {source.title} holds. "
            f'Give a heading and its unit, such as "Mass flow (kg/h)", or "{IGNORE}".'
        )
    key = found[0].key
    own = [one for one in meanings(source.heading, table) if one.key == key]
    return source.meaning(found[0] if found[0].unit else (*own, meaning(table, key, stated_unit(source.heading)))[0])
