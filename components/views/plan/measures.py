"""Savings from running the plant differently: the steps that no search can find."""

from components.charts.cost import savings_against_price
from components.kit import widgets
from components.kit.frame import Frame
from components.kit.view import Drawing, opening
from components.tables.grid import grid
from engine.findings.measures import measures_summary
from engine.projects.measures import measures

FOLD = "measures"
NONE_YET = (
    "List changes in how the plant is run, such as less standby, no double pasteurising or using low-grade heat. "
    "Give each the power that it saves and its hours a year, and the plan will weigh it."
)
ALL_DONE = "Every measure is marked as done, so its saving is already taken off today's bill."


def fold() -> widgets.Part:
    return widgets.fold(
        FOLD,
        "Your own measures, such as less standby",
        widgets.slot("measure-finding"),
        grid("measures"),
        widgets.slot("measure-facts"),
        widgets.chart("measure-chart", "Savings against price", height="short"),
        widgets.slot("measure-results", "untitled"),
        widgets.slot("measure-notes"),
    )


def draw(frame: Frame) -> Drawing:
    if not frame.is_open(FOLD):
        return
    study, units = frame.study, frame.units
    if not (projects := measures(study)):
        yield "measure-finding", ALL_DONE if study.measures else NONE_YET
        return
    summary = measures_summary(study, projects, units)
    yield from opening(summary, "measure", "measure-finding")
    yield "measure-results", summary.tables["measures"]
    yield "measure-chart", savings_against_price(study, projects, units)
