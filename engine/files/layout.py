"""Where the tables are on a sheet: their headers, however many rows deep, and which table each one heads."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from engine.files.headings import meanings, names_no_unit, splits, stated_unit, unbracketed, without_markup
from engine.files.neighbours import foreign_rows
from engine.files.numerals import looks_numeric
from engine.files.sheet import MOST_COLUMNS, Line, Sheet, cell_text, transposed
from engine.files.spellings import PLACEHOLDERS, SWITCHES, choice_words, compact, readable_columns, table_called
from engine.files.unit_names import is_unit, same_unit, unit_for
from engine.model.problems import InputError
from engine.model.study import TABLES
from engine.units import STORED_HEAT, TEMPERATURE

FLOWS = ("mass_flow", "volume_flow", "normal_flow", "batch_volume")
_RECOGNISED = ("streams", "utilities", "exchangers")  # by their columns alone; the others need their title
_DEEPEST = 3
_MOST_WORDY_LINES = 2_000  # no sheet has more headers and headings than this


@dataclass(frozen=True)
class Block:
    """A header and the lines under it."""

    table: str
    header: Sequence[Line]
    headings: Sequence[str]
    lines: Sequence[Line] = ()
    above: Sequence[Line] = ()  # the titles before it
    titled: bool = False  # the sheet or a title names the table
    foreign: frozenset[int] = frozenset()  # the numbers of those lines that are of a table that is not known

    @property
    def own_lines(self) -> list[Line]:
        return [line for line in self.lines if line.number not in self.foreign]

    @property
    def keys(self) -> set[str]:
        return _keys(self.headings, self.table)

    @property
    def is_complete(self) -> bool:
        keys = self.keys
        if self.table == "streams":
            return {"supply", "target"} <= keys and gives_duty(keys)
        if self.table == "utilities":
            return "supply" in keys and bool(keys & {"type", "price", "capacity_price"})
        return self.table != "exchangers" or {"hot", "cold"} <= keys


Found = list[tuple[Sheet, list[Block]]]


@cache
def duty_routes() -> list[tuple[str, ...]]:
    """Each is enough to give a stream its duty."""
    energies = [(key,) for key, column in readable_columns("streams").items() if column.quantity is STORED_HEAT]
    with_cp = [(flow, "cp") for flow in FLOWS]
    with_others = [(flow, key) for key in ("latent_heat", "cp_a", "material") for flow in FLOWS]
    routes = [("heat_capacity_flow",), *with_cp, ("duty",), *with_others, *energies]
    return sorted(routes, key=lambda route: "batch_volume" in route)  # a volume may as well be a vessel's


def gives_duty(keys: Collection[str]) -> bool:
    return any(all(key in keys for key in route) for route in duty_routes())


@cache
def required_numbers(table: str) -> tuple[str, ...]:
    fields, columns = TABLES[table].model_fields, readable_columns(table)
    return tuple(key for key in fields if fields[key].is_required() and columns[key].kind == "number")


def find_blocks(sheet: Sheet, wanted: str, header_row: int | None = None) -> list[Block]:
    """Every table on the sheet, from the top. A given header row heads the wanted table, whatever it says."""
    lines = sheet.lines
    found: list[tuple[int, Block]] = []
    if header_row is not None:
        found.append(_given_header(lines, wanted, header_row))
    free = found[0][0] + len(found[0][1].header) if found else 0
    for index in [index for index, line in enumerate(lines) if _is_wordy(line)][:_MOST_WORDY_LINES]:
        if index >= free and (block := _header_at(sheet, index, wanted, first=not found)):
            if found and block.header[0].cells == found[-1][1].header[0].cells and len(block.header) == 1:
                block = replace(found[-1][1], header=block.header)  # repeated, without its row of units
            found.append((index, block))
            free = index + len(block.header)
    return list(_with_lines(lines, found))


def upright(found: Found, table: str) -> tuple[Found, list[str]]:
    """Turns a sheet that has a column for each stream, where none has a row for each, and says so."""
    if any(block.is_complete for _, blocks in found for block in blocks):
        return found, []
    for place, (sheet, _) in enumerate(found):
        if 2 < len(sheet.lines) < MOST_COLUMNS:
            turned = transposed(sheet)
            blocks = find_blocks(turned, table)
            if any(block.table == table and block.is_complete and block.lines for block in blocks):
                note = "The table has its headings down the side, so each of its columns was read as a row."
                return [*found[:place], (turned, blocks), *found[place + 1 :]], [note]
    return found, []


def fallback_header_row(sheet: Sheet) -> int:
    """Where no heading is known: the line with the units of streams, or the last names above the numbers, or 0."""
    for line in sheet.lines[:200]:
        units = [stated_unit(cell) for cell in line.filled if isinstance(cell, str) and not is_unit(unbracketed(cell))]
        if (
            _is_wordy(line)
            and sum(bool(unit_for(unit, TEMPERATURE)) for unit in units) > 1
            and sum(map(bool, units)) > 2
        ):
            return line.number
    header = 0
    for line in sheet.lines[:200]:
        names = [cell for cell in line.filled if cell not in PLACEHOLDERS]
        if _is_wordy(line) and len(names) > 1 and not _is_units(line) and not (header and _is_symbols(line)):
            header = line.number
        elif header and sum(map(looks_numeric, line.filled)) > 2:
            break
    return header


def _with_lines(lines: Sequence[Line], found: Sequence[tuple[int, Block]]) -> Iterator[Block]:
    # A lone cell just above a header is that table's title, and no longer a part of the table before.
    tops = [index - (index > 0 and _is_title(lines[index - 1])) for index, _ in found]
    for place, (index, block) in enumerate(found):
        end = tops[place + 1] if place + 1 < len(found) else len(lines)
        above = lines[tops[place] if place else 0 : index]
        below = lines[index + len(block.header) : end]
        foreign = foreign_rows(block.header, below) if required_numbers(block.table) else frozenset()
        yield replace(block, lines=below, above=above, foreign=foreign)


def _given_header(lines: Sequence[Line], table: str, number: int) -> tuple[int, Block]:
    if not number:
        return 0, Block(table, (), ())
    index = next((index for index, line in enumerate(lines) if line.number == number), None)
    if index is None:
        raise InputError(f"Row {number} is empty, so it cannot be the header.")
    return index, _best_header(lines, index, table)[1]


def _is_title(line: Line) -> bool:
    return len(line.filled) == 1 and isinstance(line.filled[0], str)


def _is_wordy(line: Line) -> bool:
    filled = line.filled
    return 4 * sum(map(looks_numeric, filled)) <= len(filled)


def _is_units(line: Line) -> bool:
    cells = [cell_text(cell) for cell in line.filled]
    if 2 * sum(map(looks_numeric, cells)) >= len(cells):
        return False
    units = [unit for unit in map(unbracketed, cells) if is_unit(unit)]
    others = len(cells) - len(units) - sum(map(names_no_unit, cells))
    # T1, F and W can be read as units, but symbols do not repeat, and the two temperatures' units do.
    may_be_symbols = len(set(units)) == len(units) > 1 and all(
        re.fullmatch(r"[A-Za-z](?:\d|_\w+)?", unit) for unit in units
    )
    has_number = any(looks_numeric(cell) and not is_unit(cell) for cell in cells)
    return len(units) > others and not may_be_symbols and not has_number


def _is_symbols(line: Line) -> bool:
    """Such as `Ts, Tt, CP`. A row of words that name no stream, and whose numbers are yet to come, is not."""
    cells = [cell_text(cell) for cell in line.filled if cell not in PLACEHOLDERS]
    is_short = all(re.fullmatch(r"[^\d\s=#]\S{0,11}", cell) and not looks_numeric(cell) for cell in cells)
    has_side = any(len(cell) > 1 and compact(cell) in choice_words("streams", "type") for cell in cells)
    has_symbol = any(meanings(cell, "streams") for cell in cells)
    return is_short and has_symbol and not has_side and len(set(cells)) == len(cells) > 2


def _header_at(sheet: Sheet, index: int, wanted: str, first: bool) -> Block | None:
    lines = sheet.lines
    titles = [lines[index - 1].text] if index and _is_title(lines[index - 1]) else []
    titles += [cell_text(cell) for cell in lines[index].filled[:1] if table_called(cell_text(cell)) == "utilities"]
    named = next(filter(None, map(table_called, [*titles, sheet.name])), None)
    options = []
    for table in dict.fromkeys(filter(None, (named, wanted, *_RECOGNISED))):
        merit, block = _best_header(lines, index, table)
        if _is_header(block, first):
            options.append((merit, block))
            if table == wanted == "streams" and block.is_complete:
                break
    if not options:
        return None

    def standing(option: tuple[int, Block]) -> tuple[bool, bool, int]:
        merit, block = option
        is_named = block.table == named and len(block.keys) + 2 >= max(len(other.keys) for _, other in options)
        return is_named, block.table == wanted == "streams" and block.is_complete, merit

    merit, block = max(options, key=standing)
    if len(block.header) > 1 and _best_header(lines, index + 1, block.table)[0] >= merit:
        return None  # a title: the header proper does as well without it
    return replace(block, titled=block.table == named)


def _is_header(block: Block, first: bool) -> bool:
    columns = readable_columns(block.table)
    keys = {found[0].key for heading in block.headings if (found := meanings(heading, block.table))}
    numbers = sum(columns[key].kind == "number" for key in keys)
    if block.table == "exchangers" and {"hot", "cold", "duty"} <= keys:
        return True
    if block.table in _RECOGNISED or not first:
        return len(keys) >= 2 and (numbers >= 2 or (first and (block.is_complete or (numbers == 1 and len(keys) > 2))))
    return len(keys) >= min(2, len(columns) - len(SWITCHES)) > 0


def _keys(headings: Sequence[str], table: str) -> set[str]:
    return {one.key for heading in headings for one in meanings(heading, table)}


def _best_header(lines: Sequence[Line], index: int, table: str) -> tuple[int, Block]:
    """A further row joins the header if it is a row of units or symbols, or if more columns are understood with it."""
    best = (-1, Block(table, (), ()))
    for depth in range(1, _DEEPEST + 1):
        header = lines[index : index + depth]
        is_units = len(header) > 1 and _is_units(header[-1])
        if len(header) < depth or (depth > 1 and not (is_units or _is_wordy(header[-1]))):
            break
        headings = _headings(header, table)
        found = {meanings(heading, table)[:1] for heading in headings} - {()}
        merit = 2 * len({one.key for (one,) in found}) + len({one.key for (one,) in found if one.unit})
        belongs = is_units or (table in ("streams", "utilities") and _is_symbols(header[-1]))
        if merit > best[0] or (belongs and depth == len(best[1].header) + 1):
            best = (merit, Block(table, header, headings))
    return best


def _headings(header: Sequence[Line], table: str) -> list[str]:
    """One text for each column. An upper cell may span the blank ones to its right, as a merged cell does."""
    if len(header) == 1:
        return [without_markup(cell_text(cell)) for cell in header[0].cells]
    of_units = [_is_units(line) for line in header]
    if of_units[1:] == [True, True]:  # names, symbols, units
        of_units[1] = False
    headings, spanning = [], ""
    for index in range(max(len(line.cells) for line in header)):
        cells = [without_markup(cell_text(line.cell(index))) for line in header]
        names = [cell for cell, is_units in zip(cells, of_units, strict=True) if cell and not is_units]
        units = [unbracketed(cell) for cell, is_units in zip(cells, of_units, strict=True) if is_units]
        unit = next((unit for unit in units if not names_no_unit(unit)), "")
        spanning = cells[0] or (spanning if names else "")
        if not cells[0] and not of_units[0] and names:
            names.insert(0, spanning)
        headings.append(_joined([name for name in names if name], unit, table))
    return headings


def _joined(names: Sequence[str], unit: str, table: str) -> str:
    bare = []
    for name in names:
        own = stated_unit(name) if name.endswith((")", "]")) else ""
        bare.append(next((start.strip() for start, end in splits(name) if end == own), name))
        # Two units that differ make one that is not known, which the reader then asks about.
        unit = f"{own} or {unit}" if own and unit and not same_unit(own, unit) else unit or own
    texts = [f"{name} ({unit})" if unit else name for name in (" ".join(bare), *reversed(bare))]
    known = [text for text in texts if meanings(text, table)]
    return min(known, key=lambda text: meanings(text, table)[0].misfits, default=texts[0])
