"""Cells such as `{FT101}`: their readings on one timeline, and the means that stand for them in the row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from engine.files.column_units import typed_unit
from engine.files.document import Typed, TypedRow
from engine.files.unit_names import unit_for
from engine.model.columns import HOTTEST, columns_of
from engine.model.log import Log, LoggedCells, Tag, Timeline, tag_in
from engine.model.problems import CellError, InputError, Problem
from engine.model.stream import SAME_LEVEL, Stream
from engine.units import KELVIN, NUMBER, Flags, Floats, Unit
from engine.year.alignment import aligned
from engine.year.logged import AMOUNTS, CONTENTS, ENDS, PROPERTIES

LOGGABLE = (*ENDS, *AMOUNTS, *PROPERTIES, *CONTENTS, "dew_point")
SLIGHTLY = 0.1  # of a tag's high readings: a flow that is more negative than this is no drift of the meter's zero
NEXT_TO_NOTHING = 0.02  # of the usual flow: what a meter may show while the plant is off
Cells = dict[str, Any]


@dataclass(frozen=True)
class _Binding:
    tag: str
    unit: Unit


def logged_keys(cells: Cells) -> dict[str, str]:
    """With the tag of each. In a column of words, braces are only words."""
    tags = {key: name for key, cell in cells.items() if isinstance(cell, str) and (name := tag_in(cell))}
    return {
        key: name for key, name in tags.items() if key in columns_of(Stream) and columns_of(Stream)[key].kind != "text"
    }


def with_readings(
    rows: Sequence[tuple[int, Cells]], log: Log | None, typed: Mapping[str, Typed], problems: list[Problem]
) -> list[tuple[int, Cells]]:
    """Of stream rows, each with its number. A row whose tags cannot be used is left out, with a problem."""
    by_number, bound = dict(rows), {}
    logged: dict[int, Cells] = {}
    for number, cells in rows:
        try:
            if own := {key: _binding(key, name, log, typed) for key, name in logged_keys(cells).items()}:
                bound[number] = own
        except CellError as error:
            problems.append(_problem(number, cells, error.field, str(error)))
    if log and bound:
        try:
            logged, notes = _logged_rows(by_number, bound, log)
            problems += notes
        except InputError as error:
            problems += [
                _problem(number, by_number[number], next(iter(own)), str(error)) for number, own in bound.items()
            ]
    return [(number, logged.get(number, cells)) for number, cells in rows if number in logged or not logged_keys(cells)]


def _problem(number: int, cells: Cells, key: str, message: str, warning: bool = False) -> Problem:
    column = columns_of(Stream).get(key)
    return Problem(
        "streams", number, str(cells.get("name", "")), key, message, column.label if column else key, warning
    )


def _binding(key: str, name: str, log: Log | None, typed: Mapping[str, Typed]) -> _Binding:
    if key not in LOGGABLE:
        raise CellError(key, "only temperatures, flows, duties and properties can be logged. Type a value.")
    if not log:
        advice = "Drop the historian's export on the page. On the command line, give it with --series."
        raise CellError(key, f'"{{{name}}}" is a logged tag, but the study has no readings. {advice}')
    alike = [tag for tag in log.tags if tag.casefold() == name.casefold()]
    if name not in log.tags and len(alike) != 1:
        close = get_close_matches(name, log.tags, 1)
        hint = f'Did you mean "{close[0]}"?' if close else f"It has {', '.join(list(log.tags)[:8])}."
        raise CellError(key, f'the log has no tag "{name}". {hint}')
    tag, column = log.tags[name if name in log.tags else alike[0]], columns_of(Stream)[key]
    assert column.quantity
    if not tag.usual_step:
        raise CellError(key, f'"{tag.name}" has only one reading, so how long it holds is not known. Type its value.')
    unit = (
        unit_for(tag.unit, column.quantity) if tag.unit else typed_unit("streams", key, typed) or column.quantity.metric
    )
    if not unit:
        raise CellError(key, f'"{tag.name}" is logged in {tag.unit}, which is no unit of {column.label}.')
    return _Binding(tag.name, unit)


def _logged_rows(
    rows: Mapping[int, Cells], bound: Mapping[int, Mapping[str, _Binding]], log: Log
) -> tuple[dict[int, Cells], list[Problem]]:
    timeline, readings = aligned(log, frozenset(each.tag for own in bound.values() for each in own.values()))
    values = {
        number: {key: (readings[each.tag] - each.unit.offset) / each.unit.scale for key, each in own.items()}
        for number, own in bound.items()
    }
    possible, notes = np.ones(len(timeline.length), dtype=bool), []
    for number, own in values.items():
        for key, impossible in _impossible(own):
            tag, hours = bound[number][key].tag, timeline.length[impossible].sum()
            if 2 * hours > timeline.length.sum():
                raise InputError(f'most readings of "{tag}" are negative or impossible. Check the tag and its unit.')
            message = f'"{tag}" is impossible for {hours:,.4g} h of the log. That time is left out.'
            notes.append(_problem(number, rows[number], key, message, warning=True))
            possible &= ~impossible
    if not possible.any():
        raise InputError("at no time has every tag in use a possible reading.")
    timeline, found = _within(timeline, possible), {}
    key_of_all = (log.digest, *((number, *own.items()) for number, own in bound.items()))
    for number, own in values.items():
        own = {key: each[possible] for key, each in own.items()}
        has_duty, idle_notes = _with_duty(rows[number], own, timeline)
        runs = _running(own, has_duty, timeline)
        idle_notes += _off_notes(own, timeline.length[has_duty & ~runs].sum())
        weights = timeline.length * runs if runs.any() else timeline.length
        means = {key: float(np.average(each, weights=weights)) for key, each in own.items()}
        means |= {key: 0.0 for key in AMOUNTS if key in own and not runs.any()}
        tags = {key: each.tag for key, each in bound[number].items()}
        logged = LoggedCells(key_of_all, timeline, tags, own, means, has_duty, runs)
        found[number] = rows[number] | means | {"logged": logged}
        notes += [_problem(number, rows[number], key, message, warning=True) for key, message in idle_notes]
    return found, notes


def _flows(own: Mapping[str, Floats]) -> Flags:
    return np.asarray(np.all([(each > 0) | (key not in AMOUNTS) for key, each in own.items()], axis=0))


def _impossible(own: Mapping[str, Floats]) -> Iterator[tuple[str, Flags]]:
    """Such as the −9999 that some loggers write. What else an idle stream's gauges show does not matter."""
    for key, each in own.items():
        if key in AMOUNTS:
            impossible = each < -SLIGHTLY * max(np.quantile(each, 0.99), each.max() / 2)
        elif key in PROPERTIES or key in CONTENTS:
            impossible = (each <= 0 if key in PROPERTIES else each < 0) & _flows(own)
        else:
            impossible = ((each <= -KELVIN) | (each > HOTTEST)) & _flows(own)
        if impossible.any():
            yield key, impossible


def _within(timeline: Timeline, kept: Flags) -> Timeline:
    left_out = timeline.left_out + float(timeline.length[~kept].sum())
    seconds, clock, length = timeline.seconds[kept], timeline.clock[kept], timeline.length[kept]
    return replace(timeline, seconds=seconds, clock=clock, length=length, left_out=left_out)


def _with_duty(cells: Cells, own: Mapping[str, Floats], timeline: Timeline) -> tuple[Flags, list[tuple[str, str]]]:
    """A stream has a duty while it flows, and goes the way that its type says, or else the way that it mostly runs."""
    flows, notes = _flows(own), []
    for key in AMOUNTS:
        if key in own and (hours := timeline.length[own[key] < 0].sum()):
            notes.append((key, f"it is slightly negative for {hours:,.4g} h of the log, which count as idle."))
    try:
        supply, target = (own[key] if key in own else float(cells[key]) for key in ENDS)
    except (KeyError, TypeError, ValueError):  # the row's own check names that cell
        return flows, notes
    fall = np.broadcast_to(supply - target, flows.shape)
    if (np.abs(fall[flows]) <= SAME_LEVEL).all():
        return flows, notes
    side = str(cells.get("type")).strip().lower()
    runs = _running(own, flows, timeline)
    mostly_cools = timeline.length[runs] @ np.sign(fall[runs]) > 0
    is_hot = side == "hot" if side in ("hot", "cold") else mostly_cools
    crossed = flows & ((fall if is_hot else -fall) <= SAME_LEVEL)
    if hours := timeline.length[crossed].sum():
        key = next(key for key in (*ENDS, *own) if key in own)
        notes.append((key, f"its temperatures have crossed for {hours:,.4g} h of the log, which count as idle."))
    return flows & ~crossed, notes


def _logged_amount(own: Mapping[str, Floats]) -> str | None:
    return next((key for key in AMOUNTS if key in own), None)


def _running(own: Mapping[str, Floats], flows: Flags, timeline: Timeline) -> Flags:
    """Of the steps in which it flows, those with more than next to nothing."""
    key = _logged_amount(own)
    if key is None or not flows.any():
        return flows
    return flows & (own[key] >= NEXT_TO_NOTHING * _usual(own[key][flows], timeline.length[flows]))


def _usual(amounts: Floats, hours: Floats) -> float:
    """Half of all that flows does so at this rate or more, however long the plant is off. Spikes are cut first."""
    order = np.argsort(amounts)
    rates = np.minimum(amounts[order], np.quantile(amounts, 0.99, method="lower"))
    passed = np.cumsum(rates * hours[order])
    return float(rates[np.searchsorted(passed, passed[-1] / 2)])


def _off_notes(own: Mapping[str, Floats], hours: float) -> list[tuple[str, str]]:
    key = _logged_amount(own)
    if key is None or not hours:
        return []
    found = f"it is under {100 * NEXT_TO_NOTHING:g} % of its usual value for {hours:,.4g} h of the log"
    return [(key, f"{found}, which are taken as off in the row's means. Their heat still counts in the year.")]


def fitting_keys(tag: Tag) -> list[str]:
    """The columns that can take it. Without a unit, all can."""
    columns = columns_of(Stream)
    return [key for key in LOGGABLE if not tag.unit or unit_for(tag.unit, columns[key].quantity or NUMBER)]


def with_tag(row: TypedRow, key: str, name: str) -> tuple[TypedRow, list[str]]:
    """With the keys that were cleared: a typed duty would win over a logged flow."""
    rivals = [other for other in AMOUNTS if key in AMOUNTS and other != key and row.get(other) not in (None, "")]
    return {other: cell for other, cell in row.items() if other not in rivals} | {key: f"{{{name}}}"}, rivals
