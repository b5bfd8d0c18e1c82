"""Which of the ways to describe a year a stream table uses, and its operating cases."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from engine.model.columns import DAY, LONGEST_YEAR, YEAR, columns_of
from engine.model.problems import Problem
from engine.model.stream import Stream
from engine.model.typed_units import unit_path

Timing = Literal["steady", "daily", "calendar", "cases", "logged"]
_SHORTEST_YEAR = 7 * DAY  # hours of the year that end sooner were hardly meant as such
HOURS_COUNT = "Hours count with a Case, or where every row has them and none has a schedule or a log."
_SCHEDULE = ("start", "batches", "days", "months")
_A_DAY = re.compile(r"(?:/|per ) ?d(?:ay)?$|tpd", re.IGNORECASE)
_FULL_DAYS = 6000  # h/y: five days a week around the clock give a little more


@dataclass(frozen=True)
class OperatingCase:
    name: str
    hours: float  # a year
    rows: frozenset[int]  # the positions of those that run in it


def _says_when(stream: Stream) -> bool:
    """Most rows do not, and this is quicker to tell than what they say."""
    has_times = stream.start is not None or stream.end is not None or stream.batches is not None
    return has_times or bool(stream.logged or stream.case or stream.days or stream.months)


def timing_of(streams: Sequence[Stream]) -> Timing:
    if len(own_hours(streams)) > 1:
        return "cases"
    streams = [stream for stream in streams if _says_when(stream)]
    if any(stream.logged for stream in streams):
        return "logged"
    if has_hours_of_year(streams) or any(stream.case for stream in streams):
        return "cases"
    if any(stream.skips_days for stream in streams):
        return "calendar"
    return "daily" if any(stream.hours_a_day < DAY for stream in streams) else "steady"


def own_hours(streams: Sequence[Stream]) -> list[float]:
    """The different Hours of the rows, rising, where every row has some and nothing else says when it runs."""
    if any(stream.hours is None or _says_when(stream) for stream in streams):
        return []
    found = sorted({stream.hours or 0.0 for stream in streams})
    return found if any(found) else []


def has_hours_of_year(streams: Sequence[Stream]) -> bool:
    return any(stream.is_in_hours_of_year for stream in streams)


def operating_cases(streams: Sequence[Stream]) -> tuple[OperatingCase, ...]:
    if has_hours_of_year(streams):
        return _spans_of_year(streams)
    if len(running_times := own_hours(streams)) > 1:
        return _one_within_another(streams, running_times)
    hours: dict[str, float] = {}
    names: dict[str, str] = {}
    for stream in streams:
        if stream.case:
            key = stream.case.casefold()
            names.setdefault(key, stream.case)
            hours[key] = hours.get(key) or stream.hours or 0.0
    return tuple(
        OperatingCase(
            name, hours[key], frozenset(row for row, each in enumerate(streams) if each.case.casefold() in ("", key))
        )
        for key, name in names.items()
    )


def _one_within_another(streams: Sequence[Stream], running_times: list[float]) -> tuple[OperatingCase, ...]:
    """A stream is taken to run whenever one with fewer hours does."""
    return tuple(
        OperatingCase(
            f"Streams of {longer:g} h or more",
            longer - shorter,
            frozenset(row for row, each in enumerate(streams) if (each.hours or 0.0) >= longer),
        )
        for shorter, longer in pairwise([0.0, *running_times])
        if longer
    )


def _spans_of_year(streams: Sequence[Stream]) -> tuple[OperatingCase, ...]:
    """The year ends with the last End, unless a row wraps round."""
    spans = [(stream.start or 0.0, stream.end) for stream in streams]
    cuts = {0.0, *(hour for span in spans for hour in span if hour is not None)}
    if any(end is not None and end < start for start, end in spans):
        cuts.add(max(YEAR, *cuts))

    def covers(start: float, end: float | None, hour: float) -> bool:
        return end is None or (start <= hour < end if start < end else not end <= hour < start)

    return tuple(
        OperatingCase(
            f"Hours {first:g}–{last:g}",
            last - first,
            frozenset(row for row, span in enumerate(spans) if covers(*span, first)),
        )
        for first, last in pairwise(sorted(cuts))
    )


def timing_problems(streams: Sequence[Stream]) -> Iterator[tuple[Stream, Problem]]:
    """A year is described in one way. Only a daily schedule may lie inside another, the operating cases."""
    if own_hours(streams):
        return
    streams = [stream for stream in streams if _says_when(stream) or stream.hours is not None]
    is_logged, has_spans = timing_of(streams) == "logged", has_hours_of_year(streams)
    has_cases = any(stream.case for stream in streams)
    barred: tuple[str, ...]
    if is_logged:
        barred, reason = ("case", *_SCHEDULE), "logged data already say when each stream runs"
    elif has_spans:
        barred, reason = ("case", *_SCHEDULE[1:]), "a Start or End is over 24, so all of them are hours of the year"
    else:
        barred, reason = _SCHEDULE[2:] if has_cases else (), "operating cases have hours, and no place in the calendar"
    for stream in streams:
        if key := next((key for key in barred if getattr(stream, key) not in (None, "")), None):
            cells = "Start and End" if key == "start" else columns_of(Stream)[key].label
            yield _problem(stream, key, f"{reason}. Remove this row's {cells}.")
        elif stream.hours is not None and not stream.case:
            yield _problem(stream, "hours", f"these are not used. {HOURS_COUNT}", True)
    if has_spans and not is_logged:
        last = max(streams, key=lambda stream: stream.end or 0.0)
        if (total := sum(case.hours for case in operating_cases(streams))) < _SHORTEST_YEAR:
            message = f"over 24, Start and End are hours of the year, so the year has only {total:g} h."
            yield _problem(last, "end", f"{message} For a run past midnight, give the time of day.", True)
    elif has_cases and not is_logged:
        yield from _case_problems(streams)


def daily_amounts(streams: Sequence[Stream], typed_units: Mapping[str, str]) -> Iterator[Problem]:
    """200 t/d may be a line's rate, as it is read, or all that a shift handles."""
    for key in ("duty", "mass_flow", "volume_flow", "normal_flow"):
        unit = typed_units.get(unit_path("streams", key), "")
        for stream in streams if _A_DAY.search(unit) else ():
            if stream.hours_a_day < DAY:
                factor = f"{DAY / stream.hours_a_day:.3g}, as it runs {stream.hours_a_day:.3g} h a day"
            elif stream.hours and not stream.case and stream.hours < _FULL_DAYS:
                factor = "24 over the hours that it runs a day"
            else:
                continue
            if getattr(stream, key):
                message = f"{unit} counts as a rate over 24 h. If this is a day's total, multiply it by {factor}."
                yield _problem(stream, key, message, warning=True)[1]


def _case_problems(streams: Sequence[Stream]) -> Iterator[tuple[Stream, Problem]]:
    cases = {case.name.casefold(): case for case in operating_cases(streams)}
    total = sum(case.hours for case in cases.values())
    for stream in streams:
        if not (case := cases.get(stream.case.casefold())):
            continue
        if not any(each.hours is not None for each in streams if each.case.casefold() == case.name.casefold()):
            yield _problem(stream, "hours", f'the case "{case.name}" has no hours. Give them in one of its rows.')
        elif stream.hours not in (None, case.hours):
            message = f'{stream.hours:g} h, but another row gives "{case.name}" {case.hours:g} h. Make them agree.'
            yield _problem(stream, "hours", message)
        elif total > LONGEST_YEAR or not total:
            yield _problem(stream, "hours", f"the cases add up to {total:,g} h, and a year has {YEAR:,g}.")


def _problem(stream: Stream, key: str, message: str, warning: bool = False) -> tuple[Stream, Problem]:
    return stream, Problem("streams", stream.row, stream.name, key, message, columns_of(Stream)[key].label, warning)
