"""What the heat pump costs, and the search for the best one."""

from dash import html

from components.charts.heat_pump import objective_map
from components.kit import widgets
from components.kit.actions import Outcome
from components.kit.frame import Frame
from components.kit.searches import Search
from components.kit.view import Control, Drawing, Facts, View, Warnings
from components.views.heat_pump import sliders
from engine.findings.heat_pump_cost import best_finding, cost_summary, map_note
from engine.ledger.item_laws import ITEM_LAWS, is_itemised
from engine.model.heat_pump import ItemCost
from engine.projects.heat_pump.chosen import heat_pump
from engine.projects.heat_pump.search import cost_map, find_best

MAP = "The total annual cost, or the CO2, at other temperatures. The dot is the present choice."
BEST = "Chooses the condenser, the evaporator and the stores' temperatures"


def _apply(frame: Frame, settings: dict[str, float | None]) -> Outcome:
    notice = best_finding(heat_pump(frame.study.with_settings(heat_pump=settings)), frame.units)
    return Outcome({f"heat_pump.{key}": value for key, value in settings.items()}, notice=notice)


SEARCH = Search("heat-pump", lambda frame, argument: (find_best, frame.study), _apply)


def layout() -> list[widgets.Part]:
    laws = [
        html.Div(
            [
                html.B(f"{law.label}, Q in {law.measure}"),
                *(
                    widgets.control(f"heat_pump.costs.{item}.{term}", term.replace("c", "C"))
                    for term in ItemCost.model_fields
                ),
            ],
            className="cost-law",
        )
        for item, law in ITEM_LAWS.items()
    ]
    return [
        sliders.layout(),
        widgets.fields(
            widgets.control("heat_pump.objective"),
            widgets.buttons(SEARCH.button("Find the best", explanation=BEST)),
            widgets.control("economics.new_plant"),
            widgets.control("heat_pump.in_plan"),
        ),
        SEARCH.progress(),
        widgets.slot("heat-pump-money", "heat-pump-facts"),
        widgets.row(
            widgets.chart("heat-pump-map", "Around this choice", explanation=MAP, height="medium"),
            widgets.slot("heat-pump-year", "card untitled"),
        ),
        widgets.slot("heat-pump-map-note", "note"),
        widgets.slot("heat-pump-items"),
        widgets.slot("heat-pump-cost-notes"),
        widgets.fold(
            "heat-pump-laws",
            "Equipment costs",
            widgets.fields(
                *(
                    widgets.control(f"heat_pump.{key}")
                    for key in ("pricing", "installation_factor", "price_index", "refrigerant_u", "process_u")
                )
            ),
            widgets.note(
                "The laws for whole machines, and your quotes, are under Prices. Those below price it item by item, "
                "and a new build's boilers and chiller. An item of size Q costs C0 + C1·Q^f1 + C2·Q^f2."
            ),
            *laws,
        ),
    ]


def draw(frame: Frame) -> Drawing:
    result, units = (yield from sliders.draw(frame)), frame.units
    summary = cost_summary(frame.study, result, units)
    yield "heat_pump.pricing", Control("items" if is_itemised(frame.study.settings.heat_pump) else "catalogue")
    yield "heat_pump.refrigerant_u", Control(hidden=not result.placement.machine.has_loops)
    yield "finding", summary
    yield "heat-pump-money", Facts(summary.facts) if summary.facts else None
    yield "heat-pump-year", summary.tables.get("year")
    yield "heat-pump-items", summary.tables.get("items")
    yield "heat-pump-cost-notes", Warnings(summary.warnings)
    yield "heat-pump-map-note", map_note(result)
    if summary.facts and not frame.dragging:
        yield "heat-pump-map", objective_map(cost_map(result), result, units)


VIEW = View("heat-pump-cost", "Cost", layout, draw, sliders.TAB, sliders.delivers)
