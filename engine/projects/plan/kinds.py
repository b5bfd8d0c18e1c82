"""The kinds of step. Each is a function that adds what pays to a draft."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from engine.model.plan import AddedTank, Purchase, Rejected, StepKind
from engine.networks.tanks import heat_capacity
from engine.projects import measures as operating
from engine.projects.plan.aim import Aim
from engine.projects.plan.carrier_items import waiting_name
from engine.projects.plan.carriers import CarrierSearch, Priced, close_rivals
from engine.projects.plan.dispatch import as_steps, layout_after, purchases_in
from engine.projects.plan.exchangers import ExchangerSearch
from engine.projects.plan.ground import Ground
from engine.projects.plan.layouts import Scheme, streams_of
from engine.projects.plan.leftovers import Leftovers
from engine.projects.plan.rooms import Rooms
from engine.projects.plan.steps import Builder, PlantState, Step, tank_name
from engine.projects.tank_search import HOTTEST
from engine.units import significant

MOST_CARRIERS = 6  # of one kind
LOOKS_AHEAD_UNTIL = 20_000.0  # of work in all: see Effort
_TANK_WORK = 30.0  # of billing one tank: see Effort
TANK_HOURS = (0.25, 0.5, 1, 2, 4, 8, 12, 16)  # of an exchanger's duty, that a tank on it is tried for


@dataclass(eq=False)
class Draft:
    aim: Aim
    builder: Builder
    kinds: Collection[StepKind]
    work: float  # that the search for exchangers may spend
    steps: list[Step]
    show: Callable[["Draft"], None]  # is told of a first, quick plan
    rejected: dict[str, Rejected] = field(default_factory=dict)

    @property
    def stage(self) -> PlantState:
        return self.steps[-1].after if self.steps else self.builder.today

    @property
    def money_left(self) -> float:
        return self.aim.budget - sum(step.appraisal.investment for step in self.steps)

    def merit(self, step: Step) -> float:
        return self.aim.worth * step.project.at(self.aim.prices).saving - step.appraisal.investment

    def offer(self, purchase: Purchase) -> bool:
        """Takes it if the ledger agrees that it is worth its price."""
        step = self.builder.step(self.stage, purchase)
        least = self.aim.worth * step.least_saving if step else 0.0
        if step and self.merit(step) > least and step.appraisal.investment <= self.money_left:
            self.steps.append(step)
            return True
        if step and (purchase.measure or self.aim.worth * step.appraisal.saving > least):
            self.rejected[step.project.title] = step.rejected
        return False

    def offer_after(self, resized: Sequence[Purchase], purchase: Purchase) -> bool:
        """Takes it, with these in the place of the steps so far, if the whole is then worth more."""
        trial = replace(self, steps=self.builder.steps(resized), rejected={})
        if trial.offer(purchase) and sum(map(self.merit, trial.steps)) > sum(map(self.merit, self.steps)):
            self.steps = trial.steps
            return True
        return False

    @property
    def bought(self) -> list[Purchase]:
        return [step.purchase for step in self.steps]

    def ground(self, budget: float) -> Ground:
        """On which the exchangers stay as they are wherever a tank or a carrier has been bought."""
        shells = self.builder.ground.shells
        stored = streams_of(shells[each.tank.exchanger].link for each in self.bought if each.tank)
        carried = {label for each in self.bought for row in each.carrier for label in (row.hot, row.cold)}
        return Ground(replace(self.aim, budget=budget), frozenset(stored | carried))

    def by_payback(self) -> list[Purchase]:
        """A step stays behind those that it was sized after: any on its streams, and for exchangers all others."""
        waiting, ordered = list(self.steps), []
        while waiting:
            free = [
                step
                for place, step in enumerate(waiting)
                if not any(_builds_on(step, each) for each in waiting[:place])
            ]
            waiting.remove(quickest := min(free, key=lambda step: step.appraisal.years_to_repay))
            ordered.append(quickest.purchase)
        return ordered


def _builds_on(later: Step, earlier: Step) -> bool:
    return later.purchase.kind == earlier.purchase.kind == "exchangers" or bool(later.streams & earlier.streams)


def measures(draft: Draft) -> None:
    pending = operating.measures(draft.stage.study) if "measures" in draft.kinds else []
    for project in sorted(pending, key=lambda project: project.appraisal.years_to_repay):
        if draft.aim.allows(project.title):
            draft.offer(Purchase(kind="measures", measure=project.title))


def exchangers(draft: Draft) -> None:
    if "exchangers" not in draft.kinds:
        return
    known = [each for each in draft.bought if each.moves_duties]
    spent = sum(step.appraisal.investment for step in draft.steps if step.purchase.kind == "exchangers")
    ground = draft.ground(draft.money_left + spent)
    search = ExchangerSearch(ground, [link for each in known for link, _ in each.links if link.is_match])
    start = layout_after(ground, known)

    def with_steps(own: Draft, layout: Scheme) -> Draft:
        for purchase in as_steps(ground, layout, known):
            own.offer(purchase)
        return own

    first = search.first(start, draft.work)
    draft.show(with_steps(replace(draft, steps=list(draft.steps), rejected={}), first))
    best = search.improved(start, first, draft.work)
    with_steps(draft, best)
    if next_best := max(search.single_changes(best, 3), key=lambda layout: layout.merit, default=None):
        for purchase in purchases_in(ground, next_best):  # so that the user is told what came nearest to paying
            link, _ = purchase.links[0]
            if link.grows and replace(link, area=None) not in best.duties:
                draft.offer(purchase)


def _carriers(draft: Draft, kinds: Collection[StepKind]) -> None:
    for _ in range(MOST_CARRIERS if kinds else 0):
        if draft.aim.effort.is_cut_short or draft.money_left <= 0 or not _add_carrier(draft, kinds):
            return


def _add_carrier(draft: Draft, kinds: Collection[StepKind], looks_ahead: bool = True) -> bool:
    """The best alone may use up a stream that the next one needs, so close rivals are judged with their next."""
    ground = draft.ground(draft.aim.budget)
    leftovers = Leftovers.of(ground, draft.stage.study, draft.builder.year)
    rooms = Rooms(ground, draft.stage.layout, draft.bought)
    found = CarrierSearch(leftovers, kinds, draft.money_left, rooms.costs).best()

    def takes(own: Draft, each: Priced) -> bool:
        purchase = Purchase(kind=each.kind, carrier=each.rows, links=tuple(rooms.links(each.rooms).items()))
        if not each.rooms:
            return own.offer(purchase)
        return each.merit > 0 and own.offer_after(rooms.resized(each.rooms), purchase)

    def merit_with_the_next(each: Priced) -> float:
        trial = replace(draft, steps=list(draft.steps), rejected={})
        if takes(trial, each):
            _add_carrier(trial, kinds, looks_ahead=False)
        return sum(map(trial.merit, trial.steps))

    if looks_ahead and draft.aim.effort.done < LOOKS_AHEAD_UNTIL and len(rivals := close_rivals(found)) > 1:
        found.insert(0, max(rivals, key=merit_with_the_next))
    for each in found:
        if takes(draft, each):
            return True
        if not each.rooms:
            break
    return False


def paired_loops(draft: Draft) -> None:
    """A loop that preheats a sink may only free the source of its exchanger. It pays once a second loop uses that."""
    ground, year = draft.ground(draft.aim.budget), draft.builder.year
    rooms = Rooms(ground, draft.stage.layout, draft.bought)
    search = CarrierSearch(
        Leftovers.of(ground, draft.stage.study, year), ["loops"], draft.money_left, rooms.free_on_sinks()
    )
    for first in (each for each in search.best() if each.rooms):
        resized, links = rooms.resized(first.rooms), tuple(rooms.links(first.rooms).items())
        steps = draft.builder.steps([*resized, Purchase(kind="loops", carrier=first.rows, links=links)])
        if len(steps) <= len(resized):
            continue
        forced = replace(draft, steps=steps)
        freed = Leftovers.of(ground, forced.stage.study, year)
        partners = streams_of(link for link in rooms.layout.duties if streams_of([link]) & first.rooms.keys())
        seconds = CarrierSearch(freed, ["loops"], forced.money_left, {}).best()
        for second in [each for each in seconds if partners & set(each.design.sources)][:1]:
            if draft.offer_after(resized, Purchase(kind="loops", carrier=(*first.rows, *second.rows), links=links)):
                return


def heat_pumps(draft: Draft) -> None:
    _carriers(draft, [kind for kind in draft.kinds if kind == "heat-pumps"])


def tanks_and_loops(draft: Draft) -> None:
    has_order, is_site = draft.builder.year.has_order, len(draft.aim.study.stream_table.process_names) > 1
    if "tanks" in draft.kinds and has_order:
        _tanks_on_exchangers(draft)
    possible: dict[StepKind, bool] = {"tanks": has_order, "loops": is_site or bool(draft.aim.study.match_rules)}
    _carriers(draft, {kind for kind in draft.kinds if possible.get(kind)})


def _tanks_on_exchangers(draft: Draft) -> None:
    ground = draft.builder.ground
    leftovers = Leftovers.of(ground, draft.stage.study, draft.builder.year)
    stored = {step.purchase.tank.exchanger for step in draft.steps if step.purchase.tank}
    for index, shell in ground.shells.items():
        match = shell.today
        if match.tank or index in stored or not ground.idle_cost(match.hot.name, match.cold.name):
            continue
        trials: list[Step] = []
        for holds, side in (("hot", match.hot), ("cold", match.cold)):
            if not draft.aim.allows(tank_name(match.name, side.name), waiting_name(side.name)):
                continue
            if side.path and leftovers.can_wait(side.name) and max(side.path.inlet, side.path.outlet) <= HOTTEST:
                span = abs(side.path.outlet - side.path.inlet)
                per_hour = match.duty / (heat_capacity(ground.plant, side.name) * span)
                volumes = (significant(hours * per_hour, 2) for hours in TANK_HOURS)
                trials += _hopeful_tanks(draft, [AddedTank(exchanger=index, holds=holds, volume=v) for v in volumes])
        if affordable := [step for step in trials if step.appraisal.investment <= draft.money_left]:
            draft.offer(max(affordable, key=draft.merit).purchase)


def _hopeful_tanks(draft: Draft, tanks: Sequence[AddedTank]) -> Iterator[Step]:
    """From the smallest up, while they get better. None saves more than the largest."""

    def step(tank: AddedTank) -> Step | None:
        draft.aim.effort.spend(_TANK_WORK)
        return draft.builder.step(draft.stage, Purchase(kind="tanks", tank=tank))

    if not (largest := step(tanks[-1])):
        return
    yield largest
    most, best = draft.merit(largest) + largest.appraisal.investment, -math.inf
    for tank in tanks[:-1]:
        if most - draft.aim.offers.tank("", tank.volume).cost <= max(best, 0.0) or not (own := step(tank)):
            return
        yield own
        best = max(best, draft.merit(own))


DOING: dict[Callable[[Draft], None], str] = {
    measures: "Weighing the measures…",
    exchangers: "Trying exchangers…",
    tanks_and_loops: "Trying tanks and loops…",
    paired_loops: "Trying loops in pairs…",
    heat_pumps: "Trying heat pumps…",
}
