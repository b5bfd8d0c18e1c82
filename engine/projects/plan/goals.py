"""A goal for heating or CO2 is met by making them dearer, and then by trimming what passes it at a loss.

What it costs is the least investment found to reach it, since the plan goes on with every step that pays.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from engine.model.plan import Purchase
from engine.projects.plan.dispatch import with_less_area
from engine.projects.plan.plan import Plan
from engine.projects.plan.steps import Builder, Step

FACTORS = (0.25, 0.6, 1.2, 2.5, 5.0, 12.0, 40.0, 300.0)  # of what the bill is for each MWh or tonne today
MOST_TRIMMED = 3  # steps that are made smaller
MOST_COMBINED, MOST_BILLED = 10, 3  # of a plan's first steps, and of the choices among them
BUDGETS_TRIED = 4
WELL_PAST = 0.01  # of today's figure, beyond a goal
_SMALLEST = 0.02  # of a step's size
_CLOSE = 1e-5  # of it


def surcharges(plan: Plan, is_met: Callable[[], bool]) -> Iterator[tuple[float, float]]:
    """On a MWh of heating and a tonne of CO2: rising until the goals are met, and then one between the last two."""
    wishes, today = plan.study.settings.plan, plan.appraisal.before
    money = max(abs(today.running_cost), today.heating)
    heating = money / today.heating if wishes.cut_heating and today.heating > 0 else 0.0
    co2 = money / today.co2 if wishes.cut_co2 and today.co2 > 0 else 0.0
    for before, factor in zip((0.0, *FACTORS), FACTORS, strict=False):
        yield factor * heating, factor * co2
        if is_met():
            yield (before + factor) / 2 * heating, (before + factor) / 2 * co2
            return


def trimmed(plan: Plan, builder: Builder, assemble: Callable[[Sequence[Purchase]], Plan]) -> Plan:
    """Of a plan that meets its goals. Steps are dropped or shrunk, worst return first, while that raises the NPV."""
    worst_first = sorted(plan.steps, key=lambda step: -step.appraisal.years_to_repay)
    shrunk = 0
    for purchase in (step.purchase for step in worst_first if not step.purchase.pinned):
        now = [step.purchase for step in plan.steps]
        trial = assemble([each for each in now if each != purchase])
        if not trial.meets_goals and plan.shortfall < -_CLOSE and shrunk < MOST_TRIMMED and not purchase.measure:
            trial, shrunk = _just_enough(now, purchase, builder, assemble), shrunk + 1
        if trial.meets_goals and trial.appraisal.gain > plan.appraisal.gain:
            plan = trial
    return plan


def _just_enough(
    now: Sequence[Purchase], purchase: Purchase, builder: Builder, assemble: Callable[[Sequence[Purchase]], Plan]
) -> Plan:
    from scipy.optimize import brentq

    def at(share: float) -> Plan:
        return assemble([_smaller(each, share, builder) if each == purchase else each for each in now])

    if (least := at(_SMALLEST)).meets_goals or not at(1.0).meets_goals:
        return least
    return at(min(brentq(lambda share: at(share).shortfall, _SMALLEST, 1.0, xtol=_CLOSE) + 2 * _CLOSE, 1.0))


def _smaller(purchase: Purchase, share: float, builder: Builder) -> Purchase:
    if purchase.tank:
        return purchase.model_copy(
            update={"tank": purchase.tank.model_copy(update={"volume": share * purchase.tank.volume})}
        )
    if purchase.carrier:
        first, *others = purchase.carrier
        sizes = {key: share * getattr(first, key) for key in ("size", "tank") if getattr(first, key)}
        rooms = tuple((link, share * duty) for link, duty in purchase.links)
        return purchase.model_copy(update={"carrier": (first.model_copy(update=sizes), *others), "links": rooms})
    return with_less_area(builder.ground, purchase, share)


def cheapest_to_goals(
    plan: Plan, assemble: Callable[[Sequence[Purchase]], Plan], plans_within: Callable[[float], Iterator[Plan]]
) -> Plan:
    """From a plan that meets its goals, by halving the gap between a budget that is enough and one that is not."""
    best, too_little = _fewer_steps(plan, assemble), 0.0
    for _ in range(BUDGETS_TRIED):
        budget = (too_little + best.appraisal.investment) / 2
        if found := next((each for each in plans_within(budget) if each.meets_goals), None):
            best = min(best, _fewer_steps(found, assemble), key=lambda each: each.appraisal.investment)
        else:
            too_little = budget
    return best


def _fewer_steps(plan: Plan, assemble: Callable[[Sequence[Purchase]], Plan]) -> Plan:
    among, pinned = plan.steps[:MOST_COMBINED], {step.purchase for step in plan.steps if step.purchase.pinned}
    choices = [choice for count in range(1, len(among)) for choice in combinations(among, count)]
    likely = [choice for choice in choices if _add_up_to_goals(choice, plan)]
    likely.sort(key=lambda choice: sum(step.appraisal.investment for step in choice))
    bought = [[step.purchase for step in choice] for choice in likely]
    with_pins = [each for each in bought if pinned <= set(each)]
    enough = [trial for trial in map(assemble, with_pins[:MOST_BILLED]) if trial.meets_goals]
    return min((plan, *enough), key=lambda each: each.appraisal.investment)


def _add_up_to_goals(steps: Sequence[Step], plan: Plan) -> bool:
    """An estimate, since a step may count on one that is left out."""
    wishes, today = plan.study.settings.plan, plan.appraisal.before
    heating = sum(step.appraisal.before.heating - step.appraisal.after.heating for step in steps)
    co2 = sum(step.appraisal.co2_saving for step in steps)
    goals = ((wishes.cut_heating, today.heating, heating), (wishes.cut_co2, today.co2, co2))
    return all(saved >= cut / 100 * whole for cut, whole, saved in goals if cut)
