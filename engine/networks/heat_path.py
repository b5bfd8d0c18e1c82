"""The course of a stream: its temperature against the heat that it has exchanged since it came in."""

from dataclasses import dataclass, replace

import numpy as np

from engine.model.stream import SAME_LEVEL
from engine.pinch.area import log_mean
from engine.units import Flags, Floats

SLIVER = 1e-7  # of a duty: a smaller piece is rounding error
AS_ROUNDED = 0.1  # K: how plant temperatures are rounded
CLOSER = 1e-3  # K: how far rounding may take an approach below what is allowed


@dataclass(frozen=True, eq=False)
class HeatPath:
    """Straight pieces in the order of flow. Piece i runs from `heat[i]` to `heat[i + 1]`; `heat[0]` is zero."""

    hot: bool
    heat: Floats
    start: Floats  # temperatures; equal to `end` in a phase change
    end: Floats
    contribution: Floats
    h: Floats
    utility_only: Flags
    soft: Flags

    @classmethod
    def straight(cls, hot: bool, start: float, end: float, duty: float, contribution: float, h: float) -> "HeatPath":
        starts, ends, shares, films = np.array([[start], [end], [contribution], [h]], dtype=float)
        return cls(hot, np.array([0.0, duty]), starts, ends, shares, films, *np.zeros((2, 1), dtype=bool))

    @property
    def duty(self) -> float:
        return float(self.heat[-1])

    @property
    def open_to_recovery(self) -> float:
        """Its heat up to the first piece that is marked `Utility only`."""
        return float(self.heat[np.argmax(np.append(self.utility_only, True))])

    @property
    def inlet(self) -> float:
        return float(self.start[0])

    @property
    def outlet(self) -> float:
        return float(self.end[-1])

    @property
    def sign(self) -> int:
        """The way its temperature moves."""
        return -1 if self.hot else 1

    def piece_at(self, heat: Floats | float) -> np.ndarray:
        return np.searchsorted(self.heat[1:-1], heat, "right")

    def on_pieces(self, pieces: np.ndarray, heat: Floats | float) -> Floats:
        """The temperatures at `heat` on the lines of the given pieces."""
        along = (heat - self.heat[pieces]) / (self.heat[pieces + 1] - self.heat[pieces])
        return self.start[pieces] + along * (self.end[pieces] - self.start[pieces])

    def temperature_at(self, heat: float) -> float:
        """Beyond either end the course runs straight on."""
        return float(self.on_pieces(self.piece_at(heat), heat))

    def heat_range(self, temperature: float) -> tuple[float, float]:
        """The least and the most heat exchanged at a temperature. They differ only in a phase change."""
        depth, span = self.sign * (temperature - self.start), np.abs(self.end - self.start)
        latent = span <= SAME_LEVEL
        passed = np.clip(depth / np.where(latent, 1.0, span), 0, 1)
        duties = np.diff(self.heat)
        least, most = (np.where(latent, depth > edge, passed) @ duties for edge in (SAME_LEVEL, -SAME_LEVEL))
        return float(least), float(most)

    def scaled(self, factor: float) -> "HeatPath":
        return replace(self, heat=self.heat * factor)

    def part(self, begin: float, finish: float, share: float = 1.0) -> "HeatPath":
        """The stretch between two amounts of the whole stream's heat, for a branch with `share` of its flow."""
        if len(self.start) == 1:  # most streams, and several times faster
            inlet, slope = self.inlet, (self.outlet - self.inlet) / self.duty
            start, end = np.array([inlet + slope * begin]), np.array([inlet + slope * finish])
            heat = np.array([0.0, (finish - begin) * share])
            return HeatPath(self.hot, heat, start, end, self.contribution, self.h, self.utility_only, self.soft)
        slack = min(SLIVER * self.duty, (finish - begin) / 4)
        pieces = np.arange(int(self.piece_at(begin + slack)), int(self.piece_at(finish - slack)) + 1)
        edges = np.concatenate(([begin], self.heat[pieces[1:]], [finish]))
        return HeatPath(
            self.hot,
            (edges - begin) * share,
            self.on_pieces(pieces, edges[:-1]),
            self.on_pieces(pieces, edges[1:]),
            self.contribution[pieces],
            self.h[pieces],
            self.utility_only[pieces],
            self.soft[pieces],
        )


@dataclass(frozen=True, eq=False)
class Slices:
    """A counter-current exchanger, cut at every kink of either side, from its hot end on."""

    duty: Floats
    differences: Floats  # two rows: at the hot end of each slice, and at its cold end
    least_allowed: Floats  # the sum of the two contributions
    resistance: Floats  # 1/h + 1/h

    @classmethod
    def of(cls, hot: HeatPath, cold: HeatPath) -> "Slices":
        duty = hot.duty
        if len(hot.start) == len(cold.start) == 1:  # most exchangers, and several times faster
            differences = np.array((hot.start - cold.end, hot.end - cold.start))
            return cls(hot.heat[1:], differences, hot.contribution + cold.contribution, 1 / hot.h + 1 / cold.h)
        kinks = np.sort(np.concatenate((hot.heat[1:-1], duty - cold.heat[1:-1])))
        distinct = (np.diff(kinks, prepend=0.0) > SLIVER * duty) & (kinks < duty * (1 - SLIVER))
        edges = np.concatenate(([0.0], kinks[distinct], [duty]))
        ends = np.array((edges[:-1], edges[1:]))
        middle = ends.mean(axis=0)
        on_hot, on_cold = hot.piece_at(middle), cold.piece_at(duty - middle)
        return cls(
            np.diff(edges),
            hot.on_pieces(on_hot, ends) - cold.on_pieces(on_cold, duty - ends),
            hot.contribution[on_hot] + cold.contribution[on_cold],
            1 / hot.h[on_hot] + 1 / cold.h[on_cold],
        )

    @property
    def approach(self) -> float:
        """The smallest temperature difference anywhere inside. Below zero it is a cross."""
        return float(self.differences.min())

    @property
    def is_closest_inside(self) -> bool:
        return bool(self.approach < min(self.differences[0, 0], self.differences[1, -1]) - CLOSER)

    @property
    def margin(self) -> float:
        """By how much the approach exceeds what is allowed, where it does so least."""
        return float((self.differences - self.least_allowed).min())

    def tightest(self) -> tuple[float, float]:
        """The temperature difference where it comes closest to what is allowed, and what is allowed there."""
        closest = self.differences.min(axis=0)
        index = int(np.argmin(closest - self.least_allowed))
        return float(closest[index]), float(self.least_allowed[index])

    @property
    def conductances(self) -> Floats | None:
        """U·A of each slice, in kW/K. None where the two sides touch or cross."""
        if self.approach <= SAME_LEVEL:
            return None
        return self.duty / log_mean(*self.differences)
