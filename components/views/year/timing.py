"""What runs when, and what that costs."""

from typing import Any

from pydantic import BaseModel, Field

from components.charts.timetable import timetable
from components.kit import widgets
from components.kit.actions import Outcome, action
from components.kit.frame import Frame
from components.kit.view import Drawing, View, opening
from components.views.year.common import TAB, varying_year, week_on_show
from engine.files.moving import can_move, moved
from engine.findings.year import shift_text, timing_summary
from engine.projects.tank_loop import TankLoop
from engine.projects.tank_search import NoLoopError, tank_loop
from engine.projects.timing import three_targets

WHEN = "Red streams give heat, and blue ones take it."
MOVE = "To see what another start is worth, drag a bar, or move it by an hour with the arrows at the end of its line."


def layout() -> list[widgets.Part]:
    span = widgets.toggle("whole-year", "Week", "Year")
    return [
        widgets.slot("timing-facts"),
        widgets.chart(
            "timetable", "What runs when", widgets.slot("has-dates", "marker"), span, explanation=WHEN, height="auto"
        ),
        widgets.slot("timing-hint", "note"),
        widgets.slot("timing-table", "card inside"),
        widgets.slot("timing-notes"),
    ]


def _best_loop(frame: Frame) -> TankLoop | None:
    try:
        return tank_loop(frame.study) if three_targets(frame.study).lost_heat else None
    except NoLoopError:
        return None


def draw(frame: Frame) -> Drawing:
    study, year = frame.study, varying_year(frame)
    is_whole = frame.is_open("whole-year") and bool(year.origin)
    shown = slice(None) if is_whole else week_on_show(frame, year, year.pieces.duty.sum(axis=1)[year.steps.period])
    can_be_dragged = year.timing in ("daily", "calendar") and not (is_whole or frame.is_report)
    movable = {row for row, stream in enumerate(study.streams) if can_be_dragged and can_move(stream)}
    if not frame.dragging:
        summary = timing_summary(study, year, _best_loop(frame), frame.units)
        yield from opening(summary, "timing")
        yield "timing-table", summary.tables["targets"]
    yield "timing-hint", MOVE if movable else None
    yield "has-dates", " " if year.origin else None
    yield "timetable", timetable(study, year, shown, movable)


class _BarMove(BaseModel):
    name: str
    rows: list[int]
    hours: float = Field(ge=-168, le=168)


@action("move-runs")
def move_runs(frame: Frame, argument: Any) -> Outcome:
    move = _BarMove.model_validate(argument)
    rows = moved(frame.typed_scenario.tables.get("streams", []), frame.study, move.rows, move.hours)
    after = frame.with_tables({"streams": rows}).study
    return Outcome(tables={"streams": rows}, notice=shift_text(frame.study, after, move.name, move.hours, frame.units))


VIEW = View("schedule", "Timing", layout, draw, TAB)
