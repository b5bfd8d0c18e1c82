"""The plan on show, and the search that keeps it up to date. `assets/js/jobs.js` starts what a view asks for."""

from collections.abc import Callable, Generator, Sequence
from typing import Any

from dash import html
from markupsafe import Markup

from components.kit import blocks, widgets
from components.kit.actions import Outcome
from components.kit.frame import Frame
from components.kit.searches import Search
from components.kit.view import Content, Drawing, View
from engine.findings.plan import CUT_SHORT
from engine.model.plan import SavedPlan
from engine.model.problems import InputError
from engine.projects.plan import job
from engine.projects.plan.plan import (
    Plan,
    is_current,
    plan_from,
    plant_fingerprint,
    saved_plan,
    wishes_fingerprint,
)
from engine.projects.plan.search import current_plan
from engine.projects.today import bill_today
from engine.units import YEARLY_MONEY

SAVED = "plan.saved"
BUDGET = "plan.budget"
STALE = "The plant has changed since this plan was found. Its steps are billed on the plant as it is now."
OTHER_WISHES = "This plan was found for other prices or wishes. Its figures are for those that you have now."
_NOT_PLANNED = ("design",)  # tables whose bad rows change no plan


def _order(frame: Frame, _: Any) -> Sequence[Any]:
    return job.search, frame.study


SEARCH = Search("plan", _order, lambda _, saved: Outcome({SAVED: saved}), keeps_best=True, is_live=True)


def status() -> widgets.Part:
    """It keeps its height, so that nothing moves when a search starts."""
    return html.Div([SEARCH.progress(), widgets.slot("plan-status")], className="plan-status")


def plan_on_show(frame: Frame) -> Generator[tuple[str, Content], None, Plan | None]:
    """Draws the status. Without a plan yet, it also draws the finding."""
    study = frame.study
    if wrong := [problem for problem in frame.checked.errors if problem.table not in _NOT_PLANNED]:
        raise InputError.of(wrong)
    if frame.is_report:
        return current_plan(study)
    saved = saved_plan(study)
    if saved is None:
        today = frame.units.text(bill_today(study).running_cost, YEARLY_MONEY)
        yield "finding", f"Today's bill is {today}. What would lower it is still to be found."
    yield "plan-status", _status(frame, saved)
    return plan_from(study, saved) if saved else None


def _status(frame: Frame, saved: SavedPlan | None) -> Markup:
    """Anything but a complete plan asks for a search."""
    study, plant = frame.study, plant_fingerprint(frame.study)
    if saved is None:
        words = Markup("There is no plan yet.")
    elif not is_current(study, saved):
        words = Markup("<b>Stale.</b> {}").format(STALE if saved.plant != plant else OTHER_WISHES)
    elif saved.is_cut_short:
        words = Markup(CUT_SHORT)
    else:
        return blocks.note("The search is complete.")
    again = blocks.link_to("Search again", "search", [SEARCH.name, None])
    return Markup('<p class="note" data-wants-search="{}" data-for="{}">{} {}</p>').format(
        SEARCH.name, plant + wishes_fingerprint(study), words, again
    )


def plan_view(
    key: str, label: str, layout: Callable[[], list[widgets.Part]], draw: Callable[[Frame], Drawing], **more: Any
) -> View:
    return View(key, label, layout, draw, "Plan", by_process=False, by_period=False, own_slider=BUDGET, **more)
