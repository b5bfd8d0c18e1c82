"""A plan's steps for the engineer and the supplier."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.findings.exchangers import NAMES, TEMPERATURES
from engine.findings.items import items_table
from engine.findings.sizing import exchanger_sheet
from engine.findings.summary import Amount, Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import appraisal_facts, payback_text
from engine.model.columns import columns_of
from engine.model.labels import listed
from engine.model.problems import InputError
from engine.model.stream import SAME_LEVEL, Stream
from engine.model.study import Study
from engine.networks.in_view import with_carriers
from engine.projects.plan.equipment import HeatService, Outfit, Passage
from engine.projects.plan.layouts import streams_of
from engine.projects.plan.steps import Step
from engine.properties.exhausts import gas_of
from engine.units import (
    AREA,
    FRACTION,
    GAS_FLOW,
    HEAT,
    HEAT_CAPACITY_FLOW,
    HUMIDITY,
    MASS_FLOW,
    MONEY,
    NUMBER,
    PERCENT,
    POWER,
    PRESSURE,
    TEMPERATURE,
    VOLUME,
    YEARLY_MONEY,
    Units,
)

_FLOW = "A mass flow where the stream has one, and otherwise CP."
_HEADINGS = [
    *NAMES,
    *TEMPERATURES,
    Heading("Hot flow", help=_FLOW),
    Heading("Cold flow", help=_FLOW),
    Heading("Area", AREA),
]
_AS_DESIGNED = "Once the whole plan is built: with every stream running, or for a heat pump, loop or tank at its peak."
_AT_THE_MEANS = (
    "Once the whole plan is built. An exchanger is shown at the means of the log, and its data sheet has the peaks. "
    "A heat pump, loop or tank is shown at its peak."
)
_WITH_PEAKS = (
    "Once the whole plan is built. Size an exchanger for the means. The peak is the most that it then passes, "
    "and its flows count for the pressure drops."
)
_TWO_AREAS = (
    "The area here is the one that the plan prices, from assumed film coefficients. "
    "The sizing below is worked out apart, and a supplier's own design replaces both."
)
_BOILING = 100.0  # °C
_CHANGED, _NOTICEABLE = 5e-3, 0.02  # of a duty


def _flow(side: Passage, duty: float) -> Cell:
    if side.mass_flow:
        return Amount(side.mass_flow, MASS_FLOW)
    span = abs(side.ends[0] - side.ends[1]) if side.ends else 0.0
    return Amount(duty / span, HEAT_CAPACITY_FLOW) if span > SAME_LEVEL else None


def services_table(outfit: Outfit, services: Sequence[HeatService]) -> Table:
    rows: list[list[Cell]] = []
    for each in services:
        temperatures = [end for side in (each.hot, each.cold) for end in side.ends or (None, None)]
        flows = (_flow(side, each.duty) for side in (each.hot, each.cold))
        rows.append([each.name, each.hot.name, each.cold.name, each.duty, *temperatures, *flows, each.area])
    is_logged = outfit.plan.study.stream_table.timing == "logged"
    return Table("Where heat passes", _HEADINGS, rows, _AT_THE_MEANS if is_logged else _AS_DESIGNED)


def _machine_facts(outfit: Outfit, step: Step) -> Iterator[Fact]:
    for carrying in (each for each in outfit.carried(step) if each.carrier.cop):
        if carrying.carrier.kind == "heat pump":
            machine = outfit.machine(step)
            yield Fact("Machine", machine.name[0].upper() + machine.name[1:], help=machine.reason)
        yield Fact("Heat output", carrying.carrier.size, HEAT)
        yield Fact("Heats to (highest)", carrying.furthest(hot=False), TEMPERATURE, "In any period.")
        yield Fact("Cools to (lowest)", carrying.furthest(hot=True), TEMPERATURE, "In any period.")
        yield Fact("COP", carrying.carrier.cop)
        yield Fact("Peak power", float(carrying.power.max()), POWER)
    yield from (Fact("Tank", item.size, VOLUME) for item in step.project.items if item.quantity is VOLUME)


def _duties(study: Study) -> dict[str, float]:
    """As the plant runs, since a row may give neither a name nor a duty."""
    return {each.name: each.duty for each in with_carriers(study).matches}


def _side_effects(step: Step, units: Units) -> str:
    """What the exchangers that are already there must do differently."""
    before, after = (_duties(stage.study) for stage in (step.before, step.after))
    changes = [
        f"{name} {f'passes {units.text(after[name], HEAT)}' if name in after else 'is no longer needed'}"
        for name, duty in before.items()
        if duty and abs(after.get(name, 0.0) - duty) > _CHANGED * duty
    ]
    return f"After it, {listed(changes)}." if changes else ""


def _splits(outfit: Outfit, step: Step, units: Units) -> Iterator[str]:
    for match in outfit.matches(step):
        for side in (side for side in (match.hot, match.cold) if side.split):
            share = units.text(round(side.share, 2), FRACTION)
            yield f"{side.name} is split: {share} of it passes {match.name}."


def _first_duties(outfit: Outfit, step: Step, units: Units) -> Iterator[str]:
    """An exchanger is sized and shown for the whole plan, but its saving is that of its own step."""
    first = _duties(step.after.study)
    for match in outfit.matches(step):
        if abs(first.get(match.name, match.duty) - match.duty) > _NOTICEABLE * match.duty:
            yield f"Until later steps are built, {match.name} passes {units.text(first[match.name], HEAT)}."


def _later_steps(outfit: Outfit, step: Step, units: Units) -> Iterator[str]:
    yield from _first_duties(outfit, step, units)
    steps = outfit.plan.steps
    for match in outfit.matches(step):
        ahead = [
            f"step {number}"
            for number, later in enumerate(steps, 1)
            if number > steps.index(step) + 1 and _rooms(later) & {match.hot.name, match.cold.name}
        ]
        if ahead:
            which = "that" if len(ahead) == 1 else "those"
            yield f"{match.name} is sized for a place behind {listed(ahead)}. Strike {which} to size it alone."


def _rooms(step: Step) -> set[str]:
    return streams_of(link for link, _ in step.purchase.links if link.is_room)


def _pressurised(outfit: Outfit, step: Step, units: Units) -> Iterator[str]:
    for carrier in (each.carrier for each in outfit.carried(step) if each.carrier.kind == "loop"):
        hottest = max(carrier.sinks.start, carrier.sinks.end)
        if hottest > _BOILING and carrier.sinks.start != carrier.sinks.end:
            yield f"The loop's water reaches {units.text(hottest, TEMPERATURE)}, so it must be kept under pressure."


def _remarks(outfit: Outfit, step: Step, units: Units) -> list[str]:
    splits = [f"{split} The branch's pipes are not priced." for split in _splits(outfit, step, units)]
    upkeep = step.appraisal.after.cost_of("upkeep") - step.appraisal.before.cost_of("upkeep")
    net = [f"The saving is after {units.text(upkeep, YEARLY_MONEY)} of upkeep."] if upkeep >= 1 else []
    return [*net, *splits, *_pressurised(outfit, step, units), *_later_steps(outfit, step, units)]


def step_summary(outfit: Outfit, step: Step, units: Units) -> Summary:
    gain, number = step.appraisal, outfit.plan.steps.index(step) + 1
    money = f"costs {units.text(gain.investment, MONEY)} and saves {units.text(gain.saving, YEARLY_MONEY)}"
    verdict = "" if gain.lacking else f" It {payback_text(gain, units)}."
    finding = f"Step {number}, “{step.project.title}”, {money}.{verdict} {_side_effects(step, units)}"
    worth = appraisal_facts(gain, "the plant that the step before it left")
    facts = [worth.investment, worth.saving, worth.payback, worth.npv, *_machine_facts(outfit, step)]
    tables = {"services": services_table(outfit, outfit.services(step)), "items": items_table("To buy", step.project)}
    tables = {key: own for key, own in tables.items() if own.rows}
    return Summary(f"Step {number}", finding.strip(), facts, tables, _remarks(outfit, step, units))


def equipment_summary(outfit: Outfit, units: Units) -> Summary:
    """All steps at once."""
    plan = outfit.plan
    services = dict.fromkeys(service for step in plan.steps for service in outfit.services(step))
    effects = [
        f"Step {number}: {text}"
        for number, step in enumerate(plan.steps, 1)
        for text in (_side_effects(step, units), *_remarks(outfit, step, units))
        if text
    ]
    tables = {"items": items_table("To buy", plan.project), "services": services_table(outfit, list(services))}
    finding = "What each step buys, and the duties, temperatures and flows that a supplier needs for a quote."
    return Summary("The plan's equipment", finding, (), tables, effects)


def _media_table(outfit: Outfit, step: Step, units: Units) -> Table:
    """A wet gas cannot be rated without its water."""
    plant = outfit.network.plant
    rows: list[list[Cell]] = []
    for label in outfit.streams(step):
        stream = plant.first_row(label)
        given = (
            ("Pressure", stream.pressure, PRESSURE),
            ("Humidity, on dry air", stream.humidity, HUMIDITY),
            ("Relative humidity", stream.relative_humidity, PERCENT),
            ("Dew point", stream.dew_point, TEMPERATURE),
        )
        if stream.material:
            rows.append([label, "Material", stream.material])
        if any(value is not None for _, value, _ in given[1:]):
            rows.append([label, "Its mass flows are of", "the dry air"])
        rows += [[label, name, Amount(value, quantity)] for name, value, quantity in given if value is not None]
        rows += [[label, *pair] for pair in _logged_ranges(stream, plant.study, units)]
    return Table("What flows", [Heading("Stream"), Heading("Item"), Heading("Value")], rows)


def _logged_ranges(stream: Stream, study: Study, units: Units) -> Iterator[tuple[str, str]]:
    """While it runs."""
    if not (stream.logged and stream.logged.runs.any()):
        return
    for key, values in stream.logged.values.items():
        column, running = columns_of(Stream)[key], values[stream.logged.runs]
        quantity = GAS_FLOW if key == "volume_flow" and gas_of(stream, study.mixtures) else column.quantity or NUMBER
        span = f"{units.number(running.min(), quantity)} to {units.text(running.max(), quantity)}"
        yield f"{column.label}, in the log", span


def step_sheet(outfit: Outfit, step: Step, units: Units) -> list[Summary]:
    """What a supplier needs, and no money."""
    table = services_table(outfit, services := outfit.services(step))
    if outfit.plan.study.stream_table.timing in ("logged", "cases") and (peaks := list(outfit.peak_services(step))):
        means = [replace(each, name=f"{each.name}, at the means") for each in services]
        table = replace(services_table(outfit, [*means, *peaks]), note=_WITH_PEAKS)
    if first_duties := list(_first_duties(outfit, step, units)):
        so_far = Outfit(outfit.plan.first(outfit.plan.steps.index(step) + 1))
        first = [replace(each, name=f"{each.name}, before later steps") for each in so_far.services(step)]
        table = replace(table, rows=[*table.rows, *services_table(outfit, first).rows])
    designs: list[Summary] = []
    if any(item.quantity is AREA for item in step.project.items):  # re-piping needs no new design
        for match in outfit.matches(step):
            with suppress(InputError):  # the table still gives its duty and temperatures
                designs += exchanger_sheet(outfit.plan.after.study, outfit.network, match, units)
    tables = {"services": replace(table, note=f"{table.note} {_TWO_AREAS}") if designs else table}
    if (media := _media_table(outfit, step, units)).rows:
        tables["media"] = media
    finding = " ".join((f"{step.project.title}.", *_splits(outfit, step, units), *first_duties))
    return [Summary("Duty", finding, list(_machine_facts(outfit, step)), tables), *designs]
