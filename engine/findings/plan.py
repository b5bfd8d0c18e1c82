"""A plan for the manager: one sentence, the steps, and what qualifies them."""

import math
from collections.abc import Iterator

from engine.findings.bills import ON_TARGET
from engine.findings.plan_basis import basis, guesses, plan_warnings
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import (
    NPV_HELP,
    appraisal_facts,
    no_verdict,
    payback_text,
    payback_value,
    to_mend,
    today_fact,
)
from engine.ledger.appraisal import Appraisal
from engine.model.labels import listed
from engine.model.plan import STEP_KINDS
from engine.projects.plan.plan import MET, Plan, assembled, builder_of, is_current
from engine.projects.plan.risks import CHEAPER_ENERGY, DEARER_EQUIPMENT, risk_of
from engine.projects.today import has_installed, reaching_the_targets
from engine.units import (
    MONEY,
    YEARLY_CO2,
    YEARLY_MONEY,
    YEARS,
    Units,
)

HEADINGS = (
    Heading("Step"),
    Heading("Investment", MONEY),
    Heading("Saving", YEARLY_MONEY, "The bill before this step, less the bill after it."),
    Heading("Payback", YEARS),
    Heading("NPV", MONEY, NPV_HELP),
    Heading("CO2 saved", YEARLY_CO2),
    Heading("Bill after", YEARLY_MONEY),
)
CUT_SHORT = "The search has not finished, so a better plan may exist."
NO_RECOVERY = "That is against a plant with no recovery: no exchangers are listed."
_NUMBERS = ("One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
_NOTICEABLE, _ROUNDING = 0.005, 1e-4  # of an NPV
_CLEARLY_LESS = 0.97  # of an investment
_MUCH_LEFT = 0.25  # of a budget


def plan_summary(plan: Plan, units: Units) -> Summary:
    gain, study = plan.appraisal, plan.study
    facts = [today_fact(gain.before)]
    if plan.steps:
        worth = appraisal_facts(gain, "today")
        facts.append(Fact("Bill after", gain.after.running_cost, YEARLY_MONEY, "With every step taken."))
        facts += [worth.investment, worth.payback, worth.npv, worth.co2]
    finding = no_verdict(study, gain, units, "What pays") or plan_sentence(plan, units)
    tables = {"steps": steps_table(plan, units)} if plan.steps else {}
    return Summary(
        "The plan", finding, facts, tables, list(dict.fromkeys(plan_warnings(plan, units))), to_mend(study, gain)
    )


def plan_sentence(plan: Plan, units: Units) -> str:
    if not plan.steps:
        today = units.text(plan.appraisal.before.running_cost, YEARLY_MONEY)
        return " ".join(filter(None, (f"Today's bill is {today}.", _why_nothing(plan, units), goal_text(plan, units))))
    gain, count = plan.appraisal, len(plan.steps)
    ending, steps = ("s", "step") if count == 1 else ("", "steps")
    number = _NUMBERS[count - 1] if count <= len(_NUMBERS) else count
    before, after = gain.before.running_cost, gain.after.running_cost
    change = f"{'cut' if after <= before else 'raise'}{ending} the bill from {units.number(before, YEARLY_MONEY)}"
    change += f" to {units.text(after, YEARLY_MONEY)}"
    if gain.before.co2 > 0 and (cut := round(100 * gain.co2_saving / gain.before.co2)):
        verb = "" if (cut > 0) == (after <= before) else f"{'cut' if cut > 0 else 'raise'}{ending} "
        change += f" and {verb}CO2 by {abs(cut)} %"
    sentence = f"{number} {steps} cost{ending} {units.text(gain.investment, MONEY)}, {change}, and "
    sentence += f"{payback_text(gain, units, is_plural=count > 1)}."
    baseline = "" if has_installed(plan.study) else NO_RECOVERY
    return " ".join(filter(None, (sentence, baseline, goal_text(plan, units), _unspent(plan, units))))


def goal_text(plan: Plan, units: Units) -> str:
    wishes, gain, found = plan.study.settings.plan, plan.appraisal, []
    goals = (
        ("heating", wishes.cut_heating, gain.before.heating, gain.after.heating),
        ("CO2", wishes.cut_co2, gain.before.co2, gain.after.co2),
    )
    within = "" if wishes.budget is None else " within the budget"
    for name, goal, before, after in goals:
        if goal and before > 0:
            cut = 100 * (1 - after / before)
            if cut >= goal - 100 * MET:
                found.append(f"The goal of {goal:g} % less {name} is met, at {cut:.1f} %.")
            else:
                found.append(f"The goal of {goal:g} % less {name} is not met: the most found{within} is {cut:.1f} %.")
    if found and is_current(plan.study, plan.saved):
        found += _price_of_goals(plan, units)
    return " ".join([*found, *_met_early(plan, units)])


def _price_of_goals(plan: Plan, units: Units) -> Iterator[str]:
    greatest = plan.saved.greatest_npv
    given_up = greatest - (plan.appraisal.npv or 0.0)
    if given_up > _NOTICEABLE * greatest:
        yield f"Without the goal, the NPV would be {units.text(given_up, MONEY)} higher."
    elif plan.meets_goals and abs(given_up) < _ROUNDING * greatest and not plan.saved.is_cut_short:
        yield "This is also the plan that pays best."


def _unspent(plan: Plan, units: Units) -> str:
    budget = plan.study.settings.plan.budget
    if budget is None or plan.saved.is_cut_short or not is_current(plan.study, plan.saved):
        return ""
    left = budget - plan.appraisal.investment
    if left <= _MUCH_LEFT * budget:
        return ""
    return f"No further step was found for the {units.text(left, MONEY)} left of the budget."


def _met_early(plan: Plan, units: Units) -> list[str]:
    """The price of a goal is not that of the further steps, which are there because they pay."""
    study = plan.study
    if not (study.settings.plan.has_goal and plan.meets_goals):
        return []
    firsts = (plan.first(count) for count in range(1, len(plan.steps)))
    first = next((each for each in firsts if each.meets_goals), plan)
    other = assembled(study, builder_of(study), plan.saved.enough if is_current(study, plan.saved) else ())
    if other.meets_goals and 0 < (least := other.appraisal.investment) < _CLEARLY_LESS * first.appraisal.investment:
        digit = 10 ** (math.floor(math.log10(least)) - 2)
        return [f"A budget of {units.text(math.ceil(least / digit) * digit, MONEY)} is enough for the goal."]
    if first is plan:
        return []
    steps = "Step 1 alone reaches" if len(first.steps) == 1 else f"Steps 1 to {len(first.steps)} reach"
    return [f"{steps} it, for {units.text(first.appraisal.investment, MONEY)}."]


def _why_nothing(plan: Plan, units: Units) -> str:
    wishes, objections = plan.study.settings.plan, {why for _, why in plan.passed_over}
    within = ""
    if wishes.budget is not None:
        within += " within the budget"
    if wishes.max_payback is not None:
        within += " within the longest payback"
    if len(wishes.kinds) < len(STEP_KINDS):
        within += " of the kinds allowed"
    if wishes.struck.strip() or "struck" in objections:
        within += " that is not struck"
    verdict = f"No step{within} earns back its investment and interest at these prices."
    if nearest := min(plan.saved.rejected, key=lambda each: each.years_to_repay, default=None):
        years = units.text(nearest.years_to_repay, YEARS)
        return f"{verdict} The nearest is “{nearest.title}”, which would pay back in {years}."
    bound = reaching_the_targets(plan.today.study).appraisal
    is_on_target = bound.saving <= ON_TARGET * abs(bound.before.running_cost)
    return f"{verdict} The plant is at its energy targets." if is_on_target else verdict


def _figures(gain: Appraisal) -> list[Cell]:
    return [gain.investment, gain.saving, payback_value(gain), gain.npv, gain.co2_saving, gain.after.running_cost]


def numbered(plan: Plan) -> list[str]:
    return [f"{number}. {step.project.title}" for number, step in enumerate(plan.steps, 1)]


def steps_table(plan: Plan, units: Units) -> Table:
    rows = [[title, *_figures(step.appraisal)] for title, step in zip(numbered(plan), plan.steps, strict=True)]
    total = [["The whole plan", *_figures(plan.appraisal)]] if len(rows) > 1 else []
    marked = [len(rows)] if total else []
    note = " ".join((sureness(plan, units), basis(plan, units), *guesses(plan))).strip()
    return Table("What to buy, in order", HEADINGS, [*rows, *total], note, marked)


def sureness(plan: Plan, units: Units) -> str:
    """In a sentence or two."""
    worst = risk_of(plan.project).both
    if worst is None or not plan.steps:
        return ""
    losing = [str(number) for number, step in enumerate(plan.steps, 1) if (risk_of(step.project).both or 0.0) < 0]
    case = f"With energy {100 * CHEAPER_ENERGY:.0f} % cheaper and equipment {100 * DEARER_EQUIPMENT:.0f} % dearer"
    steps = "every step would still pay"
    if losing:
        steps = f"{'step' if len(losing) == 1 else 'steps'} {listed(losing)} would not pay"
    return f"{case}, the NPV would be {units.text(worst, MONEY)}, and {steps}."
