"""The heat cascade of the problem table, and the grand composite curve that it draws."""

from dataclasses import dataclass

import numpy as np

from engine.caching import cached_property
from engine.pinch.curve import Curve
from engine.pinch.segments import Segments
from engine.units import Floats

NO_FLOW = 1e-10  # of all duties together: a smaller heat flow is rounding error


@dataclass(frozen=True, eq=False)
class Cascade:
    """`curve` is the grand composite curve: the heat that flows down past each shifted temperature."""

    curve: Curve

    @classmethod
    def of_spans(cls, low: Floats, high: Floats, demand: Floats) -> "Cascade":
        """From shifted spans whose demand is positive where they take heat, and negative where they give it."""
        net = Curve.of_spans(low, high, demand)
        if not len(net):
            return cls(net)
        flow = net.heat - net.heat.min()
        flow[flow <= NO_FLOW * np.abs(demand).sum()] = 0.0
        return cls(Curve(net.temperature, flow))

    @classmethod
    def of(cls, segments: Segments) -> "Cascade":
        """Of all the given segments: leave out `Utility only` ones first, with `recoverable()`."""
        shift = segments.shift
        demand = np.where(segments.hot, -segments.duty, segments.duty)
        return cls.of_spans(segments.low + shift, segments.high + shift, demand)

    @property
    def hot_utility(self) -> float:
        return float(self.curve.heat[-1]) if len(self.curve) else 0.0

    @property
    def cold_utility(self) -> float:
        return float(self.curve.heat[0]) if len(self.curve) else 0.0

    @cached_property
    def pinches(self) -> tuple[float, ...]:
        """Every shifted level where no heat flows, ends included, hottest first."""
        levels = self.curve.temperature[self.curve.heat == 0][::-1]
        return tuple(dict.fromkeys(levels.tolist()))

    @cached_property
    def sink(self) -> Curve:
        """The pocket-free curve above the hottest pinch: the heat accepted at or below each temperature."""
        if not len(self.curve):
            return self.curve
        above = self.curve.points(int(np.flatnonzero(self.curve.heat == 0)[-1]), None)
        return above.flipped().running_minimum().flipped()

    @cached_property
    def source(self) -> Curve:
        """The pocket-free curve below the coldest pinch: the heat on offer at or above each temperature."""
        if not len(self.curve):
            return self.curve
        return self.curve.points(None, int(np.argmin(self.curve.heat)) + 1).running_minimum()

    @property
    def in_pockets(self) -> float:
        """The heat that passes from a hotter surplus to a colder deficit."""
        return (float(np.abs(np.diff(self.curve.heat)).sum()) - self.hot_utility - self.cold_utility) / 2

    def without_pockets(self) -> Curve:
        return Curve(
            np.concatenate((self.source.temperature, self.sink.temperature)),
            np.concatenate((self.source.heat, self.sink.heat)),
        )
