"""A plan for the manager: one sentence, the steps, and what qualifies them."""

from collections.abc import Iterator
from dataclasses import replace

from engine.findings.assumptions import chilling_warnings, film_warnings, item_warnings, price_warnings, terms_note
from engine.findings.bills import NONE_LISTED, ON_TARGET, guessed_duties, meter_warnings
from engine.findings.summary import Cell, Fact, Heading, Summary, Table, counted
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
from engine.ledger.catalogue import SMALLEST_PRICED
from engine.ledger.currency import converted
from engine.ledger.meters import general_tariffs
from engine.model.labels import listed
from engine.model.plan import STEP_KINDS
from engine.networks.installed import installed_network
from engine.projects.plan.dispatch import RETUNING
from engine.projects.plan.exchangers import MOST_STREAMS
from engine.projects.plan.plan import MET, Plan, is_current
from engine.projects.plan.risks import CHEAPER_ENERGY, DEARER_EQUIPMENT, risk_of
from engine.projects.quotable import quote_problems
from engine.projects.today import has_installed, reaching_the_targets
from engine.units import (
    DIFFERENCE,
    ELECTRICITY_PRICE,
    FRACTION,
    HEAT,
    HEAT_PRICE,
    HOURS_A_YEAR,
    METRIC,
    MONEY,
    YEARLY_CO2,
    YEARLY_MONEY,
    YEARS,
    Quantity,
    Units,
)
from engine.year.periods import year_of

HEADINGS = (
    Heading("Step"),
    Heading("Investment", MONEY),
    Heading("Saving", YEARLY_MONEY, "The bill before this step, less the bill after it."),
    Heading("Payback", YEARS),
    Heading("NPV", MONEY, NPV_HELP),
    Heading("CO2 saved", YEARLY_CO2),
    Heading("Bill after", YEARLY_MONEY),
)
CUT_SHORT = "The search was cut short, so a better plan may exist."
NO_RECOVERY = "That is against a plant with no recovery: no exchangers are listed."
_NUMBERS = ("One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
_AT_DT_MIN = 0.05  # K
_NOTICEABLE, _ROUNDING = 0.005, 1e-4  # of an NPV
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
        "The plan", finding, facts, tables, list(dict.fromkeys(_warnings(plan, units))), to_mend(study, gain)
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
    return " ".join(filter(None, (sentence, goal_text(plan, units), _unspent(plan, units), baseline)))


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
    found += _met_early(plan, units)
    if found and is_current(plan.study, plan.saved):
        found += _price_of_goals(plan, units)
    return " ".join(found)


def _price_of_goals(plan: Plan, units: Units) -> Iterator[str]:
    greatest = plan.saved.greatest_npv
    given_up = greatest - (plan.appraisal.npv or 0.0)
    if given_up > _NOTICEABLE * greatest:
        yield f"Without the goal, the NPV would be {units.text(given_up, MONEY)} higher."
    elif plan.meets_goals and abs(given_up) < _ROUNDING * greatest and not plan.saved.is_cut_short:
        yield "The goal costs nothing extra: this is also the plan that pays best."


def _unspent(plan: Plan, units: Units) -> str:
    budget = plan.study.settings.plan.budget
    if budget is None or plan.saved.is_cut_short or not is_current(plan.study, plan.saved):
        return ""
    left = budget - plan.appraisal.investment
    if left <= _MUCH_LEFT * budget:
        return ""
    return f"No further step was found for the {units.text(left, MONEY)} left of the budget."


def _met_early(plan: Plan, units: Units) -> list[str]:
    """The price of a goal is not that of the steps which follow it because they pay."""
    if not (plan.study.settings.plan.has_goal and plan.meets_goals):
        return []
    for count in range(1, len(plan.steps)):
        if (first := replace(plan, steps=plan.steps[:count])).meets_goals:
            steps = "Step 1 alone reaches" if count == 1 else f"Steps 1 to {count} reach"
            return [f"{steps} it, for {units.text(first.appraisal.investment, MONEY)}."]
    return []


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
    note = " ".join((sureness(plan, units), basis(plan, units), *_guesses(plan))).strip()
    return Table("What to buy, in order", HEADINGS, [*rows, *total], note, marked)


def _has_unpriced_heat_pump(plan: Plan) -> bool:
    items = plan.project.items
    return any(item.law == "heat_pump" and item.source == "default" and item.size < SMALLEST_PRICED for item in items)


def _guesses(plan: Plan) -> Iterator[str]:
    """For whoever does not read the warnings."""
    if any(item.cost and item.source == "default" for item in plan.project.items):
        yield "Equipment without a quote is at catalogue prices, good to about ±40 %."
    if _has_unpriced_heat_pump(plan):
        yield "A heat pump is smaller than any in the catalogue, so its price is only a guess."
    if plan.appraisal.before.has_defaults or plan.appraisal.after.has_defaults:
        yield "Some running costs are at default prices."
    if held_back(plan, METRIC):
        yield "That ΔTmin is the default, and a smaller one would recover more."
    if guessed_duties(plan.today.study):
        yield "The duty of an installed exchanger is a guess."
    if chilling_warnings([plan.appraisal.before], METRIC):
        yield "Chilling is priced as tower water, which is too cheap."
    if plan.project.items and film_warnings(plan.today.study, METRIC):
        yield "Some areas rest on a default film coefficient."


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


def held_back(plan: Plan, units: Units) -> list[str]:
    """Where a ΔTmin that nobody has chosen limits what the plan's exchangers pass."""
    study = plan.after.study
    if not study.settings.is_default("dt_min"):
        return []
    matches = installed_network(study).matches
    held = [each for each in matches if each.slices and abs(each.slices.approach - study.dt_min) < _AT_DT_MIN]
    if not held:
        return []
    guessed = " Type the installed exchangers' duties first, or today's bill moves with ΔTmin too."
    return [
        f"The default ΔTmin of {units.text(study.dt_min, DIFFERENCE)} holds back {counted(len(held), 'exchanger')}. "
        f"Plates between clean liquids can come closer.{guessed if guessed_duties(plan.today.study) else ''}"
    ]


def basis(plan: Plan, units: Units) -> str:
    """For the page that a manager signs."""
    study, today = plan.today.study, plan.appraisal.before
    parts = [f"ΔTmin {units.text(study.dt_min, DIFFERENCE)}", units.text(year_of(study).running_hours, HOURS_A_YEAR)]
    if today.mean_heat_price is not None:
        parts.append(f"fuel or heat at {_price(today.mean_heat_price, HEAT_PRICE, units)}")
    if today.purchased_power or plan.appraisal.after.purchased_power:
        power = general_tariffs(converted(study.settings.economics))["electricity"].day
        parts.append(f"electricity at {_price(power, ELECTRICITY_PRICE, units)}")
    economics = study.settings.economics
    if economics.is_typed("fuel_price") and not any(row.efficiency or row.has_price for row in study.utilities):
        parts.append(f"a boiler efficiency of {units.text(economics.boiler_efficiency, FRACTION)}")
    if cop := economics.chiller_cop:
        parts.append(f"a chiller COP of {cop:g}")
    return f"It rests on {listed(parts)}. {terms_note(study, units)}"


def _price(price: float, quantity: Quantity, units: Units) -> str:
    return f"{units.number(price, quantity)} {units.currency} {units.label(quantity)}"


def _warnings(plan: Plan, units: Units) -> Iterator[str]:
    study, gain = plan.today.study, plan.appraisal
    yield from map(str, quote_problems(plan.study, plan.project.items))
    yield from meter_warnings(study, gain.before, units)
    if not has_installed(study):
        yield NONE_LISTED
    yield from guessed_duties(study)
    if plan.steps:
        yield from held_back(plan, units)
    if study.settings.economics.new_plant:
        yield "The plan judges a retrofit. It gives no credit for the smaller boiler or chiller of a new build."
    if plan.saved.left_out:
        yield (
            f"This plant is large, so new exchangers were sought among its {MOST_STREAMS} largest streams. "
            f"{counted(plan.saved.left_out, 'smaller stream')} may hold further savings."
        )
    if any(step.project.title == RETUNING for step in plan.steps):
        yield (
            f"“{RETUNING}” rests on the areas and film coefficients as typed: by those, the exchangers could pass "
            "other duties than they do. Look for a bypass, or for fouling."
        )
    if any(step.purchase.kind == "measures" for step in plan.steps):
        yield "A measure spares what was typed for it. If it also changes a stream, try that as a scenario."
    if any(step.purchase.kind == "heat-pumps" for step in plan.steps):
        yield (
            "A heat pump's COP is the Lorenz estimate, for a machine that suits its streams' glides, and is the same "
            "all year. The Heat pump tab starts from the lower Carnot estimate. Ask the supplier."
        )
    if _has_unpriced_heat_pump(plan):
        yield f"The catalogue has no heat pump below {units.text(SMALLEST_PRICED, HEAT)}, so that price is a guess."
    yield from price_warnings(study, [gain.before, gain.after], units)
    if plan.project.items:
        yield from film_warnings(study, units)
    yield from item_warnings(study, plan.project.items, units)
