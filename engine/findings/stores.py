"""A heat pump's periods and stores in words and tables."""

from dataclasses import replace

from engine.findings.heat_pump_cost import equipment_warnings
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.targets import inner_pinches, pinch_text
from engine.heat_pumps.placement import PumpPlacement
from engine.heat_pumps.stores import NARROWEST
from engine.ledger.appraisal import cost_of
from engine.projects.heat_pump.items import heat_pump_items
from engine.projects.heat_pump.priced import HeatPump
from engine.units import DIFFERENCE, HEAT, HOURS_A_YEAR, MONEY, STORED_HEAT, TEMPERATURE, VOLUME, Units

_OF_A_CALENDAR = "Each period is named by its first time, and shows the mean of all its times. The peaks can be higher."


def periods_table(placement: PumpPlacement, units: Units) -> Table:
    headings = [
        Heading("Period"),
        Heading("Hours", HOURS_A_YEAR),
        Heading("Heating", HEAT, "The target before the heat pump."),
        Heading("Cooling", HEAT, "The target before the heat pump."),
        Heading("Pinch"),
        Heading("Delivered", HEAT, "By the heat pump to the plant."),
        Heading("Taken", HEAT, "From the plant."),
    ]
    rows: list[list[Cell]] = []
    plant = placement.plant
    for each, delivered, taken in zip(
        plant.periods, placement.delivered.tolist(), placement.taken.tolist(), strict=True
    ):
        result, pinches = each.targets, inner_pinches(each.targets)
        pinch = pinch_text(result, pinches[0], units) if pinches else "none" if len(result.whole) else "idle"
        rows.append(
            [each.period.label, each.period.hours, result.hot_utility, result.cold_utility, pinch, delivered, taken]
        )
    before = placement.hot_utility_before, placement.cold_utility_before
    rows.append(["Mean", plant.year.hours, *before, None, placement.condenser_duty, placement.evaporator_duty])
    note = _OF_A_CALENDAR if plant.year.origin else ""
    return Table("Each period", headings, rows, note, marked=[len(rows) - 1])


def stores_summary(result: HeatPump, units: Units) -> Summary:
    plant, summary = result.placement.plant, _stores_summary(result, units)
    return replace(summary, tables={"periods": periods_table(result.placement, units)}) if plant.has_slices else summary


def _stores_summary(result: HeatPump, units: Units) -> Summary:
    placement, (hot, cold) = result.placement, result.loops
    if not placement.condenser_duty:
        return Summary("Stores", "The heat pump delivers nothing here, so there is nothing to store.")
    peak = units.text(placement.peak, HEAT)
    if not (hot.capacity or cold.capacity):
        if placement.plant.has_slices and not placement.plant.year.has_order:
            return Summary("Stores", f"No heat is stored between operating cases. Its size is its peak of {peak}.")
        if placement.plant.has_slices and not placement.machine.has_stores:
            return Summary(
                "Stores", f"Coupled directly, the heat pump has no stores, and is sized for its peak of {peak}."
            )
        return Summary("Stores", f"The duties are steady, so the heat pump needs no stores. Its size is {peak}.")
    offers = result.baseline.offers.without_quotes()  # a quote is for one size
    stored = cost_of(heat_pump_items(placement, hot, cold, offers))
    unstored = cost_of(heat_pump_items(placement, hot, cold, offers, stores=False))
    window = placement.machine.settings.stores_for if placement.plant.year.origin else "day"
    pace = "all day at" if len(placement.steady_duties) == 1 else f"steadily through each {window}, at up to"
    change = "cut" if stored < unstored else "raise"
    finding = (
        f"With stores of {units.number(hot.volume, VOLUME)} and {units.text(cold.volume, VOLUME)} the heat "
        f"pump runs {pace} "
        f"{units.text(placement.size, HEAT)}, where its peak would be {peak}. "
        f"They {change} the cost of its equipment from "
        f"{units.number(unstored, MONEY)} to {units.text(stored, MONEY)}."
    )
    facts = [
        Fact("Size with stores", placement.size, HEAT, "The condenser's steady duty."),
        Fact("Size without", placement.peak, HEAT, "The condenser's duty in the peak period."),
        Fact("Hot store", hot.capacity, STORED_HEAT, f"The range of supply minus demand over a {window}."),
        Fact("Hot volume", hot.volume, VOLUME, f"Of water, at a spread of {units.text(hot.spread, DIFFERENCE)}."),
        Fact("Cold store", cold.capacity, STORED_HEAT, f"The range of supply minus demand over a {window}."),
        Fact("Cold volume", cold.volume, VOLUME, f"Of water, at a spread of {units.text(cold.spread, DIFFERENCE)}."),
    ]
    return Summary("Stores", finding, facts, {}, store_warnings(result, units) + equipment_warnings(result, units))


def store_warnings(result: HeatPump, units: Units) -> list[str]:
    found = []
    sides = (("hot", result.hot_spread, "Raise the condenser"), ("cold", result.cold_spread, "Lower the evaporator"))
    for loop, (side, typed, remedy) in zip(result.loops, sides, strict=True):
        if not loop.capacity:
            continue
        widest = units.text(loop.widest, DIFFERENCE)
        if loop.widest < NARROWEST:
            found.append(
                f"The {side} loop has room for a spread of only {widest}. Its store is sized for "
                f"{units.text(NARROWEST, DIFFERENCE)}, which takes from ΔTmin. {remedy}."
            )
        elif typed and typed > loop.widest + 0.05:
            found.append(f"The {side} loop's spread does not fit the plant, so the widest that does is used: {widest}.")
        coldest, hottest = sorted((loop.supply, loop.back))
        if coldest < 1:
            found.append(
                f"The {side} store reaches {units.text(coldest, TEMPERATURE)}: it needs antifreeze, "
                "which holds less heat than water."
            )
        if hottest > 100:
            found.append(
                f"The {side} store reaches {units.text(hottest, TEMPERATURE)}: it needs a pressure vessel, "
                "which costs more."
            )
    return found
