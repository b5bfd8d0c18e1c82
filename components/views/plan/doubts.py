"""The guesses that can turn a plan round, each with a button that mends it where a click can."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from components.kit import blocks
from components.kit.actions import Outcome, action
from components.kit.frame import Frame
from components.views.plan.editing import rules_forbidding
from engine.files.document import Typed, TypedRow
from engine.findings.assumptions import chilling_warnings, gas_warnings, likely_gases, slip_warnings
from engine.findings.bills import seldom_together
from engine.findings.plan_basis import food_at_risk, held_back, kept_apart, unequal_flows
from engine.findings.venting import likely_vented, venting_warnings
from engine.projects.plan.hygiene import unclean_pairs
from engine.projects.plan.plan import Plan
from engine.properties.one_line import lost_masses
from engine.units import DIFFERENCE, FILM_COEFFICIENT, Units

USUAL_CHILLER_COP = 3.0
CLOSE_APPROACH = 5.0  # K


def doubts(plan: Plan, units: Units) -> dict[str, Markup]:
    """By their warnings."""
    mends = dict.fromkeys([*slip_warnings(plan.study, units), *seldom_together(plan.today.study, units)], Markup())
    for warning in food_at_risk(plan):
        mends[warning] = blocks.link_to("Keep food apart", "keep-food-apart", None)
    for warning in unequal_flows(plan.today.study):
        mends[warning] = blocks.link_to("Make them equal", "equal-masses", None)
    for warning in gas_warnings(plan.today.study) if plan.project.items else ():
        mends[warning] = blocks.link_to("Treat as gas", "treat-as-gas", None)
    for warning in chilling_warnings([plan.appraisal.before], units):
        cop = {"economics.chiller_cop": USUAL_CHILLER_COP}
        mends[warning] = blocks.link_to(f"Take {USUAL_CHILLER_COP:g} for now", "set", cop)
    for warning in venting_warnings(plan.today.study, [plan.appraisal.before]):
        mends[warning] = blocks.link_to("Mark as Soft", "mark-soft", None)
    for warning in held_back(plan, units) if plan.steps else ():
        closer = units.text(CLOSE_APPROACH, DIFFERENCE)
        mends[warning] = blocks.link_to(f"Try {closer}", "set", {"dt_min": CLOSE_APPROACH})
    for warning in kept_apart(plan.study, units):
        mends[warning] = blocks.link_to("They are side by side", "set", {"plan.across_processes": True})
    return {warning: Markup("{} {}").format(warning, button) for warning, button in mends.items()}


def _streams_with(frame: Frame, positions: Iterable[int], key: str, value: Typed) -> dict[str, list[TypedRow]]:
    rows = frame.typed_scenario.tables.get("streams", [])
    for position in positions:
        rows[frame.study.streams[position].row - 1][key] = value
    return {"streams": rows}


@action("treat-as-gas")
def treat_as_gas(frame: Frame, _: Any) -> Outcome:
    h = frame.study.settings.economics.gas_h
    notice = f"Their h is now {frame.units.text(h, FILM_COEFFICIENT)}, in the table of streams."
    return Outcome(tables=_streams_with(frame, likely_gases(frame.study), "h", h), notice=notice)


@action("mark-soft")
def mark_soft(frame: Frame, _: Any) -> Outcome:
    positions = [position for each in likely_vented(frame.study) for position in each.rows]
    notice = "Soft is ticked, in the table of streams. Their cooling is free now."
    return Outcome(tables=_streams_with(frame, positions, "soft", True), notice=notice)


@action("keep-food-apart")
def keep_food_apart(frame: Frame, _: Any) -> Outcome:
    notice = "No step brings a dirty stream to a food now. The rules are under Goals, limits and forbidden matches."
    return Outcome(tables={"match_rules": rules_forbidding(frame, unclean_pairs(frame.study))}, notice=notice)


@action("equal-masses")
def equal_masses(frame: Frame, _: Any) -> Outcome:
    rows = frame.typed_scenario.tables.get("streams", [])
    for lost in lost_masses(frame.study):
        rows[lost.hot.row - 1]["volume_flow"] = float(f"{lost.volume_flow:.6g}")
    return Outcome(tables={"streams": rows}, notice="The hot volumes are raised, in the table of streams.")
