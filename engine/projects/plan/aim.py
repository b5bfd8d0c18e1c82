"""What one pass of the search weighs, and what it may not do."""

import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.caching import cached_property
from engine.ledger.bill import bill, prices_of_a_kilowatt
from engine.ledger.catalogue import Catalogue, catalogue
from engine.ledger.prices import Prices
from engine.ledger.usage import Usage
from engine.model.labels import plain_name
from engine.model.problems import CellError
from engine.model.study import Study, process_of
from engine.networks.names import party
from engine.networks.plant import Plant
from engine.units import Floats
from engine.waiting import stop_if_abandoned


@dataclass
class Effort:
    """The search is bounded by the work that it has done, so that it gives the same plan on a slow machine."""

    deadline: float | None = None  # on the clock of `time.monotonic`, where it is to be cut short
    done: float = 0.0  # in about a millisecond's work

    def spend(self, work: float) -> None:
        self.done += work
        stop_if_abandoned()

    @property
    def is_cut_short(self) -> bool:
        return self.deadline is not None and time.monotonic() > self.deadline


@dataclass(frozen=True, eq=False)
class Aim:
    """The merit of a change is its yearly saving at `prices`, times `worth`, less its investment."""

    study: Study
    prices: Prices
    worth: float
    budget: float = np.inf
    barred: frozenset[str] = frozenset()  # the plain names of items
    effort: Effort = field(default_factory=Effort)
    joins_streams: bool = True  # whether a carrier may have several on one side
    designs: dict[Hashable, Any] = field(default_factory=dict)  # carriers that passes of like weights have worked out

    @cached_property
    def offers(self) -> Catalogue:
        return catalogue(self.study).without_quotes()

    def allows(self, *names: str) -> bool:
        return not any(plain_name(name) in self.barred for name in names)

    def worth_of_a_kilowatt(self, hours: Floats, night_share: Floats) -> Floats:
        """On each meter, for so many hours a year in each period."""
        columns = len(self.study.utilities)
        ones = np.ones((len(hours), columns + 2))
        usage = Usage(hours, night_share, ones[:, 1:], ones, ones[:, 0], ones[:, 0])
        return self.worth * prices_of_a_kilowatt(usage, self.prices)

    def worth_of_size(self, size: float) -> float:
        """Of the upkeep of a heat pump that never runs."""
        columns, none = len(self.study.utilities), np.zeros(1)
        idle = Usage(none, none, np.zeros((1, columns + 1)), np.zeros((1, columns + 2)), none, none, size)
        return self.worth * bill(idle, self.prices).running_cost


@dataclass(frozen=True, eq=False)
class Reach:
    """Which streams may be joined, and how."""

    plant: Plant

    @cached_property
    def _rules(self) -> dict[tuple[str, str], bool]:
        """The pairs that may not meet, with whether a loop may join them."""
        found: dict[tuple[str, str], bool] = {}
        for rule in self.plant.study.match_rules:
            try:
                pair = party(self.plant, rule.hot, True).label, party(self.plant, rule.cold, False).label
            except CellError:  # an unknown name is reported in its own table
                continue
            if rule.rule == "forbidden":
                found[pair] = rule.too_far
        return found

    def process(self, label: str) -> str:
        return process_of(self.plant.first_row(label))

    def is_forbidden(self, hot: str, cold: str) -> bool:
        return self._rules.get((hot, cold)) is False

    def is_far(self, hot: str, cold: str) -> bool:
        """Only a loop, with its pipes, can join them."""
        is_apart = self.process(hot) != self.process(cold) and not self.plant.study.settings.plan.across_processes
        return is_apart or (hot, cold) in self._rules

    def may_carry(self, pairs: Iterable[tuple[str, str]], has_water: bool) -> bool:
        """Without water of its own, a carrier cannot bridge a distance."""
        return not any(self.is_forbidden(*pair) or (self.is_far(*pair) and not has_water) for pair in pairs)

    def routes(self, pairs: Iterable[tuple[str, str]]) -> list[str]:
        """The names under which the pipes between these hot and cold streams can be struck."""
        found = set()
        for pair in (pair for pair in pairs if self.is_far(*pair)):
            processes = set(map(self.process, pair))
            found.add("A pipe between {} and {}".format(*sorted(processes if len(processes) > 1 else pair)))
        return sorted(found)

    def may_meet(self, hot: str, cold: str) -> bool:
        return not (self.is_forbidden(hot, cold) or self.is_far(hot, cold))
