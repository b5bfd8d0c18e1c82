"""The search for one heat pump, loop or tank, on what the plant so far leaves of its streams.

Each kind proposes designs for pairs of streams. The best few are improved by steps in one figure at a time.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, combinations, count, product

import numpy as np

from engine.ledger.appraisal import cost_of
from engine.model.carrier import CarrierRow
from engine.model.plan import StepKind
from engine.model.problems import CellError
from engine.networks.carriers import Carrier, Carrying, carrier_of, carry
from engine.projects.plan.carrier_items import carrier_items, carrier_needs, carrier_title, step_kind
from engine.projects.plan.designs import Design, Move, fitted_to, proposals, sized_rows
from engine.projects.plan.leftovers import Leftovers
from engine.projects.plan.rooms import RoomCost

MOST_STREAMS = 5  # on each side, for a pair
IMPROVED = 3  # designs
IMPROVED_AHEAD = 2  # further ones, that come before the exchangers of a stream
REDESIGNED = 3  # with a stream more or fewer
LESSENED = 2  # that are the best one less a stream
MOST_JOINED = 4  # streams on one side of a carrier
_FIRST_STEP, _LAST_STEP = 8.0, 0.2  # K. A size moves by a twentieth for each
_COOLER = (0.0, 10.0, 20.0)  # K
_NEEDS_A_TANK = 0.9  # of the heat: the most that may pass without one
_CLOSE = 0.7  # of the best merit
_BETTER = 1e-4  # of the merit
_WORK_TO_RECALL = 0.04  # see Effort
_OVER_BUDGET = 30.0  # what each unit of money beyond the budget weighs, so that a design shrinks into it


@dataclass(frozen=True)
class Priced:
    design: Design
    rows: tuple[CarrierRow, ...]
    barred_by: tuple[str, ...]
    kind: StepKind
    worth: float  # of its saving
    investment: float
    rooms: Mapping[str, float]  # the shares of the streams on which it comes ahead

    @property
    def merit(self) -> float:
        return self.worth - self.investment

    @property
    def streams(self) -> frozenset[str]:
        return frozenset((*self.design.sources, *self.design.sinks))


class CarrierSearch:
    def __init__(
        self, leftovers: Leftovers, kinds: Collection[StepKind], budget: float, rooms: Mapping[str, RoomCost]
    ) -> None:
        self.leftovers, self.kinds, self.budget = leftovers, kinds, budget
        self.aim, self.hours, year = leftovers.ground.aim, leftovers.hours, leftovers.year
        self.rooms = {label: cost for label, cost in rooms.items() if label in leftovers.tails}
        self._known: dict[Design, Priced | None] = {}
        self._leftovers_for = cache(self._with_heads)
        night = year.step_night_shares if leftovers.steps else year.night_shares
        mean_night = np.array([self.hours @ night / year.hours])
        self.power_worth, self.upkeep_worth = self.aim.worth_of_a_kilowatt(np.array([year.hours]), mean_night)[-2:]

    def best(self) -> list[Priced]:
        """A few within the budget, the best first. They may not pay."""
        ranked = sorted(filter(None, map(self._priced, self._proposals())), key=self._score, reverse=True)
        at_the_ends = _leaders([each for each in ranked if not each.design.ahead], IMPROVED)
        ahead = _leaders([each for each in ranked if each.design.ahead], IMPROVED_AHEAD)
        improved = [self._improved(each) for each in (*at_the_ends, *ahead)]
        if improved and (leader := max(improved, key=self._score)).merit > 0:
            improved.append(self._redesigned(leader))
            improved += self._with_a_stream_fewer(improved[-1].design)
        affordable = (self._named(each) for each in improved if each.investment <= self.budget)
        return sorted(affordable, key=self._score, reverse=True)

    def _proposals(self) -> Iterator[Design]:
        for (source, at_source), (sink, at_sink) in product(self._places(True), self._places(False)):
            ahead = at_source | at_sink
            if {source, sink} <= self._leftovers_for(ahead).usual.keys():
                for design in proposals(self._leftovers_for(ahead), source, sink, self.kinds):
                    yield replace(design, ahead=ahead)

    def _places(self, hot: bool) -> list[tuple[str, frozenset[str]]]:
        """Each stream, with what a design there is ahead on."""
        tracks = self.leftovers.ground.tracks
        ends = [(label, frozenset[str]()) for label in self.leftovers.largest(hot)[:MOST_STREAMS]]
        return ends + [(label, frozenset([label])) for label in self.rooms if tracks[label].path.hot == hot]

    def _with_heads(self, ahead: frozenset[str]) -> Leftovers:
        return self.leftovers.with_heads({label: self.rooms[label].shares[-1] for label in ahead})

    def _score(self, each: Priced) -> float:
        """One that does not pay is judged by its return, or the best would be to build next to nothing."""
        merit = each.merit - _OVER_BUDGET * max(each.investment - self.budget, 0.0)
        return merit if merit > 0 else merit / each.investment if each.investment > 0 else -math.inf

    def _redesigned(self, best: Priced) -> Priced:
        """Another stream may only pay at other temperatures and sizes, which no single move reaches."""
        while True:
            starts = filter(None, (self._started_anew(move(best.design)) for move in self._regrouped(best.design)))
            hopeful = sorted(starts, key=self._score, reverse=True)[:REDESIGNED]
            roughly = [self._improved(each, _FIRST_STEP / 4, regroups=False) for each in hopeful]
            found = self._improved(max(roughly, key=self._score, default=best), regroups=False)
            if self._score(found) <= self._score(best) + _BETTER * abs(self._score(best)):
                return best
            best = found

    def _with_a_stream_fewer(self, design: Design) -> list[Priced]:
        """They earn less, but leave that stream to the next carrier."""
        fewer = (
            _toggled(design, key, label, label in design.ahead)
            for key in ("sources", "sinks")
            for label in getattr(design, key)
            if len(getattr(design, key)) > 1
        )
        starts = sorted(filter(None, map(self._started_anew, fewer)), key=self._score, reverse=True)
        return [self._improved(each, regroups=False) for each in starts[:LESSENED]]

    def _started_anew(self, design: Design) -> Priced | None:
        """At its full size, and cooler if that is better: the same heat then goes further."""
        whole = replace(design, load=1.0, swing=1.0 if design.swing else 0.0)
        starts = (self._priced(replace(whole, high=whole.high - cooler)) for cooler in _COOLER)
        return max(filter(None, starts), key=self._score, default=None)

    def _improved(self, best: Priced, last_step: float = _LAST_STEP, regroups: bool = True) -> Priced:
        step = _FIRST_STEP
        while step >= last_step and not self.aim.effort.is_cut_short:
            before = best
            for moves in (
                *best.design.moves(step),
                *([self._regrouped(best.design)] if regroups and step >= _FIRST_STEP / 2 else ()),
            ):
                trial = max(
                    filter(None, (self._priced(move(best.design)) for move in moves)), key=self._score, default=best
                )
                if self._score(trial) > self._score(best) + _BETTER * abs(self._score(best)):
                    best = trial
            step /= 2 if best is before else 1
        return best

    def _regrouped(self, design: Design) -> list[Move]:
        """With one more stream, or one fewer, on a side that has a fluid of its own."""
        if not self.aim.joins_streams:
            return []
        moves: list[Move] = []
        for hot, key in ((True, "sources"), (False, "sinks")):
            if design.is_direct(hot):
                moves += [] if hot else self._sharing_its_tank(design)
                continue
            for label in self.leftovers.largest(hot)[: 2 * MOST_STREAMS]:
                moves.append(partial(_toggled, key=key, label=label, is_ahead=False))
                if not design.is_machine and label not in getattr(design, key):
                    moves.append(partial(self._joined, key=key, label=label))
            for label in self.rooms:
                if self.leftovers.tails[label].course.hot == hot:
                    moves.append(partial(_toggled, key=key, label=label, is_ahead=True))
        return moves

    def _joined(self, design: Design, key: str, label: str) -> Design:
        return fitted_to(self.leftovers, _toggled(design, key, label, is_ahead=False), label)

    def _sharing_its_tank(self, design: Design) -> list[Move]:
        """Several uses of the same fresh water may draw on one tank."""
        waters = [label for label in self.leftovers.largest(False) if self.leftovers.is_fresh_water(label)]
        if design.kind != "tank" or design.sinks[0] not in waters:
            return []
        return [partial(_toggled, key="sinks", label=label, is_ahead=False) for label in waters[: 2 * MOST_STREAMS]]

    def _priced(self, design: Design) -> Priced | None:
        if design not in self._known:
            found = self._remembered(design)
            is_allowed = found and found.kind in self.kinds and self.aim.allows(*found.barred_by)
            self._known[design] = self._with_rooms(found) if found and is_allowed else None
        return self._known[design]

    def _remembered(self, design: Design) -> Priced | None:
        """Most passes find most streams as an earlier one did."""
        leftovers = self._leftovers_for(design.ahead)
        key = design, *(leftovers.digests[label] for label in (*design.sources, *design.sinks))
        self.aim.effort.spend(_WORK_TO_RECALL)
        if key not in self.aim.designs:
            self.aim.designs[key] = None
            with suppress(CellError):
                self.aim.designs[key] = self._worked_out(leftovers, design)
        found: Priced | None = self.aim.designs[key]
        return found

    def _worked_out(self, leftovers: Leftovers, design: Design) -> Priced | None:
        ground, pairs = leftovers.ground, list(product(design.sources, design.sinks))
        has_water = design.kind != "tank" and not (design.is_direct(True) and design.is_direct(False))
        if not (pairs and ground.reach.may_carry(pairs, has_water) and set(chain(*pairs)) <= leftovers.usual.keys()):
            return None
        pieces = sum(leftovers.tails[label].course.start.size for label in (*design.sources, *design.sinks))
        self.aim.effort.spend((2.0 if design.swing else 0.8) + pieces / 4000)
        if not (rows := sized_rows(leftovers, design, design.kind)):
            return None
        carrying = carry(carrier_of(ground.plant, rows), leftovers.tails, leftovers.steps)
        if not all(duty.any() for duty in carrying.duties.values()):
            return None
        if design.swing and not design.is_machine:  # a tank that adds little is an exchanger in disguise
            direct = carry(carrying.carrier, leftovers.tails, None)
            without, with_tank = (sum(map(self.hours.dot, each.duties.values())) for each in (direct, carrying))
            if without > _NEEDS_A_TANK * with_tank:
                return None
        carrier, rooms = carrying.carrier, {label: _room(carrying, label) for label in sorted(design.ahead)}
        barred_by = carrier_title(carrier), *_titles_of_parts(carrier), *carrier_needs(carrier, ground.reach)
        investment = cost_of(list(carrier_items(carrying, rows[0], ground.reach, self.aim.offers)))
        return Priced(design, rows, barred_by, step_kind(carrier), self._worth(carrying), investment, rooms)

    def _with_rooms(self, found: Priced) -> Priced:
        for label, share in found.rooms.items():
            lost, invested = self.rooms[label].at(share)
            found = replace(found, worth=found.worth - lost, investment=found.investment + invested)
        return found

    def _worth(self, carrying: Carrying) -> float:
        worth = 0.0
        for label, duty in carrying.duties.items():
            tail = carrying.tails[label]
            whole = np.where(tail.course.duty > 0, tail.course.duty, np.inf)
            spared = self.leftovers.ground.cost_of(label).between(tail.begin / whole, (tail.begin + duty) / whole)
            worth += float(np.average(spared, weights=self.hours * tail.course.duty))
        if carrying.carrier.cop:
            power, pumped = (float(np.average(own, weights=self.hours)) for own in (carrying.power, carrying.pumped))
            worth -= (
                power * self.power_worth + pumped * self.upkeep_worth + self.aim.worth_of_size(carrying.carrier.size)
            )
        return worth

    def _named(self, found: Priced) -> Priced:
        taken = {row.name for row in self.leftovers.study.carriers}
        stem = {"heat pump": "HP", "recompression": "VR", "loop": "L", "tank": "T"}[found.design.kind]
        name = next(name for number in count(1) if (name := f"{stem}{number}") not in taken)
        return replace(found, rows=tuple(row.model_copy(update={"name": name}) for row in found.rows))


def close_rivals(ranked: Sequence[Priced]) -> list[Priced]:
    """The best, and the best on each other set of streams that shares one with it and earns nearly as much."""
    found: dict[frozenset[str], Priced] = {}
    for each in ranked:
        if each.merit > _CLOSE * ranked[0].merit > 0 and each.streams & ranked[0].streams:
            found.setdefault(each.streams, each)
    return list(found.values())


def _leaders(ranked: list[Priced], most: int) -> list[Priced]:
    """The best of each kind on each pair of streams."""
    found: dict[object, Priced] = {}
    for each in ranked:
        found.setdefault((each.design.sources, each.design.sinks, each.design.kind), each)
    return list(found.values())[:most]


def _titles_of_parts(carrier: Carrier) -> Iterator[str]:
    """What is struck must not come back with a stream added."""
    for streams in combinations(carrier.sources.streams, len(carrier.sources.streams) - 1):
        yield carrier_title(replace(carrier, sources=replace(carrier.sources, streams=streams)))
    for streams in combinations(carrier.sinks.streams, len(carrier.sinks.streams) - 1):
        yield carrier_title(replace(carrier, sinks=replace(carrier.sinks, streams=streams)))


def _room(carrying: Carrying, label: str) -> float:
    """The greatest share of the stream's duty that it takes."""
    whole = carrying.tails[label].course.duty
    return float((carrying.duties[label] / np.where(whole > 0, whole, np.inf)).max())


def _toggled(design: Design, key: str, label: str, is_ahead: bool) -> Design:
    """A stream that it has, at that end, goes. Any other joins it there."""
    own = getattr(design, key)
    if label in own and (label in design.ahead) == is_ahead:
        changed = tuple(each for each in own if each != label)
    else:
        changed = tuple(dict.fromkeys((*own, label)))[:MOST_JOINED]
    ahead = design.ahead | {label} if is_ahead and label in changed else design.ahead - {label}
    return replace(design, ahead=ahead, **{key: changed})  # type: ignore[arg-type]
