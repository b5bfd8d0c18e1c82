"""What a heat pump, a loop or a tank is made of."""

from collections.abc import Iterator
from itertools import product

from engine.ledger.catalogue import Catalogue, Item
from engine.model.carrier import CarrierRow
from engine.model.labels import listed
from engine.model.plan import StepKind
from engine.networks.carriers import Carrier, Carrying
from engine.projects.plan.aim import Reach

_WORDS = {"heat pump": "Heat pump", "recompression": "Vapour recompression", "loop": "Loop", "tank": "Tank"}


def carrier_title(carrier: Carrier) -> str:
    word = _WORDS[carrier.kind]
    if carrier.kind == "loop" and carrier.capacity:
        word = "Loop with a tank"
    elif carrier.kind == "loop":
        word = "Steam loop" if carrier.sinks.start == carrier.sinks.end else "Water loop"
    sources, sinks = (listed(sorted(side.streams), most=len(side.streams)) for side in (carrier.sources, carrier.sinks))
    if carrier.kind == "tank" and carrier.stores_source:
        return f"Tank of {sources}, to heat {sinks}"
    if carrier.kind == "tank":
        return f"Tank of {sinks}, heated by {sources}"
    return f"{word} from {sources} to {sinks}"


def waiting_name(label: str) -> str:
    return f"A tank of {label}"


def carrier_needs(carrier: Carrier, reach: Reach) -> list[str]:
    """What the user can rule out for every step at once: its pipes, or that its stream waits."""
    if carrier.kind == "tank":
        return [waiting_name(label) for label in carrier.stored_side.streams]
    return reach.routes(product(carrier.sources.streams, carrier.sinks.streams))


def step_kind(carrier: Carrier) -> StepKind:
    return "heat-pumps" if carrier.cop else "tanks" if carrier.capacity else "loops"


def needed_areas(carrying: Carrying) -> dict[str, float]:
    """By the names of its exchangers."""
    return {f"Exchanger of {carrying.carrier.name} on {label}": carrying.area(label) for label in carrying.duties}


def carrier_items(carrying: Carrying, row: CarrierRow, reach: Reach, offers: Catalogue) -> Iterator[Item]:
    """The first is named as the step is, so that a quote for a whole machine or tank goes by that name."""
    carrier, title = carrying.carrier, carrier_title(carrying.carrier)
    if carrier.cop:
        yield offers.heat_pump(title, carrier.size, carrier.sinks.start, carrier.kind == "recompression")
    if row.tank:
        yield offers.tank(f"Store of {carrier.name}" if carrier.cop else title, row.tank)
    for name, area in needed_areas(carrying).items():
        if area:
            yield offers.exchangers(name, area)
    if any(reach.is_far(*pair) for pair in product(carrier.sources.streams, carrier.sinks.streams)):
        processes = {reach.process(label) for label in carrying.duties}
        length = max(len(processes) - 1, 1) * reach.plant.study.settings.plan.pipe_length
        yield offers.pipe_run(f"Pipes of {carrier.name}", length)
