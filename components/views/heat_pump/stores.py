"""The hot and the cold store, and a sketch of the system."""

from components.charts.heat_pump_sketch import system_sketch
from components.charts.heat_pump_stores import MOST_SLICES, daily_balance, slice_curves, supply_and_demand
from components.charts.theme import Figure
from components.kit import widgets
from components.kit.frame import Frame
from components.kit.view import Control, Drawing, Facts, View, Warnings
from components.views.heat_pump import sliders
from engine.findings.stores import stores_summary
from engine.projects.heat_pump.chosen import heat_pump
from engine.projects.heat_pump.priced import HeatPump
from engine.units import DIFFERENCE, Units

SIDES = ("hot", "cold")
SWING = (
    "Heat over the day or the week that asks most of the store; the dashed line is the heat pump's. "
    "The store must hold the whole swing between supply and demand."
)
SLICES = f"Each period's grand composite curve, with its COP curve dashed. Of many, the {MOST_SLICES} largest."
BALANCE = "With stores, the best evaporator is where a mean day's spare heat equals what the evaporator needs."


def layout() -> list[widgets.Part]:
    return [
        sliders.layout(),
        widgets.chart("sketch", "The system", height="auto"),
        widgets.row(
            *(widgets.chart(f"{side}-store-chart", _title(side), explanation=SWING, height="medium") for side in SIDES)
        ),
        widgets.slot("store-notes"),
        widgets.fields(
            *(widgets.control(f"heat_pump.{key}") for key in ("hot_spread", "cold_spread", "stores_for", "direct"))
        ),
        widgets.row(
            widgets.chart("slices-chart", "COP curves in each period", explanation=SLICES, height="medium"),
            widgets.chart("balance-chart", "Daily balance", explanation=BALANCE, height="medium"),
        ),
        widgets.slot("slices-table"),
    ]


def _title(side: str) -> str:
    return f"{side.capitalize()} store: supply and demand"


def _curves(result: HeatPump, units: Units) -> dict[str, Figure]:
    weekly = result.placement.machine.settings.stores_for == "week"
    pairs = zip(SIDES, result.loops, strict=True)
    return {
        side: supply_and_demand(loop, result.placement.plant.year, weekly, side == "hot", units)
        for side, loop in pairs
        if loop.capacity
    }


def draw(frame: Frame) -> Drawing:
    result, units = (yield from sliders.draw(frame)), frame.units
    summary, works = stores_summary(result, units), bool(result.placement.condenser_duty)
    for side, loop in zip(SIDES, result.loops, strict=True):
        note = f"up to {units.text(loop.widest, DIFFERENCE)}" if works else ""
        yield f"heat_pump.{side}_spread", Control(note=note, hidden=not result.placement.machine.has_loops)
    yield "heat_pump.direct", Control(disabled=result.placement.machine.is_open)
    placement = result.placement
    yield "heat_pump.stores_for", Control(hidden=not (placement.plant.year.origin and placement.machine.has_stores))
    yield "finding", summary
    if frame.is_report:  # on the page the sketch holds them
        yield "store-facts", Facts(summary.facts)
    yield "sketch", system_sketch(result, units) if works else None
    curves = _curves(result, units)
    yield from ((f"{side}-store-chart", curves.get(side)) for side in SIDES)
    yield "store-notes", Warnings(summary.warnings)
    if placement.plant.has_slices and not frame.dragging:
        yield "slices-chart", slice_curves(placement, units)
        yield "balance-chart", daily_balance(placement, units) if placement.machine.has_stores else None
        yield "slices-table", summary.tables["periods"]


def _has_stores(frame: Frame) -> bool:
    return sliders.delivers(frame) and any(loop.capacity for loop in heat_pump(frame.study).loops)


VIEW = View("stores", "Stores", layout, draw, sliders.TAB, _has_stores)
