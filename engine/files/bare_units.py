"""The unit of a column that names none: from beside or above it, from agreement, from its size, or by asking."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine import units
from engine.files.agreement import agrees
from engine.files.approach import states_approach
from engine.files.headings import column_unit, is_numeric, meaning, meanings, mentions
from engine.files.layout import FLOWS, Block
from engine.files.options import IGNORE, Question, ReadOptions, quoted
from engine.files.sheet import cell_text
from engine.files.sources import Source
from engine.files.spellings import readable_columns
from engine.files.unit_names import STANDARD_VOLUME, is_us, offered_units
from engine.units import Quantity, Unit

_PLAIN = Unit("")
_CAPACITIES = ("heat_capacity_flow", "cp")
_IN_A_TITLE = re.compile(r"\bin (\S+?)[.,;)]?(?!\S)|[(\[](\S{2,})[)\]]")
_NO_OTHER_UNIT = {"batches": "Give the batches a day", "hours": "Give the hours a year, a week or a day"}
# Where the clean form's unit cannot be taken for granted: the values that leave one likely unit, if any do.
_BY_SIZE: dict[Quantity, tuple[tuple[float, float, str], ...]] = {
    units.FILM_COEFFICIENT: ((0, 30, "kW/m²/K"), (30, 1e6, "W/m²/K")),
    units.SPECIFIC_HEAT: ((1.5, 15, "kJ/kg/K"), (500, 15_000, "J/kg/K")),
    units.DENSITY: ((500, 3000, "kg/m³"),),
    units.MASS_FLOW: (),
    units.VOLUME_FLOW: (),
    units.NORMAL_FLOW: (),
    units.BATCH_VOLUME: (),
    units.HUMIDITY: (),
}


def with_units(sources: Sequence[Source], block: Block, options: ReadOptions) -> list[Source]:
    """Temperatures go first, since the others are checked against them, and then the duty, which outranks the rest."""
    order = {"supply": 0, "target": 0, "duty": 1}
    done = list(sources)
    for place in sorted(range(len(done)), key=lambda place: order.get(done[place].key, 2)):
        source = done[place]
        if source.key and not source.unit and is_numeric(block.table, source.key):
            done[place] = _with_unit(source, [one for one in done if one is not source], block, options)
    return done


def _with_unit(source: Source, others: Sequence[Source], block: Block, options: ReadOptions) -> Source:
    table = block.table
    column = readable_columns(table)[source.key]
    quantity = column.quantity

    def taking(unit: str, key: str = source.key) -> Source:
        return replace(source.meaning(meaning(table, key, unit), source.note), assumed=True)

    if source.unit_text:
        return _asking(source, table, f": {quoted(source.unit_text)} is not a known unit of {column.label}.")
    if source.key == "duration" and not source.stated_unit:  # minutes are as likely as hours
        return _asking(source, table, " has no unit.")
    if quantity is None or column.kind == "time" or not quantity.metric.label:
        return replace(source, unit=quantity.metric if quantity else _PLAIN)
    beside = {cell_text(cell) for other in others if other.index == source.index + 1 for cell in other.cells}
    if len(beside) == 1 and (keys := _keys_measured_in(source, table, *beside)):
        note = f"The unit of {source.title} was taken from the column beside it."
        return source.meaning(meaning(table, keys[0], beside.pop()), note)
    if beside and all(column_unit(table, source.key, text) for text in beside):
        text = "has several units beside it. Convert it to one, or put each unit in its number's cell."
        return replace(source, doubt=Question(f"{_opening(source)} {text}"))
    if keys := _keys_measured_in(source, table, source.stated_unit):  # behind its numbers
        source = replace(source, key=keys[0])
        return (
            _asking(source, table, " has numbers without a unit.")
            if source.numbers
            else taking(source.stated_unit, keys[0])
        )
    if options.display and source.key in options.display:
        return replace(source, unit=options.display[source.key], unit_text=options.display[source.key].label)
    if unit := _unit_nearby(source, others, block):
        return taking(unit)
    trials = [taking(unit, key) for key in _possible_keys(source, others, table) for unit in _offered(table, key)]
    verdicts = [agrees(trial, others) for trial in trials] if table == "streams" else []
    if True in verdicts:
        return trials[verdicts.index(True)]
    if _may_be_either_capacity(source, others, table):
        text = "has no unit. Is it CP, in kW/K for example, or a specific heat, in kJ/kg/K?"
        answers = (f'--column "{source.selector}={unit}"' for unit in ("CP (kW/K)", "cp (kJ/kg/K)"))
        return replace(source, doubt=Question(f"{_opening(source)} {text}", " or ".join(answers)))
    unit = _usual_unit(source, quantity)
    contradicts = False in verdicts and source.key != "duty"
    if not unit or contradicts or any(is_us(line.text) for line in (*block.above, *block.header)):
        return _asking(source, table, " has no unit.")
    return taking(unit)


def _offered(table: str, key: str) -> list[str]:
    quantity = readable_columns(table)[key].quantity
    return offered_units(quantity) if quantity else []


def _keys_measured_in(source: Source, table: str, unit: str) -> list[str]:
    keys = [source.key] if source.chosen else [source.key, *(one.key for one in meanings(source.heading, table))]
    return [key for key in keys if is_numeric(table, key) and column_unit(table, key, unit)]


def _unit_nearby(source: Source, others: Sequence[Source], block: Block) -> str:
    """The scale of the other temperatures, or a unit in a title, as in "All duties in MW"."""
    columns = readable_columns(block.table)
    named = set()
    if columns[source.key].quantity in (units.TEMPERATURE, units.DIFFERENCE):
        named = {one.unit_text for one in others if one.unit and columns[one.key].quantity == units.TEMPERATURE}
        texts = " ".join(line.text for line in (*block.above, *block.header))
        if not named and "°F" in texts and "°C" not in texts:
            named = {"°F"}
    titles = [line.text for line in block.above if not states_approach(line.text)]
    in_titles = {first or second for title in titles for first, second in _IN_A_TITLE.findall(title)}
    named = named or {unit for unit in in_titles if column_unit(block.table, source.key, unit)}
    return named.pop() if len(named) == 1 else ""


def _is_spelt_as_both(source: Source, table: str) -> bool:
    if source.chosen or table != "streams" or source.key not in _CAPACITIES:
        return False
    if spelt := {one.key for one in meanings(source.heading, table)}:
        return spelt >= set(_CAPACITIES)
    return mentions(source.heading, table, "cp") == mentions(source.heading, table, "heat_capacity_flow")


def _possible_keys(source: Source, others: Sequence[Source], table: str) -> list[str]:
    if _is_spelt_as_both(source, table):
        return [key for key in _CAPACITIES if all(other.key != key for other in others)]
    return [source.key] if source.key in ("duty", "mass_flow", *_CAPACITIES) else []


def _may_be_either_capacity(source: Source, others: Sequence[Source], table: str) -> bool:
    """Without a flow, it can only be CP. But a column that is not understood may be one."""
    if not _is_spelt_as_both(source, table):
        return False

    def may_be_flow(other: Source) -> bool:
        is_known = other.key or other.chosen or other.stated_unit or meanings(other.heading, "utilities")
        return other.is_numbers and not is_known and not other.counts_rows and not meanings(other.heading, table)

    is_like_cp = all(0.1 <= value <= 5 or 800 <= value <= 5000 for value in source.numbers.values())
    return source.key == "cp" or any(one.key in FLOWS or (is_like_cp and may_be_flow(one)) for one in others)


def _usual_unit(source: Source, quantity: Quantity) -> str:
    if quantity not in _BY_SIZE:
        return quantity.metric.label
    largest = max(source.numbers.values(), default=None)
    if largest is None:
        return quantity.metric.label if quantity == units.FILM_COEFFICIENT else ""
    return next((unit for low, high, unit in _BY_SIZE[quantity] if low <= largest <= high), "")


def _asking(source: Source, table: str, fault: str) -> Source:
    if STANDARD_VOLUME.search(source.heading) and source.key in FLOWS:
        source, fault = replace(source, key="normal_flow"), " does not say at what temperature its volume is standard."
        names = [name for name in _offered(table, source.key) if "@" in name and is_us(name) == is_us(source.heading)]
    else:
        names = _offered(table, source.key)[:3]
    advice = _NO_OTHER_UNIT.get(source.key, "") if source.unit_text else ""
    if advice or not any(names):
        option, advice = f'--column "{source.selector}={IGNORE}"', advice or "Remove the unit"
        return replace(source, doubt=Question(f"{_opening(source)}{fault} {advice}, or leave it out.", option))
    label = readable_columns(table)[source.key].label
    text = f"{_opening(source)}{fault} Choose one such as {' or '.join(names)}."
    return replace(source, doubt=Question(text, f'--column "{source.selector}={label} ({names[0]})"'))


def _opening(source: Source) -> str:
    return f"The column {source.title}" if source.heading else source.title[0].upper() + source.title[1:]
