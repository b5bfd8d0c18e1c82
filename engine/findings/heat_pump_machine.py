"""The heat pump as a machine to buy: its streams, its kind, its limits and its data sheet."""

from engine.equipment.heat_pump import LEAST_LOAD, LONG_GLIDE, SuitedMachine, suited_machine
from engine.findings.cycle import COP, cycle_summary, cycle_warnings, lift_warnings
from engine.findings.summary import Amount, Cell, Fact, Heading, Summary, Table
from engine.heat_pumps.sides import PumpSide
from engine.model.labels import listed
from engine.model.problems import InputError
from engine.model.stream import SAME_LEVEL
from engine.model.study import Study
from engine.projects.heat_pump.chosen import cycle_departures, heat_pump, heated_stream, study_cycle
from engine.projects.heat_pump.priced import HeatPump
from engine.units import DIFFERENCE, FRACTION, HEAT, POWER, TEMPERATURE, VOLUME, Units, significant

_BASES = {
    "estimate": "a share of the Carnot COP",
    "lorenz": "a share of the Lorenz COP",
    "closed": "that of the cycle below",
    "open": "that of the cycle below",
}


def _suited(result: HeatPump, sink: PumpSide, source: PumpSide) -> SuitedMachine:
    machine = result.placement.machine
    if not machine.is_open:
        return suited_machine(sink.ends, source.ends)
    how = "is injected" if machine.settings.injected else "condenses on a wall"
    return SuitedMachine("vapour recompression", f"The plant's own vapour is compressed, and {how}.")


def _span(ends: tuple[float, float], units: Units, falls: bool) -> str:
    start, end = sorted(ends, reverse=falls)
    if units.number(start, TEMPERATURE) == units.number(end, TEMPERATURE):
        return f"at {units.text(end, TEMPERATURE)}"
    return f"from {units.number(start, TEMPERATURE)} to {units.text(end, TEMPERATURE)}"


def _streams(side: PumpSide, units: Units, falls: bool) -> str:
    return f"{listed(side.streams, 3) or 'The plant'}, {_span(side.span, units, falls)}"


def machine_facts(result: HeatPump, units: Units) -> list[Fact]:
    if not result.sides:
        return []
    sink, source = result.sides
    suited = _suited(result, sink, source)
    order = "The largest first. The temperatures are those of the heat that is moved."
    return [
        Fact("Takes heat from", _streams(source, units, falls=True), help=order),
        Fact("Gives heat to", _streams(sink, units, falls=False), help=order),
        Fact("Machine that suits", suited.name[0].upper() + suited.name[1:], help=suited.reason),
    ]


def _percent(share: float, units: Units) -> str:
    return units.text(significant(share, 2), FRACTION)


def machine_warnings(result: HeatPump, units: Units) -> list[str]:
    placement, machine, service = result.placement, result.placement.machine, result.placement.plant.service
    if not placement.condenser_duty:
        return []
    if machine.is_estimate:
        found = lift_warnings(placement.lift, units)
    else:
        found = cycle_warnings(machine.cycle(placement.condenser, placement.evaporator, placement.size), units)
    if service and service.approach and placement.condensing < service.target + service.approach - SAME_LEVEL:
        found.append(
            f"The typed condenser is only {units.text(placement.condensing - service.target, DIFFERENCE)} above "
            f"{service.served.label}. A wall needs an approach of {units.text(service.approach, DIFFERENCE)}: "
            "raise it, or say that the steam is injected."
        )
    time, heat = placement.below_least_load
    if time:
        found.append(
            f"For {_percent(time, units)} of its running time, with {_percent(heat, units)} of its heat, the "
            f"load is below a quarter of its size, {units.text(LEAST_LOAD * placement.size, HEAT)}. A machine cycles "
            "or stops there, but these figures count that heat: split it into smaller units, or store more heat."
        )
    if result.sides and machine.is_estimate:
        glide = max(machine.glides(placement.condenser, placement.evaporator))
        name = _suited(result, *result.sides).name
        if machine.settings.cop_from == "lorenz":
            found.append(
                f"The Lorenz estimate needs a machine that follows the streams' glides: the nearest is {name}. "
                "With one condensing temperature the COP is "
                f"{units.text(machine.carnot_cop(placement.condenser, placement.evaporator), COP)}."
            )
        elif glide >= LONG_GLIDE:
            found.append(
                f"The streams allow a glide of {units.text(glide, DIFFERENCE)}, for which the Carnot estimate gives no "
                "credit. Try the Lorenz estimate."
            )
    return found


def heat_pump_sheet(study: Study, units: Units) -> list[Summary]:
    """What a supplier needs, and no money. `sheet_html` makes the page."""
    result = heat_pump(study)
    placement, machine = result.placement, result.placement.machine
    if not result.sides:
        raise InputError("This heat pump moves no heat from one stream to another, so it has no data sheet.")
    sink, source = result.sides
    suited, size = _suited(result, sink, source), placement.size
    finding = (
        f"It delivers {units.text(size, HEAT)} {_span(sink.ends, units, falls=False)}, with heat taken "
        f"{_span(source.ends, units, falls=True)}. The machine that suits is {suited.name}. {suited.reason} "
        f"The COP is {_BASES[machine.settings.cop_from]}, with the drive's losses."
    )
    facts = [
        Fact("Size", size, HEAT),
        Fact("Electricity", size / placement.cop, POWER),
        Fact("COP", placement.cop, COP),
        Fact("Lift", placement.lift, DIFFERENCE),
        Fact("Least load", LEAST_LOAD * size, HEAT),
    ]
    table = _sides_table(result, sink, source, units)
    sheet = [Summary("Duty", finding, facts, {"sides": table}, machine_warnings(result, units))]
    if not machine.is_estimate or study.settings.cycle.model_fields_set:
        try:
            cycle = cycle_summary(study_cycle(study), units, heated_stream(study))
        except InputError as error:
            return [*sheet, Summary("Cycle", units.reworded(str(error)))]
        warnings = [each for each in (*cycle.warnings, *cycle_departures(study)) if each not in sheet[0].warnings]
        sheet.append(Summary(cycle.title, cycle.finding, cycle.facts, cycle.tables, warnings))
    return sheet


def _sides_table(result: HeatPump, sink: PumpSide, source: PumpSide, units: Units) -> Table:
    placement = result.placement
    rows: list[list[Cell]] = [
        ["Streams", listed(sink.streams), listed(source.streams)],
        ["Their temperatures", _span(sink.span, units, falls=False), _span(source.span, units, falls=True)],
    ]
    if sink.loop and source.loop:
        rows.append(["Water loop", _span(sink.ends, units, falls=False), _span(source.ends, units, falls=True)])
    figures = [
        ("Refrigerant", placement.condensing, placement.evaporating, TEMPERATURE),
        ("Design duty", placement.size, placement.size * placement.share, HEAT),
        ("Mean duty", placement.condenser_duty, placement.evaporator_duty, HEAT),
        ("Peak of the streams", placement.peak, placement.source_peak, HEAT),
    ]
    rows += [[label, Amount(hot, quantity), Amount(cold, quantity)] for label, hot, cold, quantity in figures]
    hot, cold = result.loops
    if hot.capacity or cold.capacity:
        rows.append(["Store", Amount(hot.volume, VOLUME), Amount(cold.volume, VOLUME)])
    return Table("Sink and source", [Heading(""), Heading("Sink"), Heading("Source")], rows, "Temperatures are real.")
