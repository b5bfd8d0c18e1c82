"""The plan: one sentence, what to buy, and the wishes that steer it."""

import math
from dataclasses import replace

from dash import html
from markupsafe import Markup

from components.charts import plan as charts
from components.kit import blocks, widgets
from components.kit.frame import Frame
from components.kit.view import Control, Drawing, Warnings, WithButtons, opening
from components.tables.grid import grid
from components.views.plan import editing, measures, searching
from components.views.plan.doubts import doubts
from engine.findings.plan import CUT_SHORT, goal_text, plan_summary
from engine.findings.plan_basis import unsettled
from engine.findings.summary import Cell, Heading, Table
from engine.ledger.prices import fuel_price_for
from engine.model.plan import STEP_KINDS
from engine.model.study import Study
from engine.projects.plan.flows import heat_flows
from engine.projects.plan.plan import Plan, saved_plan
from engine.projects.today import known_bill_today
from engine.units import HEAT_PRICE, Units

WATERFALL = "Each step lowers the bill that the step before it left."
ABATEMENT = "A step's width is the CO2 that it saves. Below zero, it saves money too, with its investment paid off."
RULES = "Forbid a match for hygiene or safety. Where two streams are only too far apart, a loop may still join them."
LEAST_SPAN = 100_000.0  # of the budget slider
OWN_PRICE = "utilities.price"


def layout() -> list[widgets.Part]:
    controls = widgets.fields(
        widgets.slider(searching.BUDGET, 0, LEAST_SPAN, 1000, **widgets.data(blank="high")),
        widgets.control("economics.fuel_price", "Fuel"),
        widgets.control("economics.heating_price", "Heat"),
        widgets.control(OWN_PRICE, "Heat"),
        widgets.control("economics.electricity_price", "Electricity"),
    )
    wishes = ("max_payback", "cut_heating", "cut_co2", "pipe_length", "across_processes")
    return [
        widgets.slot("plan-facts"),
        widgets.slot("plan-doubts"),
        html.Div([controls, searching.status()], className="plan-controls"),
        widgets.chart("plan-waterfall", "From today's bill to the plan's", explanation=WATERFALL, height="waterfall"),
        widgets.slot("plan-steps", "card inside plan-table"),
        widgets.slot("plan-buttons", "buttons"),
        widgets.slot("plan-notes"),
        widgets.fold(
            "plan-wishes",
            "Goals, limits and forbidden matches",
            widgets.fields(*(widgets.control(f"plan.{key}") for key in wishes)),
            widgets.slot("plan-goal", "note"),
            widgets.fields(*(widgets.control(f"plan.{kind.replace('-', '_')}") for kind in STEP_KINDS)),
            widgets.note(RULES),
            grid("match_rules"),
        ),
        measures.fold(),
        widgets.chart("plan-abatement", "What a tonne of CO2 costs", explanation=ABATEMENT, height="medium"),
        widgets.row(
            widgets.chart("flows-today", "Heat flows today", height="medium"),
            widgets.chart("flows-after", "Heat flows after the plan", height="medium"),
        ),
    ]


def draw(frame: Frame) -> Drawing:
    yield from _controls(frame.study, frame.units)
    yield from _plan(frame)
    yield from measures.draw(frame)


def _plan(frame: Frame) -> Drawing:
    units = frame.units
    plan = yield from searching.plan_on_show(frame)
    if plan is None:
        return
    summary = plan_summary(plan, units)
    if frame.is_report:  # neither the status nor the warnings are on the page that is signed
        parts = (CUT_SHORT if plan.saved.is_cut_short else "", summary.finding, unsettled(plan))
        summary = replace(summary, finding=" ".join(filter(None, parts)))
    pressing = {} if frame.is_report else doubts(plan, units)
    yield from opening(replace(summary, warnings=[each for each in summary.warnings if each not in pressing]), "plan")
    yield "plan-doubts", Warnings(list(pressing.values()))
    yield "plan-goal", goal_text(plan, units) or None
    yield "plan-buttons", _buttons(plan)
    if not plan.steps:
        yield from ((slot, None) for slot in ("plan-waterfall", "plan-steps"))
        return
    yield "plan-waterfall", charts.waterfall([step.project for step in plan.steps], units)
    yield "plan-steps", _with_buttons(plan, summary.tables["steps"], frame)
    if not frame.dragging:
        yield "plan-abatement", charts.abatement_curve([step.project for step in plan.steps], units)
        yield "flows-today", charts.sankey(heat_flows(plan.today.study), units)
        yield "flows-after", charts.sankey(heat_flows(plan.after.study), units)


def _controls(study: Study, units: Units) -> Drawing:
    """Of the prices of heat, the one that counts most today is offered."""
    economics, saved = study.settings.economics, saved_plan(study)
    most = max(1.2 * saved.most_invested if saved else 0.0, LEAST_SPAN)
    size = 10 ** math.floor(math.log10(most)) / 2
    note = "no limit" if study.settings.plan.budget is None else ""
    yield searching.BUDGET, Control(span=(0.0, size * math.ceil(most / size)), note=note)
    general = "economics.fuel_price"
    if economics.is_typed("heating_price") and not economics.is_typed("fuel_price"):
        general = "economics.heating_price"
    yield from ((path, Control(hidden=True)) for path in ("economics.fuel_price", "economics.heating_price", OWN_PRICE))
    if (today := known_bill_today(study)) is None:
        yield general, Control()
        return
    heating = [line for line in today.lines if line.meter.service == "heating"]
    tariff = max(heating, key=lambda line: line.cost).meter.tariff
    utility = tariff.utility
    if utility and utility.price is not None:
        yield OWN_PRICE, Control(utility.price, note=utility.name, row=utility.row)
    elif tariff.is_default:
        yield (
            general,
            Control(note=f"if blank, about {units.number(fuel_price_for(tariff.day, economics), HEAT_PRICE)}"),
        )
    else:
        yield general, Control()


def _with_buttons(plan: Plan, table: Table, frame: Frame) -> WithButtons:
    """The buttons take the place of the last two columns, which the charts show."""
    rows: list[list[Cell]] = [[*row[:-2], "", ""] for row in table.rows]
    for row, step in zip(rows, plan.steps, strict=False):
        row[0] = blocks.link_to(str(row[0]), "choose", editing.way_to(step))
        row[-2:] = editing.step_quote(step, frame.units), editing.step_buttons(step)
    headings = [
        *table.headings[:-2],
        Heading("Quote", help="A supplier's installed price, in place of the catalogue's."),
        Heading("Choice", help="A pinned step stays whatever it earns. A struck one is not proposed again."),
    ]
    return WithButtons(table, replace(table, headings=headings, rows=rows))


def _buttons(plan: Plan) -> Markup:
    opening_it = [blocks.button("Open the plan as a scenario", "open-plan")] if plan.steps else []
    return blocks.join([*opening_it, *editing.restoring_buttons(plan.study)])


VIEW = searching.plan_view("overview", "Plan", layout, draw, open_in_report=(measures.FOLD,))
