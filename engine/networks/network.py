"""A network of exchangers with all its temperatures: the installed one and a designed one alike."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.caching import cached_property
from engine.networks.courses import DutyLimit
from engine.networks.heat_path import AS_ROUNDED, CLOSER, HeatPath, Slices
from engine.networks.plant import Plant


@dataclass(frozen=True, eq=False)
class Side:
    """One side of an exchanger: a stretch of a process stream, or a utility."""

    name: str  # blank for ideal heating or cooling
    path: HeatPath | None  # within the exchanger; None for ideal heating or cooling
    on_stream: bool = False
    begin: float = 0.0  # the heat that the whole stream would have exchanged at this inlet temperature
    share: float = 1.0  # of the stream's flow
    split: str = ""  # the split that it lies in, if any
    branch: str = ""
    is_carrier: bool = False  # a heat pump, loop or tank, in the place of a utility

    @property
    def inlet(self) -> float | None:
        return self.path.inlet if self.path else None

    @property
    def outlet(self) -> float | None:
        return self.path.outlet if self.path else None

    @property
    def finish(self) -> float:
        """As `begin`, at the outlet."""
        return self.begin + (self.path.duty / self.share if self.path else 0.0)


@dataclass(frozen=True)
class Tank:
    holds_hot: bool  # which of an exchanger's streams waits in it
    heat_capacity: float  # kWh/K, when full
    daily_loss: float = 0.0  # of the heat that it holds


@dataclass(frozen=True, eq=False)
class Exchanger:
    """An exchanger, heater or cooler. It is counter-current."""

    name: str
    duty: float
    hot: Side
    cold: Side
    index: int | None = None  # of its row among the table's rows; None for a heater or cooler that has no row
    in_series: bool = False  # heat that no exchanger carries: it passes the utilities in turn, mildest first
    limit: DutyLimit | None = None  # where no duty was typed: the area or the approach that settles it
    tank: Tank | None = None

    @property
    def is_heater(self) -> bool:
        return not self.hot.on_stream

    @property
    def is_cooler(self) -> bool:
        return not self.cold.on_stream

    @property
    def is_match(self) -> bool:
        return self.hot.on_stream and self.cold.on_stream

    @property
    def is_utility_only(self) -> bool:
        """Whether all that it does to a stream is marked `Utility only`."""
        return any(side.path and side.path.utility_only.all() for side in (self.hot, self.cold))

    @property
    def unserved(self) -> float:
        """The part of its duty that is soft, and that no utility is spent on."""
        path = self.stream_side.path
        return float(np.diff(path.heat)[path.soft].sum()) if self.in_series and path and path.soft.any() else 0.0

    @property
    def is_vent(self) -> bool:
        """Whether it is no equipment at all, but only the rest of a soft stream."""
        return self.in_series and self.stream_side.path is not None and bool(self.stream_side.path.soft.all())

    @property
    def hot_name(self) -> str:
        return self.hot.name or ("Left cold" if self.is_vent else "Heating")

    @property
    def cold_name(self) -> str:
        return self.cold.name or ("Vented" if self.is_vent else "Cooling")

    @classmethod
    def serving(cls, name: str, side: Side, utility: Side, index: int | None = None) -> "Exchanger":
        """A heater or cooler."""
        assert side.path
        hot, cold = (side, utility) if side.path.hot else (utility, side)
        return cls(name, side.path.duty, hot, cold, index)

    @classmethod
    def left_over(cls, side: Side) -> "Exchanger":
        """For a stretch of a stream that no exchanger carries."""
        assert side.path
        kind = "cooler" if side.path.hot else "heater"
        if side.path.soft.all():
            kind = "vent" if side.path.hot else "left cold"
        name = f"{side.name} {kind}"
        return replace(cls.serving(name, side, Side("", None)), in_series=True)

    @property
    def stream_side(self) -> Side:
        """Of a heater or cooler."""
        return self.cold if self.is_heater else self.hot

    @property
    def utility_side(self) -> Side:
        return self.hot if self.is_heater else self.cold

    def side(self, hot: bool) -> Side:
        return self.hot if hot else self.cold

    @cached_property
    def slices(self) -> Slices | None:
        """None with ideal heating or cooling, as are the figures that follow from it."""
        return Slices.of(self.hot.path, self.cold.path) if self.hot.path and self.cold.path else None

    @property
    def approach(self) -> float | None:
        return self.slices.approach if self.slices else None

    @property
    def end_approaches(self) -> tuple[float | None, float | None]:
        """At the hot end, and at the cold end."""
        if not self.slices:
            return None, None
        return float(self.slices.differences[0, 0]), float(self.slices.differences[1, -1])

    @cached_property
    def conductance(self) -> float | None:
        """U·A, in kW/K."""
        parts = self.slices.conductances if self.slices else None
        return None if parts is None else float(parts.sum())

    @property
    def lmtd(self) -> float | None:
        """Where a side bends, the mean difference that gives the same U·A."""
        return self.duty / self.conductance if self.conductance else None

    @cached_property
    def area(self) -> float | None:
        if not self.slices or (parts := self.slices.conductances) is None:
            return None
        return float(parts @ self.slices.resistance)


@dataclass(frozen=True)
class Standby:
    name: str
    utility: str


@dataclass(frozen=True, eq=False)
class Network:
    plant: Plant
    exchangers: tuple[Exchanger, ...]
    # By stream: a heater or cooler at its end that has nothing to do now, and takes over when a match falls short.
    standby: Mapping[str, Standby] = field(default_factory=dict)

    @property
    def equipment(self) -> list[Exchanger]:
        return [exchanger for exchanger in self.exchangers if not exchanger.is_vent]

    @property
    def matches(self) -> list[Exchanger]:
        return [exchanger for exchanger in self.exchangers if exchanger.is_match]

    @property
    def closer_than_dt_min(self) -> list[Exchanger]:
        return [each for each in self.matches if each.slices and each.slices.margin < -AS_ROUNDED - CLOSER]

    @property
    def heating(self) -> float:
        return math.fsum(each.duty - each.unserved for each in self.exchangers if each.is_heater)

    @property
    def cooling(self) -> float:
        return math.fsum(each.duty - each.unserved for each in self.exchangers if each.is_cooler)

    @property
    def recovery(self) -> float:
        return math.fsum(exchanger.duty for exchanger in self.exchangers if exchanger.is_match)

    @property
    def pairs(self) -> int:
        """How many different hot and cold partners it joins, utilities included."""
        return len({(exchanger.hot.name, exchanger.cold.name) for exchanger in self.equipment})

    @cached_property
    def along(self) -> dict[str, list[Exchanger]]:
        """The exchangers on each stream, from its supply on."""
        found: dict[str, list[Exchanger]] = {label: [] for label in self.plant.streams}
        for hot in (True, False):
            for exchanger in sorted(self.exchangers, key=lambda exchanger: exchanger.side(hot).begin):
                if exchanger.side(hot).on_stream:
                    found[exchanger.side(hot).name].append(exchanger)
        return found

    def steps(self, label: str) -> list[list[Exchanger]]:
        """As `along`, with the exchangers of each split together. The whole flow passes from step to step."""
        hot = self.plant.streams[label].hot
        steps: dict[str | Exchanger, list[Exchanger]] = {}
        for exchanger in self.along[label]:
            steps.setdefault(exchanger.side(hot).split or exchanger, []).append(exchanger)
        return list(steps.values())


def stream_side(plant: Plant, label: str, begin: float, duty: float, share: float = 1.0) -> Side:
    """A stream from `begin` on, until this share of its flow has exchanged the duty."""
    return Side(label, plant.streams[label].part(begin, begin + duty / share, share), True, begin, share)


def series_side(plant: Plant, served: HeatPath) -> Side:
    """The utility side of heat that passes the utilities in series. It has a name where one utility does it all."""
    whole = "" if served.soft.all() else plant.utility_to_serve(served)
    if not whole or plant.utilities_at_ends(served)[0] != whole:
        return Side("", None)
    return Side(whole, plant.utility_path(whole, not served.hot, served.duty))
