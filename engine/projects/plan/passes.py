"""A pass of the search, and the further passes that are worth a try once a plan is known."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from engine.model.labels import plain_name
from engine.model.plan import Purchase
from engine.projects.plan import kinds
from engine.projects.plan.kinds import Draft
from engine.projects.plan.plan import Plan
from engine.projects.plan.steps import Step

Order = tuple[Callable[[Draft], None], ...]
EXCHANGERS_FIRST: Order = (kinds.measures, kinds.exchangers, kinds.tanks_and_loops, kinds.heat_pumps)
CARRIERS_FIRST: Order = (kinds.measures, kinds.tanks_and_loops, *EXCHANGERS_FIRST[1:])
WITH_PAIRS: Order = (kinds.measures, kinds.exchangers, kinds.paired_loops, kinds.tanks_and_loops, kinds.heat_pumps)
LOOPS_LAST: Order = (kinds.measures, kinds.exchangers, kinds.heat_pumps, kinds.tanks_and_loops)
HEAT_PUMPS_FIRST: Order = (kinds.measures, kinds.heat_pumps, kinds.exchangers, kinds.tanks_and_loops)
_MONEY_TO_SPARE = 0.95  # of a budget


@dataclass(frozen=True)
class Pass:
    order: Order
    worth: float = 1.0  # as a share of the true one
    work: float = 0.25  # as a share of the main pass's
    heating: float = 0.0  # the surcharges for a goal, on a MWh and on a tonne
    co2: float = 0.0
    without: frozenset[str] = frozenset()  # the plain names of items that it may not buy
    joins_streams: bool = True  # whether a carrier may have several on one side
    has_budget: bool = True  # if not, the best of its steps that fit are chosen afterwards
    keeps: tuple[Purchase, ...] | None = None  # of a plan in which it fills a gap


def variants(found_by: Pass, plan: Plan) -> Iterator[Pass]:
    """A step that is the best alone may spoil two that are better together. Exchangers see to that themselves."""
    steps, budget = plan.steps, plan.study.settings.plan.budget
    if not any(step.purchase.carrier for step in steps):
        return
    lead = quick(found_by)
    if budget and plan.appraisal.investment < _MONEY_TO_SPARE * budget:
        yield replace(lead, has_budget=False)
    if any(len(step.purchase.carrier) > 1 for step in steps):
        yield replace(lead, joins_streams=False)
    for group in _groups(steps):
        yield replace(lead, without=lead.without | {plain_name(name) for step in group for name in step.barred_by})
    yield from _rebuilding(replace(lead, without=frozenset(), joins_streams=True), steps)


def mergers(found_by: Pass, plan: Plan) -> Iterator[Pass]:
    """Two loops that need the same pipe are taken out, in the hope that one can do the work of both."""
    loops = [step for step in _free(plan.steps) if step.purchase.kind == "loops"]
    lead = replace(quick(found_by), order=CARRIERS_FIRST, joins_streams=True)
    for pair in combinations(loops, 2):
        if set(pair[0].needs) & set(pair[1].needs):
            yield replace(lead, keeps=tuple(step.purchase for step in plan.steps if step not in pair))


def quick(found_by: Pass) -> Pass:
    return replace(found_by, work=0.05, worth=1.0, keeps=None)


def _free(steps: Sequence[Step]) -> list[Step]:
    return [step for step in steps if not (step.purchase.pinned or step.purchase.measure)]


def _groups(steps: Sequence[Step]) -> Iterator[list[Step]]:
    exchangers = [step for step in _free(steps) if step.purchase.kind == "exchangers"]
    yield from ([step] for step in _free(steps) if step.purchase.carrier)
    yield from ([each for each in exchangers if each.streams & step.streams] for step in exchangers)
    yield from ([step] for step in exchangers)


def _rebuilding(lead: Pass, steps: Sequence[Step]) -> Iterator[Pass]:
    """Each carrier is taken out, alone or with the steps on one of its streams, and the gap is filled anew."""
    free = _free(steps)
    carriers = [step for step in free if step.purchase.carrier]
    gaps = [[step] for step in carriers]
    gaps += [[each for each in free if label in each.streams] for step in carriers for label in sorted(step.streams)]
    for gap in gaps:
        keeps = tuple(step.purchase for step in steps if step not in gap)
        for order in (CARRIERS_FIRST, EXCHANGERS_FIRST):
            yield replace(lead, order=order, keeps=keeps)
