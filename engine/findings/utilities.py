"""Utility loads and purchased energy, in words and tables."""

import math

from engine.findings.assumptions import price_warnings, year_note
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.targets import schedule_warnings
from engine.findings.verdicts import today_fact
from engine.ledger.bill import Bill, bill
from engine.ledger.meters import ideal_names
from engine.ledger.prices import prices
from engine.model.labels import listed
from engine.model.stream import SAME_LEVEL
from engine.model.study import Study
from engine.pinch.balanced_curves import UtilityPlacement
from engine.pinch.curve import Curve
from engine.pinch.utility_loads import Levels, Loads
from engine.projects.today import known_bill_today, usage_at_targets
from engine.units import HEAT, POWER, TEMPERATURE, YEARLY_CO2, YEARLY_HEAT, YEARLY_MONEY, Units


def shortfalls(loads: Loads, sink: Curve, source: Curve, study: Study, units: Units) -> list[str]:
    """What the listed utilities cannot do, and the temperature of one that could."""
    found, share = [], study.dt_min / 2
    if study.utilities and loads.unmet_heating:
        needed = units.text(float(sink.temperature_at(sink.duty, "below")) + share, TEMPERATURE)
        found.append(
            f"{units.text(loads.unmet_heating, HEAT)} of heating is unmet: it needs a utility at {needed} or hotter. "
            "It is charged at the general heating price."
        )
    if study.utilities and loads.unmet_cooling:
        needed = units.text(-float(source.flipped().temperature_at(source.duty, "below")) - share, TEMPERATURE)
        found.append(
            f"{units.text(loads.unmet_cooling, HEAT)} of cooling is unmet: it needs a utility at {needed} or colder. "
            "It is charged at the general cooling price."
        )
    return found


def _why_idle(result: UtilityPlacement, index: int, units: Units) -> tuple[str, str]:
    """A few words for the table, and a sentence where the glide is to blame."""
    table, (sink, source) = result.levels, result.demands
    reasons = []
    for able, demand, sign in ((table.heats, sink, 1), (table.cools, source.flipped(), -1)):
        if not (able[index] and demand.duty):
            continue
        near, far = sorted((sign * float(table.low[index]), sign * float(table.high[index])))
        useful_from = float(demand.temperature_at(0.0, "above")) + float(table.contribution[index])
        if near < useful_from - SAME_LEVEL < far - 2 * SAME_LEVEL:
            works = f"{units.text(sign * useful_from, TEMPERATURE)} or {'hotter' if sign > 0 else 'colder'}"
            sentence = (
                f"{table.names[index]} carries nothing, because its glide crosses the pinch. Return it at {works}."
            )
            return "glide crosses the pinch", sentence
        reasons.append("not needed" if far > useful_from + SAME_LEVEL else f"too {'cold' if sign > 0 else 'hot'}")
    return (reasons[0] if len(reasons) == 1 else "not needed"), ""


def temperatures(table: Levels, index: int, units: Units) -> str:
    """From supply to target. A main is shown as it is used."""
    low, high = (units.number(end[index], TEMPERATURE) for end in (table.low, table.high))
    ends = (high, low) if table.heats[index] else (low, high)
    return " → ".join(dict.fromkeys(ends))


def utility_table(result: UtilityPlacement, year: Bill, units: Units) -> Table:
    table, loads = result.levels, result.loads

    def yearly(name: str) -> tuple[float, float, float]:
        lines = [
            line for line in year.lines if line.meter.name == name and line.meter.service in ("heating", "cooling")
        ]
        return sum(line.energy for line in lines), sum(line.cost for line in lines), sum(line.co2 for line in lines)

    rows: list[list[Cell]] = []
    for index, name in enumerate(table.names):
        heating, cooling = float(loads.heating[index]), float(loads.cooling[index])
        remark = "" if heating or cooling else _why_idle(result, index, units)[0]
        if cooling and table.heats[index]:
            remark = "raised, for a credit" if table.useful[index] else "raised, with no credit"
        rows.append([name, temperatures(table, index, units), heating or None, cooling or None, *yearly(name), remark])
    names = ideal_names(bool(len(table)))
    for name, heating, cooling in (
        (names.heating, loads.unmet_heating, 0.0),
        (names.cooling, 0.0, loads.unmet_cooling - loads.chilling),
        (names.chilling, 0.0, loads.chilling),
    ):
        if heating or cooling or any(yearly(name)):
            rows.append([name, "any", heating or None, cooling or None, *yearly(name), ""])
    if year.co2_cost:
        rows.append(["CO2 price", "", None, None, None, year.co2_cost, None, ""])
    rows.append(["Total", "", loads.hot_utility, loads.cold_utility, None, year.running_cost, year.co2, ""])
    headings = [
        Heading("Utility"),
        Heading(units.heading("Temperature", TEMPERATURE)),
        Heading("Heating", HEAT),
        Heading("Cooling", HEAT, "For a main, the heat raised into it."),
        Heading("Heat", YEARLY_HEAT),
        Heading("Cost", YEARLY_MONEY, "A credit is negative."),
        Heading("CO2", YEARLY_CO2),
        Heading("Remark"),
    ]
    note = year_note(result.study, units)
    if not math.isclose(year.mean(year.heating), loads.hot_utility, rel_tol=1e-6):
        note += " Purchased heat, purchased power and net use are means over the operating time."
    if pinches := [units.number(level, TEMPERATURE) for level in result.utility_pinches]:
        note += f" A utility pinch lies at {listed(pinches)} {units.label(TEMPERATURE)} shifted."
    return Table("Utilities at the targets", headings, rows, note, [len(rows) - 1])


def purchased(year: Bill) -> list[Fact]:
    mean = "A mean over the operating time."
    return [
        Fact("Purchased heat", year.mean(year.purchased_heat), HEAT, f"Heating ÷ boiler efficiency. {mean}"),
        Fact("Purchased power", year.mean(year.purchased_power), POWER, f"Chilling ÷ COP. {mean}"),
        Fact("Useful surplus", year.mean(year.useful), HEAT, f"Heat taken by utilities that are marked useful. {mean}"),
        Fact("Net use", year.mean(year.net_use), HEAT, "Purchased heat + purchased power − useful surplus."),
    ]


def _finding(result: UtilityPlacement, units: Units) -> str:
    table, loads = result.levels, result.loads
    if not len(table):
        return (
            f"No utilities are listed, so the targets' {units.text(loads.hot_utility, HEAT)} of heating and "
            f"{units.text(loads.cold_utility, HEAT)} of cooling are taken as available at any temperature."
        )
    sentences = []
    for service, start, each, unmet in (
        ("heating", "At the targets, heating comes from", loads.heating, loads.unmet_heating),
        ("cooling", "Cooling goes to", loads.cooling, loads.unmet_cooling),
    ):
        used = sorted(
            ((load, name) for name, load in zip(table.names, each.tolist(), strict=True) if load), reverse=True
        )
        if used:
            sentences.append(f"{start} {listed([f'{name} ({units.text(load, HEAT)})' for load, name in used], 3)}.")
        if unmet:
            sentences.append(f"No listed utility can do {units.text(unmet, HEAT)} of the {service}.")
    return " ".join(sentences) or "No heating or cooling is needed, so every utility is idle."


def utility_summary(result: UtilityPlacement, units: Units) -> Summary:
    study, loads = result.study, result.loads
    year = bill(usage_at_targets(study), prices(study))
    idle = [index for index in range(len(result.levels)) if not (loads.heating[index] or loads.cooling[index])]
    facts = [
        today_fact(known_bill_today(study)),
        Fact("At the targets", year.running_cost, YEARLY_MONEY, "The running cost of the loads shown here."),
        *purchased(year),
    ]
    warnings = [
        *shortfalls(loads, *result.demands, study, units),
        *filter(None, (_why_idle(result, index, units)[1] for index in idle)),
        *price_warnings(study, [year], units),
        *schedule_warnings(study),
    ]
    return Summary("Utilities", _finding(result, units), facts, {"loads": utility_table(result, year, units)}, warnings)
