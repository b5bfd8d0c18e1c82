"""What the heat pump costs and saves, in words and tables."""

from engine.equipment.refrigerants import LARGEST_PISTON
from engine.findings.assumptions import item_warnings, price_warnings
from engine.findings.cycle import COP
from engine.findings.heat_pump import BOUND, verdict
from engine.findings.items import items_table
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import irr_fact, no_verdict, payback_value, to_mend, today_fact
from engine.ledger.appraisal import cost_of, total_cost
from engine.ledger.catalogue import LARGEST_PRICED_LIFT, SMALLEST_PRICED
from engine.ledger.item_laws import has_default_terms
from engine.model.study import Study
from engine.projects.heat_pump.priced import HeatPump
from engine.projects.today import known_bill_today
from engine.units import (
    DIFFERENCE,
    HEAT,
    MONEY,
    TEMPERATURE,
    YEARLY_CO2,
    YEARLY_ELECTRICITY,
    YEARLY_HEAT,
    YEARLY_MONEY,
    YEARS,
    Units,
)

_USUAL_DELIVERY, _HOTTEST_DELIVERY = 120.0, 160.0  # °C, of the machines on the market (Arpagaus and others, 2018)
_ANY_RATIO = 20  # no market prices electricity at this many times its fuel


def cost_summary(study: Study, result: HeatPump, units: Units) -> Summary:
    if not result.placement.condenser_duty:
        return Summary("Heat pump costs", "The heat pump delivers nothing here, so it has no cost and no saving.")
    gain, (today, even) = result.appraisal, result.price_ratios()
    name, net = "Investment", ""
    if result.baseline.is_new_build:
        avoided = cost_of(result.project.spared) - cost_of(result.utility_plant)
        name, net = "Net investment", f", less {units.text(avoided, MONEY)} saved on the boiler and the chiller"
    facts = [
        Fact(name, gain.investment, MONEY, f"The installed equipment{net}."),
        Fact("Saving", gain.saving, YEARLY_MONEY, "Against the plant at its targets, less the upkeep."),
        Fact("Payback", payback_value(gain), YEARS),
        Fact("NPV", gain.npv, MONEY, "Over the study's life, at its interest."),
        irr_fact(gain),
        Fact("Second payback", payback_value(result.project.at_second_prices()), YEARS, "At the second set of prices."),
        Fact("Price ratio", today, COP, "The price of electricity over the price of the fuel that is saved."),
        Fact(
            "Break-even ratio",
            "any" if even and even > _ANY_RATIO else even,
            COP,
            f'It pays where fuel is dear enough to bring the price ratio below this. "Any" means {_ANY_RATIO} or more.',
        ),
    ]
    tables = {"year": _year_table(result, units), "items": items_table("Equipment", result.project)}
    finding = f"The equipment costs {units.text(result.equipment_cost, MONEY)}{net}. {verdict(result, units)}"
    warnings = [BOUND, *cost_warnings(study, result, units)]
    if gain.lacking:
        finding = no_verdict(study, gain, units)
    return Summary("Heat pump costs", finding, facts, tables, warnings, to_mend(study, gain))


def map_note(result: HeatPump) -> str | None:
    """Why a choice that the search has made need not be the lowest point of the map."""
    if not result.placement.condenser_duty or result.appraisal.lacking or result.appraisal.pays:
        return None
    return "Where no heat pump pays, the smallest loses least. The search then seeks the shortest payback instead."


def cost_warnings(study: Study, result: HeatPump, units: Units) -> list[str]:
    gain = result.appraisal
    found = [*price_warnings(study, [gain.before, gain.after], units), *equipment_warnings(result, units)]
    return list(dict.fromkeys(found))


def equipment_warnings(result: HeatPump, units: Units) -> list[str]:
    """For every place that shows what the equipment costs."""
    return [*range_warnings(result, units), *item_warnings(result.baseline.study, result.project.items, units)]


def range_warnings(result: HeatPump, units: Units) -> list[str]:
    """Where the machine lies beyond what its price, or the market, covers."""
    placement, found = result.placement, []
    laws = {item.law for item in result.items if item.source != "quote"}
    lift = placement.condensing - placement.evaporating
    if "heat_pump" in laws and placement.size < SMALLEST_PRICED:
        found.append(f"The catalogue has no heat pump under {units.text(SMALLEST_PRICED, HEAT)}. Ask for a quote.")
    if "heat_pump" in laws and lift > LARGEST_PRICED_LIFT:
        limit = units.text(LARGEST_PRICED_LIFT, DIFFERENCE)
        found.append(f"Above a lift of {limit} the catalogue's price is too low, by up to 38 %. Ask for a quote.")
    has_default_compressor = has_default_terms("compressor", placement.machine.settings)
    if "item compressor" in laws and has_default_compressor and placement.size > LARGEST_PISTON:
        found.append(
            f"The compressor's law is for piston machines, of up to about {units.text(LARGEST_PISTON, HEAT)}. "
            "It overprices one of this size: price it as a whole machine."
        )
    if result.items and not placement.machine.is_open:
        if placement.delivery > _HOTTEST_DELIVERY:
            found.append(f"No heat pump on the market delivers above {units.text(_HOTTEST_DELIVERY, TEMPERATURE)}.")
        elif placement.delivery > _USUAL_DELIVERY:
            found.append(f"Few makers deliver above {units.text(_USUAL_DELIVERY, TEMPERATURE)}.")
    return found


def _year_table(result: HeatPump, units: Units) -> Table:
    project, on = result.project, result.baseline.terms
    without, with_it, later = result.appraisal.before, result.appraisal.after, project.at_second_prices()
    totals = result.annual_cost_without, result.annual_cost
    lines = [
        ("Heating", YEARLY_HEAT, without.heating, with_it.heating),
        ("Cooling", YEARLY_HEAT, without.cooling, with_it.cooling),
        ("Electricity", YEARLY_ELECTRICITY, without.purchased_power, with_it.purchased_power),
        ("CO2", YEARLY_CO2, without.co2, with_it.co2),
        ("Running cost", YEARLY_MONEY, without.running_cost, with_it.running_cost),
        ("Of that, upkeep", YEARLY_MONEY, without.cost_of("upkeep"), with_it.cost_of("upkeep")),
        ("Capital cost", YEARLY_MONEY, totals[0] - without.running_cost, totals[1] - with_it.running_cost),
        ("Total annual cost", YEARLY_MONEY, *totals),
        (
            "Total at second prices",
            YEARLY_MONEY,
            total_cost(later.before, project.spared, on),
            total_cost(later.after, project.items, on),
        ),
    ]
    rows: list[list[Cell]] = [
        [units.heading(name, quantity), *(units.convert(value, quantity) for value in (before, after, after - before))]
        for name, quantity, before, after in lines
    ]
    headings = [Heading("A year"), Heading("At the targets"), Heading("With it"), Heading("Change")]
    today = today_fact(known_bill_today(result.baseline.scope))
    return Table("Yearly figures", headings, rows, f"{today.label}: {today.text(units)}.", marked=[len(rows) - 2])


def best_finding(best: HeatPump, units: Units) -> str:
    placement, (without, with_it) = best.placement, best.objective
    if best.appraisal.lacking:
        return no_verdict(best.baseline.study, best.appraisal, units, "Which heat pump is best")
    by_co2 = placement.machine.settings.objective == "co2"
    quantity, name = (YEARLY_CO2, "CO2") if by_co2 else (YEARLY_MONEY, "total annual cost")
    place = (
        f"the condenser at {units.text(placement.condensing, TEMPERATURE)} and the evaporator at "
        f"{units.text(placement.evaporating, TEMPERATURE)}, as real temperatures"
    )
    figures = f"{units.text(with_it, quantity)}, against {units.text(without, quantity)} with no heat pump"
    if with_it < without:
        return f"The least {name} comes with {place}: {figures}."
    nearest = f"The one that comes nearest to paying has {place}: {figures}."
    return f"No heat pump lowers the {name} here, and smaller ones only lose less. {nearest}"
