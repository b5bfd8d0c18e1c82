"""The three bills in words and tables, and last year's meter readings beside them."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.findings.assumptions import price_warnings, year_note
from engine.findings.summary import Amount, Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import today_fact
from engine.ledger.appraisal import Appraisal
from engine.ledger.bill import Bill
from engine.model.carrier import MACHINES
from engine.model.labels import listed
from engine.model.study import Study
from engine.networks.installed import installed_network
from engine.projects.today import ThreeBills, has_installed, reaching_the_targets
from engine.units import (
    FRACTION,
    HOURS_A_YEAR,
    YEARLY_CO2,
    YEARLY_ELECTRICITY,
    YEARLY_HEAT,
    YEARLY_MONEY,
    Quantity,
    Units,
)
from engine.year.periods import year_of

METER_GAP = 0.15  # of the reading: a model that is further from it lacks something
ON_TARGET = 0.005  # of the bill: rounded plant data leave a plant that is on target this far from it
_SELDOM = 0.5  # of the hours of the stream that runs less
NONE_LISTED = "No exchangers are listed, so today is taken to have no recovery. List those that the plant has."
UNMET = "The listed utilities cannot meet all demand. The rest is charged at the general prices."


@dataclass(frozen=True)
class MeterCheck:
    setting: str
    label: str
    quantity: Quantity
    metered: float
    modelled: float

    @property
    def gap(self) -> float:
        return self.modelled / self.metered - 1


def meter_checks(study: Study, today: Bill) -> Iterator[MeterCheck]:
    """The meters are the whole plant's."""
    economics = study.settings.economics
    if economics.metered_fuel and not study.settings.process:
        yield MeterCheck("metered_fuel", "Fuel", YEARLY_HEAT, economics.metered_fuel, today.purchased_heat)
    if economics.metered_electricity and not study.settings.process:
        yield MeterCheck(
            "metered_electricity",
            "Chiller electricity",
            YEARLY_ELECTRICITY,
            economics.metered_electricity,
            today.purchased_power,
        )


def meter_warnings(study: Study, today: Bill, units: Units) -> list[str]:
    found = []
    for check in meter_checks(study, today):
        if abs(check.gap) > METER_GAP:
            if check.gap < 0:
                side, cause = "below", "A stream may be missing, or the hours, the efficiency or the COP may be wrong."
            else:
                side, cause = "above", "An installed exchanger may be missing, or the hours may be too many."
            found.append(
                f"{check.label}: the model's {units.text(check.modelled, check.quantity)} is "
                f"{100 * abs(check.gap):.0f} % {side} the metered {units.text(check.metered, check.quantity)}. {cause}"
            )
    return found


def guessed_duties(study: Study) -> list[str]:
    """Of a study whose table of exchangers is sound."""
    matches = installed_network(study).matches if study.exchangers else []
    names = [each.name for each in matches if each.limit and each.limit.area is None]
    if not names:
        return []
    return [
        f"No duty, area or temperature is typed for {listed(names, 3)}. Today's bill takes it to pass all that ΔTmin "
        "allows, which may be too much or too little."
    ]


def seldom_together(study: Study, units: Units) -> list[str]:
    """Installed exchangers that the timing leaves idle. Behind such a one there is mostly a tank that is not listed."""
    if not (study.exchangers and (year := year_of(study)).has_order):
        return []
    network, found = installed_network(study), []
    for match in (each for each in network.matches if not each.tank):
        hot, cold = (year.duties(network.plant.rows[side.name]) > 0 for side in (match.hot, match.cold))
        both, *alone = (float(year.period_hours[runs].sum()) for runs in (hot & cold, hot, cold))
        if both < _SELDOM * min(alone):
            when = f"run together for only {units.text(both, HOURS_A_YEAR)}" if both else "never run together"
            found.append(
                f"{match.hot.name} and {match.cold.name} {when}, so {match.name} saves "
                f"{'little' if both else 'nothing'} in today's bill. If it has a tank, type that under Exchangers → "
                "Columns → Tank."
            )
    return found


def stores_or_pumps(study: Study) -> bool:
    """The targets count neither, so they are no bound on such a plant."""
    has_tank = any(row.tank for row in study.exchangers) or any(row.tank for row in study.carriers)
    return has_tank or any(row.kind in MACHINES for row in study.carriers)


def most_to_save(study: Study, gain: Appraisal) -> Fact:
    explanation = "Today less the targets: a bound on what exchangers can do."
    return Fact("Most to save", None if stores_or_pumps(study) else max(gain.saving, 0.0), YEARLY_MONEY, explanation)


def named_bills(bills: ThreeBills) -> dict[str, Bill]:
    return {"No recovery": bills.no_recovery, "Today": bills.today, "At the targets": bills.at_targets}


def cost_parts(year: Bill) -> dict[str, float]:
    """They add up to the running cost. A main that is used and raised is one part."""
    parts: dict[str, float] = {}
    for line in year.lines:
        if line.energy:
            parts[line.meter.name] = parts.get(line.meter.name, 0.0) + line.cost
    return (parts | {"CO2 price": year.co2_cost}) if year.co2_cost else parts


def bills_summary(study: Study, bills: ThreeBills, units: Units) -> Summary:
    gain = reaching_the_targets(study).appraisal
    facts = [
        today_fact(bills.today),
        Fact(
            "At the targets", bills.at_targets.running_cost, YEARLY_MONEY, "If each period recovered all that it can."
        ),
        Fact("No recovery", bills.no_recovery.running_cost, YEARLY_MONEY, "With every stream on utilities."),
        most_to_save(study, gain),
        Fact("CO2 today", bills.today.co2, YEARLY_CO2),
    ]
    tables = {"bills": _bills_table(study, bills, units)}
    if checks := list(meter_checks(study, bills.today)):
        tables["meters"] = _meter_table(checks)
    warnings = [*meter_warnings(study, bills.today, units), *seldom_together(study, units), *guessed_duties(study)]
    if not has_installed(study):
        warnings.append(NONE_LISTED)
    if study.utilities and any(
        name.startswith("Unmet") for each in named_bills(bills).values() for name in cost_parts(each)
    ):
        warnings.append(UNMET)
    if len(study.stream_table.process_names) > 1 and not study.settings.process:
        warnings.append("At the targets, any two streams of the site may meet. Total Site keeps the processes apart.")
    warnings += price_warnings(study, [bills.today, bills.at_targets, bills.no_recovery], units)
    title = f"Bills: {study.settings.process}" if study.settings.process else "Bills"
    return Summary(title, against_today(study, units), facts, tables, warnings)


def against_today(study: Study, units: Units) -> str:
    """Today's bill, and how much of it the targets would take away."""
    gain = reaching_the_targets(study).appraisal
    today, least = (units.text(each.running_cost, YEARLY_MONEY) for each in (gain.before, gain.after))
    start = f"Today's bill is {today}." if has_installed(study) else f"With no recovery, today's bill is {today}."
    if stores_or_pumps(study):
        return f"{start} Exchangers alone, with no heat pump or tank, could reach {least}."
    most = units.text(gain.saving, YEARLY_MONEY)
    if gain.saving < 0:
        bound = f"That is below the {least} of the targets, which count only exchangers, at this ΔTmin."
    elif not gain.saving:
        bound = "That is the bill at the targets too, so more exchangers save nothing at this ΔTmin."
    elif study.exchangers and installed_network(study).closer_than_dt_min:
        bound = f"At the targets it would be {most} less. Exchangers closer than ΔTmin can beat that."
    else:
        bound = f"At the targets it would be {least}, so at this ΔTmin exchangers alone can save at most {most}."
    return f"{start} {bound}{beyond_exchangers(study)}"


def beyond_exchangers(study: Study) -> str:
    """To follow a bound on what exchangers save."""
    return " Tanks may save more: see the Plan." if year_of(study).has_order else ""


def _bills_table(study: Study, bills: ThreeBills, units: Units) -> Table:
    named = named_bills(bills)
    years, parts = list(named.values()), [cost_parts(each) for each in named.values()]

    def row(label: str, quantity: Quantity, values: list[float]) -> list[Cell]:
        return [label, *(Amount(value, quantity) for value in values)]

    rows = [
        row("Heating", YEARLY_HEAT, [each.heating for each in years]),
        row("Cooling", YEARLY_HEAT, [each.cooling for each in years]),
    ]
    if any(each.purchased_heat != each.heating for each in years):
        rows.append(row("Fuel", YEARLY_HEAT, [each.purchased_heat for each in years]))
    rows.append(row("Electricity", YEARLY_ELECTRICITY, [each.purchased_power for each in years]))
    rows.append(row("CO2", YEARLY_CO2, [each.co2 for each in years]))
    for name in dict.fromkeys(name for each in parts for name in each):
        rows.append(row(f"Cost: {name}", YEARLY_MONEY, [each.get(name, 0.0) for each in parts]))
    rows.append(row("Running cost", YEARLY_MONEY, [each.running_cost for each in years]))
    headings = [Heading("A year"), *map(Heading, named)]
    return Table("The three bills", headings, rows, year_note(study, units), marked=[len(rows) - 1])


def _meter_table(checks: list[MeterCheck]) -> Table:
    rows: list[list[Cell]] = [
        [each.label, Amount(each.metered, each.quantity), Amount(each.modelled, each.quantity), round(each.gap, 3)]
        for each in checks
    ]
    headings = [Heading("Meter"), Heading("Last year"), Heading("This model, today"), Heading("Difference", FRACTION)]
    return Table("Against the meters", headings, rows)
