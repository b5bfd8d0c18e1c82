"""What a plan rests on: its prices, its guesses and its warnings."""

from collections.abc import Iterator

import numpy as np

from engine.findings.assumptions import (
    chilling_warnings,
    film_warnings,
    gas_warnings,
    item_warnings,
    price_warnings,
    slip_warnings,
    terms_note,
)
from engine.findings.bills import NONE_LISTED, guessed_duties, meter_warnings, seldom_together
from engine.findings.summary import counted
from engine.findings.venting import venting_warnings
from engine.ledger.catalogue import SMALLEST_PRICED
from engine.ledger.currency import converted
from engine.ledger.meters import general_tariffs
from engine.model.labels import NamedStream, listed, named_streams
from engine.model.study import Study
from engine.networks.installed import installed_network
from engine.projects.plan.dispatch import RETUNING
from engine.projects.plan.exchangers import MOST_STREAMS
from engine.projects.plan.hygiene import at_one_wall, unclean_pairs
from engine.projects.plan.plan import Plan
from engine.projects.quotable import quote_problems
from engine.projects.today import has_installed
from engine.properties.one_line import lost_masses
from engine.units import (
    DIFFERENCE,
    ELECTRICITY_PRICE,
    FRACTION,
    HEAT,
    HEAT_PRICE,
    HOURS_A_YEAR,
    LENGTH,
    METRIC,
    YEARLY_HEAT,
    Quantity,
    Units,
)
from engine.year.periods import year_of

_AT_DT_MIN = 0.05  # K
_MORE = 1.02


def _has_unpriced_heat_pump(plan: Plan) -> bool:
    items = plan.project.items
    return any(item.law == "heat_pump" and item.source == "default" and item.size < SMALLEST_PRICED for item in items)


def guesses(plan: Plan) -> Iterator[str]:
    """For whoever does not read the warnings."""
    if any(item.cost and item.source == "default" for item in plan.project.items):
        yield "Equipment without a quote is at catalogue prices, good to about ±40 %."
    if _has_unpriced_heat_pump(plan):
        yield "A heat pump is smaller than any in the catalogue, so its price is only a guess."
    if plan.appraisal.before.has_defaults or plan.appraisal.after.has_defaults:
        yield "Some running costs are at default prices."
    yield from food_at_risk(plan)
    if held_back(plan, METRIC):
        yield "That ΔTmin is the default, and a smaller one would recover more."
    if unequal_flows(plan.today.study):
        yield "The typed flows may understate the saving: see the warnings."
    if more_chilling(plan, METRIC):
        yield "The plant then needs more chilling."
    if guessed_duties(plan.today.study):
        yield "The duty of an installed exchanger is a guess."
    if plan.project.items and film_warnings(plan.today.study, METRIC):
        yield "Some areas rest on a default film coefficient."


def unsettled(plan: Plan) -> str:
    """The doubts that can turn a plan round, in a line for whoever signs it."""
    study, today = plan.today.study, [plan.appraisal.before]
    doubts = {
        "a price is almost nothing": slip_warnings(study, METRIC),
        "chilling is priced as tower water": chilling_warnings(today, METRIC),
        "an exhaust or effluent is billed for cooling": venting_warnings(study, today),
        "a gas may be sized as a liquid": plan.project.items and gas_warnings(study),
        "an installed exchanger is mostly idle": seldom_together(study, METRIC),
        "a dirty stream meets a food at one wall": food_at_risk(plan),
    }
    found = [words for words, warnings in doubts.items() if warnings]
    return f"Check before you sign: {'; '.join(found)}." if found else ""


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


def more_chilling(plan: Plan, units: Units) -> list[str]:
    """Warming a regenerator's cold side elsewhere leaves its hot side warmer."""
    bills = (plan.appraisal.before, plan.appraisal.after)
    before, after = (sum(line.energy for line in each.lines if line.meter.is_chilling) for each in bills)
    if after <= _MORE * before:
        return []
    change = f"from {units.number(before, YEARLY_HEAT)} to {units.text(after, YEARLY_HEAT)}"
    return [f"The plan raises chilling {change}. A larger chiller is not priced."]


def unequal_flows(study: Study) -> list[str]:
    names = [lost.hot.name or f"row {lost.hot.row}" for lost in lost_masses(study)]
    if not names:
        return []
    return [
        f"A hot volume holds less, so {listed(names, 3)} {'has' if len(names) == 1 else 'have'} less mass on the way "
        "down than on the way up. If it is the same fluid, that understates recovery."
    ]


def food_at_risk(plan: Plan) -> list[str]:
    """A pinned step is the user's own choice."""
    joined = {pair for step in plan.steps if not step.purchase.pinned for pair in at_one_wall(step.purchase)}
    pairs = [f"{hot} heats {cold}" for hot, cold in unclean_pairs(plan.study) if (hot, cold) in joined]
    if not pairs:
        return []
    return [f"{listed(pairs, 2)} through one wall, so a leak could spoil food. A double wall is not priced."]


def _repeated_batches(study: Study) -> list[str]:
    """Rows that differ only in their names and times."""
    if not (year := year_of(study)).has_order:
        return []
    alike: dict[tuple[object, ...], list[NamedStream]] = {}
    for each in named_streams(study.stream_table):
        row, peak = study.streams[each.rows[0]], float(year.duties(each.rows).max())
        alike.setdefault((row.process, row.supply, row.target, round(peak, 3)), []).append(each)
    for group in (group for group in alike.values() if len(group) > 1):
        if np.sum([year.duties(each.rows) > 0 for each in group], axis=0).max() == 1:
            return [
                f"{listed([each.label for each in group], 3)} look like batches of one stream, but cannot share an "
                "exchanger as separate rows. If they are, keep one row and fill in Batches and Every."
            ]
    return []


def _are_apart(study: Study) -> bool:
    return len(study.stream_table.process_names) > 1 and not study.settings.plan.across_processes


def kept_apart(study: Study, units: Units) -> list[str]:
    """Where nobody has said that the processes lie apart. They may be mere headings of a pasted table."""
    if not (_are_apart(study) and study.settings.is_default("plan.pipe_length")):
        return []
    names, length = listed(study.stream_table.process_names, 3), units.text(study.settings.plan.pipe_length, LENGTH)
    return [f"{names} are taken to lie {length} apart, so only a loop with its own pipes may join them."]


def basis(plan: Plan, units: Units) -> str:
    """For the page that a manager signs."""
    study, today = plan.today.study, plan.appraisal.before
    parts = [f"ΔTmin {units.text(study.dt_min, DIFFERENCE)}", units.text(year_of(study).running_hours, HOURS_A_YEAR)]
    if today.mean_heat_price is not None:
        bought = "fuel" if _buys_only_fuel(study) else "fuel or heat"
        parts.append(f"{bought} at {_price(today.mean_heat_price, HEAT_PRICE, units)}")
    if today.purchased_power or plan.appraisal.after.purchased_power:
        power = general_tariffs(converted(study.settings.economics))["electricity"].day
        parts.append(f"electricity at {_price(power, ELECTRICITY_PRICE, units)}")
    economics = study.settings.economics
    if _buys_only_fuel(study):
        parts.append(f"a boiler efficiency of {units.text(economics.boiler_efficiency, FRACTION)}")
    if cop := economics.chiller_cop:
        parts.append(f"a chiller COP of {cop:g}")
    if _are_apart(plan.study):
        length = units.text(plan.study.settings.plan.pipe_length, LENGTH)
        parts.append(f"processes that lie {length} apart, with no new exchanger between them")
    return f"It rests on {listed(parts, len(parts))}. {terms_note(study, units)}"


def _buys_only_fuel(study: Study) -> bool:
    has_own_terms = any(row.efficiency or row.has_price for row in study.utilities)
    return study.settings.economics.is_typed("fuel_price") and not has_own_terms


def _price(price: float, quantity: Quantity, units: Units) -> str:
    return f"{units.number(price, quantity)} {units.currency} {units.label(quantity)}"


def plan_warnings(plan: Plan, units: Units) -> Iterator[str]:
    study, gain = plan.today.study, plan.appraisal
    yield from map(str, quote_problems(plan.study, plan.project.items))
    yield from meter_warnings(study, gain.before, units)
    if not has_installed(study):
        yield NONE_LISTED
    yield from seldom_together(study, units)
    yield from guessed_duties(study)
    if plan.steps:
        yield from held_back(plan, units)
        yield from food_at_risk(plan)
        yield from more_chilling(plan, units)
        yield from _repeated_batches(study)
    yield from unequal_flows(study)
    yield from kept_apart(plan.study, units)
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
