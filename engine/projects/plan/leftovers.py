"""The heat that a plant leaves to its utilities, on which a heat pump, loop or tank could work."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.caching import cached_property
from engine.model.stream import SAME_LEVEL, TOKEN_GLIDE
from engine.model.study import Study
from engine.networks.carriers import Tail, carriers_of
from engine.networks.installed import installed_network
from engine.networks.operation import operation
from engine.pinch.films import THINNEST_LIQUID, is_known_gas, is_named_like_a_gas
from engine.projects.plan.exchangers import searched_streams
from engine.projects.plan.ground import Ground
from engine.projects.plan.hygiene import is_food
from engine.units import Floats
from engine.year.periods import Year
from engine.year.steps import Steps

_NOTHING = 1e-3  # kW, as a mean
_DIGITS = 6  # decimals of a kW
_VAPOUR = re.compile(r"vapou?r|steam|dampf|brüden", re.IGNORECASE)
_WATER = re.compile(r"water|liquor|wasser", re.IGNORECASE)
_STEAM = re.compile(r"steam|vapou?r|water|dampf|brüden|evaporat", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Leftovers:
    """The ends of the streams of a plant with all that is bought so far, through a year."""

    ground: Ground
    study: Study
    year: Year
    tails: Mapping[str, Tail]
    steps: Steps | None

    @classmethod
    def of(cls, ground: Ground, study: Study, year: Year) -> "Leftovers":
        running = operation(installed_network(study), year, carriers_of(study), frozenset(searched_streams(ground)))
        return cls(ground, study, year, running.tails, running.rating.steps)

    def with_heads(self, shares: Mapping[str, float]) -> "Leftovers":
        """With so much of the start of these streams in the place of their ends."""
        courses = {label: self.tails[label].course for label in shares}
        heads = {label: Tail(own, np.zeros(len(own.duty)), shares[label] * own.duty) for label, own in courses.items()}
        return replace(self, tails={**self.tails, **heads})

    @property
    def hours(self) -> Floats:
        return self.steps.hours if self.steps else self.year.period_hours

    @cached_property
    def weights(self) -> dict[str, Floats]:
        return {label: self.hours * (tail.end - tail.begin) for label, tail in self.tails.items()}

    @cached_property
    def digests(self) -> dict[str, bytes]:
        """Equal where as much of a stream is left."""
        ends = {label: np.round((tail.begin, tail.end), _DIGITS) for label, tail in self.tails.items()}
        return {label: hashlib.sha256(own.tobytes()).digest() for label, own in ends.items()}

    def largest(self, hot: bool) -> list[str]:
        return [label for label in self._by_heat if self.tails[label].course.hot == hot]

    @cached_property
    def _by_heat(self) -> list[str]:
        heat = {label: float(own.sum()) for label, own in self.weights.items()}
        return sorted(
            (label for label in heat if heat[label] > _NOTHING * self.year.hours), key=lambda label: -heat[label]
        )

    @cached_property
    def usual(self) -> dict[str, Tail]:
        """Each in the step whose inlet is the median one, by heat."""
        found = {}
        for label in self._by_heat:
            tail, weights = self.tails[label], self.weights[label]
            order = np.argsort(tail.course.temperature_at(tail.begin[:, None])[:, 0], kind="stable")
            row = order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2) :][:1]
            found[label] = Tail(tail.course.in_periods(row), tail.begin[row], tail.end[row])
        return found

    def temperatures(self, label: str, heat: float = np.inf, points: int = 2) -> list[float]:
        """Along so much of its usual tail."""
        tail = self.usual[label]
        heats = tail.begin + min(heat, float(tail.end[0] - tail.begin[0])) * np.linspace(0, 1, points)
        return list(tail.course.temperature_at(heats[None])[0].tolist())

    def can_wait(self, label: str) -> bool:
        """Whether the stream is a liquid that could stand in a tank. A food would spoil there."""
        plant = self.ground.plant
        row, path = plant.first_row(label), plant.streams[label]
        is_gas = is_known_gas(row) or is_named_like_a_gas(row) or path.h.min() < THINNEST_LIQUID
        changes_phase = (np.abs(path.end - path.start) <= TOKEN_GLIDE).all() or (path.start == path.end).any()
        return not (is_gas or changes_phase or is_food(row) or _VAPOUR.search(f"{row.name} {row.material}"))

    def is_fresh_water(self, label: str) -> bool:
        """By its words, and if no exchanger has warmed it."""
        plant = self.ground.plant
        row = plant.first_row(label)
        is_water = bool(_WATER.search(f"{row.name} {row.material}")) and self.can_wait(label)
        return is_water and not self.tails[label].begin.any()

    def is_steam(self, label: str) -> bool:
        plant, (inlet, after) = self.ground.plant, self.temperatures(label, 1.0)
        row = plant.first_row(label)
        condenses = abs(inlet - after) <= SAME_LEVEL or row.changes_phase
        return condenses and bool(_STEAM.search(row.material or row.name))
