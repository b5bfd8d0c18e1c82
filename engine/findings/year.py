"""The year in words and tables."""

from engine.findings.assumptions import item_warnings, price_warnings, typical_warnings, year_note
from engine.findings.bills import stores_or_pumps
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import appraisal_facts, no_verdict, payback_text, to_mend
from engine.ledger.appraisal import Appraisal, appraise, terms
from engine.ledger.bill import Bill, bill
from engine.ledger.prices import prices
from engine.model.labels import listed
from engine.model.settings import AVERAGE
from engine.model.study import Study
from engine.projects.plan.plan import builder_of, is_current, plan_from, plant_fingerprint, saved_plan
from engine.projects.plan.simple_tank import paying_tank
from engine.projects.tank_loop import TankLoop
from engine.projects.tank_search import COLDEST, HOTTEST
from engine.projects.timing import ThreeTargets, three_targets
from engine.projects.today import known_bill_today, usage_at_targets
from engine.projects.year_loads import StepLoads
from engine.units import (
    DIFFERENCE,
    FRACTION,
    HEAT,
    HOURS_A_YEAR,
    MONEY,
    STORED_HEAT,
    TEMPERATURE,
    VOLUME,
    YEARLY_HEAT,
    YEARLY_MONEY,
    Units,
)
from engine.year.periods import Period, Year

MOST_CHOICES = 60
_TRIFLE = 1e-4  # of a bill
_NO_CHANGE = 1e-9  # of the heating


def period_choices(year: Year, shown: Period) -> list[tuple[str, str]]:
    """Values of the `period` setting, with their labels. Of a long year, only the time on show is among them."""
    choices = [("", year.reference.label.capitalize())]
    if year.average:
        choices.append((AVERAGE, year.average.label.capitalize()))
    steps = set(year.first_steps if len(year) <= MOST_CHOICES else ()) | set(() if shown.step is None else [shown.step])
    return choices + [(year.step_key(step), year.step_label(step)) for step in sorted(steps)]


def yearly_targets(study: Study, units: Units) -> tuple[str, str]:
    """The least heating and cooling of the year, with no storage."""
    least = bill(usage_at_targets(study), prices(study))
    return units.text(least.heating, YEARLY_HEAT), units.text(least.cooling, YEARLY_HEAT)


def timing_summary(study: Study, year: Year, loop: TankLoop | None, units: Units) -> Summary:
    result = three_targets(study)
    least = units.text(result.no_storage.heating, YEARLY_HEAT)
    if not year.has_order:
        finding = (
            f"Over its {len(year)} operating cases the plant needs at least {least} of heating. "
            "Their order is not known, so no heat is stored between them."
        )
    elif not result.lost_heat:
        finding = (
            f"Timing costs nothing: the plant needs at least {least} of heating, and storage would not lower that."
        )
    else:
        lost = units.text(result.lost_heat, YEARLY_HEAT)
        finding = f"Timing costs {lost} of heating{_tank_clause(study, result, loop, units)}"
    bills = {
        "No storage": result.no_storage,
        "Daily storage": result.daily_storage,
        "Time average": result.time_average,
    }
    meanings = (
        "Each moment recovers only its own heat.",
        "Ideal stores move heat within each day.",
        "Ideal stores move heat through the whole year. No design can do better.",
    )
    facts = [
        Fact(name, each.heating, YEARLY_HEAT, text) for (name, each), text in zip(bills.items(), meanings, strict=True)
    ]
    facts.append(
        Fact("Cost of timing", result.cost_of_timing.appraisal.saving, YEARLY_MONEY, "The first bill less the last.")
    )
    headings = [
        Heading("Target"),
        Heading("Heating", YEARLY_HEAT),
        Heading("Cooling", YEARLY_HEAT),
        Heading("Bill", YEARLY_MONEY),
    ]
    rows: list[list[Cell]] = [[name, each.heating, each.cooling, each.running_cost] for name, each in bills.items()]
    table = Table("Three targets", headings, rows, year_note(study, units))
    finding = _with_installed_stores(study, finding, units)
    warnings = price_warnings(study, list(bills.values()), units)
    if not year.has_order:
        return Summary("Timing", finding, (), {"targets": _cases_table(study, year, units)}, warnings)
    return Summary("Timing", finding, facts, {"targets": table}, warnings)


def _with_installed_stores(study: Study, finding: str, units: Units) -> str:
    """The targets count no tank or heat pump, so what follows from them is not to be had on top of those."""
    if not (stores_or_pumps(study) and (today := known_bill_today(study))):
        return finding
    return (
        f"With its installed tanks and heat pumps, the plant needs {units.text(today.heating, YEARLY_HEAT)} of heating "
        f"today. The Plan says whether more would pay. Without them: {finding[0].lower()}{finding[1:]}"
    )


def _cases_table(study: Study, year: Year, units: Units) -> Table:
    usage = usage_at_targets(study)
    loads = zip(year.periods, usage.heating.sum(axis=1).tolist(), usage.cooling.sum(axis=1).tolist(), strict=True)
    headings = [
        Heading("Case"),
        Heading("Hours", HOURS_A_YEAR),
        Heading("Least heating", HEAT),
        Heading("Least cooling", HEAT),
    ]
    rows: list[list[Cell]] = [[period.label, period.hours, heating, cooling] for period, heating, cooling in loads]
    return Table("Operating cases", headings, rows, year_note(study, units))


def _tank_clause(study: Study, result: ThreeTargets, loop: TankLoop | None, units: Units) -> str:
    if not (loop and loop.recovered > 0):
        return ". No loop of water in an open tank wins any of it back."
    gain = loop.project.appraisal
    verdict = "" if gain.lacking else f", and {_repayment(gain, units)}"
    won = f"wins back {_share_won(result, loop, units)} of it{verdict}"
    return f"; a loop with a {units.text(loop.volume, VOLUME)} tank {won}.{_tank_to_buy(study, loop, units)}"


def _repayment(gain: Appraisal, units: Units) -> str:
    is_slow = not gain.pays and gain.saving > 0
    return payback_text(gain, units) + (", too slowly to earn its interest" if is_slow else "")


def _tank_to_buy(study: Study, loop: TankLoop, units: Units) -> str:
    """The loop here is judged against the targets, and needs an exchanger on each side. What to buy is the Plan's."""
    gain, saved = loop.project.appraisal, saved_plan(study)
    if gain.lacking or study.settings.process or stores_or_pumps(study):
        return ""
    if saved and is_current(study, saved):
        steps = [step for step in plan_from(study, saved).steps if step.purchase.kind == "tanks"]
        if len(steps) != 1:
            return f" For today's plant, the Plan buys {len(steps) or 'no'} tanks."
        payback = payback_text(steps[0].appraisal, units)
        return f" For today's plant, the Plan buys “{steps[0].project.title}”, which {payback}."
    if not gain.pays and paying_tank(study):
        return " On today's plant a simpler tank pays: open the Plan to find the best."
    return " The Plan may find a better one for today's plant." if gain.pays else ""


def _share_won(result: ThreeTargets, loop: TankLoop, units: Units) -> str:
    return units.text(round(min(loop.recovered / result.lost_heat, 1.0), 2), FRACTION) if result.lost_heat else "none"


def shift_text(before: Study, after: Study, name: str, hours: float, units: Units) -> str:
    """What moving a stream in time is worth at the targets."""
    old, new = (bill(usage_at_targets(study), prices(study)) for study in (before, after))
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    time = " ".join(filter(None, (f"{whole} h" if whole else "", f"{minutes} min" if minutes else "")))
    start = f"“{name}” now starts {time} {'later' if hours > 0 else 'earlier'}."
    heat, money = old.heating - new.heating, old.running_cost - new.running_cost
    if abs(heat) <= _NO_CHANGE * old.heating:
        return f"{start} The least heating stays as it was.{_change_today(before, after, units)}"
    return (
        f"{start} At the targets, heating {'falls' if heat > 0 else 'rises'} by {units.text(abs(heat), YEARLY_HEAT)}, "
        f"and the bill {'falls' if money > 0 else 'rises'} by {units.text(abs(money), YEARLY_MONEY)}."
        f"{_change_today(before, after, units)}"
    )


def _change_today(before: Study, after: Study, units: Units) -> str:
    """And with the equipment of the plan, if there is one. A new search would take too long for a notice."""
    old, new = known_bill_today(before), known_bill_today(after)
    if old is None or new is None:
        return ""

    def change(old: Bill, new: Bill) -> str:
        saving = appraise(old, new, (), terms(before)).saving
        if abs(saving) < _TRIFLE * abs(old.running_cost) or not saving:
            return "does not change"
        return f"{'falls' if saving > 0 else 'rises'} by {units.text(abs(saving), YEARLY_MONEY)}"

    text = f" Today's bill {change(old, new)}."
    saved = saved_plan(before)
    if saved and saved.purchases and saved.plant == plant_fingerprint(before):
        built = [builder_of(study).steps(saved.purchases) for study in (before, after)]
        if all(built):
            planned = change(*(steps[-1].appraisal.after for steps in built))
            text += f" The bill with the equipment planned so far {planned}. Open Plan to fit it to the new timing."
    return text


def loads_summary(today: StepLoads, least: StepLoads, units: Units) -> Summary:
    year, peak = today.year, int(today.heating.argmax())
    hours = float(year.steps.hours[today.heating > today.heating[peak] / 2].sum())
    finding = (
        f"Today's heating peaks at {units.text(float(today.heating[peak]), HEAT)} ({year.step_label(peak)}), "
        f"and is above half of that for {units.text(hours, HOURS_A_YEAR)}. "
        f"At the targets it would peak at {units.text(float(least.heating.max()), HEAT)}."
    )
    return Summary("Loads over the year", finding if today.heating.any() else "The plant needs no heating today.")


def tank_summary(study: Study, loop: TankLoop, units: Units) -> Summary:
    water, gain = loop.water, loop.project.appraisal
    if not loop.recovered > 0:
        return Summary("Tanks", "With no volume, the loop carries no heat from one time to another.")
    (sinks, sources), span = (
        loop.partners,
        f"{units.number(water.cold, TEMPERATURE)} and {units.text(water.hot, TEMPERATURE)}",
    )
    verdict = no_verdict(study, gain, units) or f"It {_repayment(gain, units)}."
    finding = (
        f"{units.text(loop.volume, VOLUME)} of water between {span} carry {units.text(loop.recovered, YEARLY_HEAT)}, "
        f"chiefly from {listed(sources, 3)} to {listed(sinks, 3)}: "
        f"{_share_won(three_targets(water.study), loop, units)} of what timing costs. {verdict}"
    )
    finding = _with_installed_stores(study, finding + _tank_to_buy(study, loop, units), units)
    facts = appraisal_facts(gain, "the targets with no storage")
    rows: list[list[Cell]] = [
        [item.name, units.text(item.size, item.quantity), item.cost] for item in loop.project.items
    ]
    note = f"The tank holds {units.text(loop.capacity, STORED_HEAT)}. "
    note += f"Each exchanger keeps {units.text(study.dt_min, DIFFERENCE)} from the water, and is sized for its peak."
    table = Table("What to buy", [Heading("Item"), Heading("Size"), Heading("Installed", MONEY)], rows, note)
    warnings = [
        *_water_warnings(loop, units),
        *typical_warnings(water.study, "The temperatures and the best volume are chosen", units),
        *item_warnings(study, loop.project.items, units),
        *price_warnings(study, [gain.before, gain.after], units),
    ]
    return Summary("Tanks", finding, facts, {"items": table}, list(dict.fromkeys(warnings)), to_mend(study, gain))


def _water_warnings(loop: TankLoop, units: Units) -> list[str]:
    found = []
    if loop.water.hot > HOTTEST:
        found.append(f"At {units.text(loop.water.hot, TEMPERATURE)} the tank is a pressure vessel, which costs more.")
    if loop.water.cold < COLDEST:
        found.append(f"At {units.text(loop.water.cold, TEMPERATURE)} the loop needs antifreeze, which holds less heat.")
    return found
