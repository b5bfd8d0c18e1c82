"""The year as periods. This is the one place that knows which stream runs when, and for how long."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from engine.caching import cached_property
from engine.model.columns import DAY, YEAR
from engine.model.problems import InputError
from engine.model.settings import AVERAGE
from engine.model.stream import SAME_TIME
from engine.model.study import Streams, Study
from engine.model.timing import Timing, timing_problems
from engine.units import Flags, Floats
from engine.year import calendar, logged
from engine.year.mean_streams import mean_streams
from engine.year.pieces import Makeup, Pieces, pieces_as_typed
from engine.year.steps import Steps, clock_span

_REFERENCES: dict[Timing, str] = {
    "steady": "",
    "daily": "all streams running at once",
    "calendar": "all streams running at once",
    "cases": "all streams at their means",
    "logged": "all streams at their means",
}


@dataclass(frozen=True, eq=False)
class Period:
    """A part of the year in which the plant runs alike."""

    label: str
    pieces: Pieces
    hours: float  # a year
    night_share: float  # of those hours, at night prices
    step: int | None = None  # one at which it occurs; None for the reference point and the average
    is_mean: bool = False  # of the year's periods
    is_as_reference: bool = False


@dataclass(frozen=True, eq=False)
class Year:
    """Its arrays have a row for each period. A steady plant has one, which is also its reference point."""

    streams: Streams
    steps: Steps  # they fill the year, idle ones included
    pieces: Pieces
    at_reference: Pieces  # every stream running, at its mean: what exchangers are described and sized for
    night: tuple[float, float]  # when night prices start and end

    def __len__(self) -> int:
        return len(self.pieces.duty)

    @property
    def timing(self) -> Timing:
        return self.streams.timing

    @property
    def is_steady(self) -> bool:
        return self.timing == "steady"

    @property
    def has_order(self) -> bool:
        """Whether any period is known to follow another, so that heat can be stored."""
        return len(self.steps) > len(self.steps.cycles)

    @cached_property
    def origin(self) -> datetime | None:
        """The midnight from which steps count, where they have dates."""
        if self.timing == "logged":
            return logged.first_midnight(logged.timeline_of(self.streams))
        return calendar.NEW_YEAR if self.timing == "calendar" else None

    @cached_property
    def period_hours(self) -> Floats:
        return np.bincount(self.steps.period, self.steps.hours, len(self)).astype(float)

    @cached_property
    def step_night_shares(self) -> Floats:
        return self.steps.share_between(*self.night)

    @cached_property
    def night_shares(self) -> Floats:
        return self.period_means(self.step_night_shares)

    def period_means(self, by_step: Floats) -> Floats:
        return np.bincount(self.steps.period, self.steps.hours * by_step, len(self)) / self.period_hours

    @cached_property
    def hours(self) -> float:
        return float(self.period_hours.sum())

    @property
    def days(self) -> float:
        return self.hours / DAY

    @cached_property
    def shares(self) -> Floats:
        """Of the year's hours."""
        return self.period_hours / self.hours

    @cached_property
    def is_running(self) -> Flags:
        """Whether anything runs."""
        return np.asarray(self.pieces.duty.any(axis=1)) | self.is_steady

    @property
    def running_hours(self) -> float:
        """The noise of idle meters does not count."""
        running, logs = self.is_running[self.steps.period], [each.logged for each in self.streams]
        if self.timing == "logged" and all(logs):
            running = running & np.any([each.runs for each in logs if each], axis=0)
        return float(self.steps.hours[running].sum())

    def duties(self, rows: tuple[int, ...]) -> Floats:
        """Of these rows together."""
        return self.pieces.duty[:, np.isin(self.pieces.row, rows)].sum(axis=1)

    @cached_property
    def reference(self) -> Period:
        night_share = float(self.shares @ self.night_shares)
        return Period(_REFERENCES[self.timing], self.at_reference, self.hours, night_share, is_as_reference=True)

    @cached_property
    def at_once(self) -> "Year":
        """A year that stays at the reference point."""
        steps = calendar.daily((), self.days)[0]
        return self if self.is_steady else replace(self, steps=steps, pieces=self.at_reference.in_periods(np.newaxis))

    @cached_property
    def average(self) -> Period | None:
        """What ideal storage would make of the year. Operating cases have none: their order is not known."""
        if self.is_steady:
            return self.reference
        if len(self.steps.cycles) > 1:
            return None
        label = "yearly average" if self.origin else "daily average"
        return Period(label, self.pieces.mean(self.shares), self.hours, self.reference.night_share, is_mean=True)

    @cached_property
    def first_steps(self) -> list[int]:
        return np.unique(self.steps.period, return_index=True)[1].tolist()

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """One by one. A long year has too many for that: see `typical_year`."""
        return (self.reference,) if self.is_steady else tuple(map(self.period_at, self.first_steps))

    @cached_property
    def _by_step(self) -> dict[int, Period]:
        return {}

    def period_at(self, step: int) -> Period:
        if step not in self._by_step:
            index = int(self.steps.period[step])
            own = self.pieces.in_periods(index)
            hours, night_share = float(self.period_hours[index]), float(self.night_shares[index])
            running, reference = own.where(own.duty > 0), self.at_reference
            is_same = all(np.array_equal(getattr(running, key), getattr(reference, key)) for key in vars(reference))
            self._by_step[step] = Period(self.step_label(step), own, hours, night_share, step, is_as_reference=is_same)
        return self._by_step[step]

    def step_label(self, step: int) -> str:
        start, length = float(self.steps.start[step]), float(self.steps.length[step])
        if self.origin:
            day = self.origin + timedelta(days=start // DAY)
            year = f" {day.year}" if self.timing == "logged" else ""
            return f"{day:%a} {day.day} {day:%b}{year}, {clock_span(start, length)}"
        return ", ".join(filter(None, (self.case_at(step), clock_span(start, length) if length < DAY else "")))

    def step_key(self, step: int) -> str:
        """The `period` setting that selects it."""
        start, case = float(self.steps.start[step]), self.case_at(step)
        if self.timing == "logged":
            assert self.origin
            return (self.origin + timedelta(seconds=round(start * 3600))).isoformat(" ")
        return case if case and self.steps.length[step] == DAY else f"{case}@{start!r}".removeprefix("@")

    def case_at(self, step: int) -> str:
        return self.streams.cases[self.steps.cycle[step]].name if self.timing == "cases" else ""

    def period_named(self, name: str) -> Period:
        """By the `period` setting: blank, AVERAGE, or a time."""
        if not name:
            return self.reference
        if name == AVERAGE and self.average:
            return self.average
        cycle, hour = self._in_case(name) if self.timing == "cases" else (slice(None), self._hour(name))
        return self.period_at(self.step_at(cycle, hour))

    def step_at(self, cycle: slice, hour: float) -> int:
        """The last that has started by then. Before the first, that is the one which runs past midnight."""
        started = np.flatnonzero(self.steps.start[cycle] <= hour + SAME_TIME)
        return range(len(self.steps))[cycle][started[-1] if len(started) else 0 if self.origin else -1]

    def _in_case(self, name: str) -> tuple[slice, float]:
        for cycle in self.steps.cycles:
            case = self.case_at(cycle.start).casefold()
            if name.casefold() == case or name.casefold().startswith(f"{case}@"):
                return cycle, self._hour(name[len(case) + 1 :] or "0")
        names = ", ".join(self.case_at(cycle.start) for cycle in self.steps.cycles)
        raise InputError(f'There is no operating case "{name}". Choose from: {names}.')

    def _hour(self, name: str) -> float:
        last = float(self.steps.start[-1] + self.steps.length[-1]) if self.origin else DAY
        try:
            if self.timing == "logged" and self.origin:
                hour = (datetime.fromisoformat(name) - self.origin) / timedelta(hours=1)
            else:
                hour = float(name)
        except (ValueError, TypeError):
            hour = -1.0
        if not (self.steps.start[0] if self.origin else 0) <= hour + SAME_TIME <= last + 2 * SAME_TIME:
            wanted = f"a time in the log, such as {self.step_key(0)}" if self.timing == "logged" else ""
            raise InputError(f'The time "{name}" is neither "{AVERAGE}" nor {wanted or f"an hour from 0 to {last:g}"}.')
        return hour if self.origin else hour % DAY


def year_of(study: Study) -> Year:
    """Typed days scale the year, or else typed hours do. A steady plant takes its hours before its days."""
    economics, streams = study.settings.economics, study.stream_table
    makeup = Makeup(streams, tuple(study.mixtures), study.settings.constant_cp)
    has_hours, has_days, is_steady = economics.is_typed("hours"), economics.is_typed("days"), streams.timing == "steady"
    by_hours = (has_hours or not has_days) if is_steady else (has_hours and not has_days)
    night = economics.night_start, economics.night_end
    hours = streams.own_hours[0] if is_steady and streams.own_hours and not has_hours else economics.hours
    return _year(makeup, hours if by_hours else None, economics.days, night)


def shown_period(study: Study) -> Period:
    """The one that kilowatts are shown for. Money always follows the whole year."""
    year = year_of(study)
    return year.reference if year.is_steady else year.period_named(study.settings.period)


def has_period(study: Study) -> bool:
    """Whether the time that the study asks for is in its year."""
    try:
        return not study.settings.period or bool(shown_period(study))
    except InputError:
        return False


@lru_cache(maxsize=32)
def _year(makeup: Makeup, hours: float | None, days: float, night: tuple[float, float]) -> Year:
    year = replace(_unscaled(makeup), night=night)
    if hours is None:
        return replace(year, steps=year.steps.scaled(days * DAY / YEAR))
    # A log knows its own idle time, and stands for the typed hours as a whole.
    counted = year.hours if year.timing == "logged" else year.running_hours or year.hours
    return replace(year, steps=replace(year.steps, hours=year.steps.hours / counted * hours))


@lru_cache(maxsize=8)
def _unscaled(makeup: Makeup) -> Year:
    streams, typed = makeup.streams, pieces_as_typed(makeup)
    if errors := [problem for _, problem in timing_problems(streams) if not problem.warning]:
        raise InputError.of(errors)
    if streams.timing == "logged":
        return Year(streams, *logged.logged(makeup), typed, (0.0, 0.0))
    if streams.timing == "cases":
        steps, running = calendar.cases(streams)
        return Year(streams, steps, typed.running(running), mean_streams(streams, typed, steps.hours @ running), (0, 0))
    steps, running = calendar.calendar(streams) if streams.timing == "calendar" else calendar.daily(streams, YEAR / DAY)
    return Year(streams, steps, typed.running(running), typed, (0.0, 0.0))
