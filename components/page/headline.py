"""The figures and controls that stand above every view."""

from dash import html
from markupsafe import Markup

from components.kit import blocks, widgets
from components.kit.frame import Frame
from components.kit.view import DT_MIN_SPAN, Control, Drawing, Panel
from engine.findings.bills import NONE_LISTED
from engine.findings.summary import counted
from engine.findings.targets import governed_rows, headline
from engine.findings.year import period_choices, yearly_targets
from engine.model.problems import InputError
from engine.projects.today import has_installed, heat_today
from engine.units import HEAT
from engine.year.periods import shown_period, year_of

FIGURES = ("hot-utility", "cold-utility", "recovery", "pinch-temperature")


def layout() -> list[widgets.Part]:
    figures = [
        html.Div(
            [
                widgets.slot(f"{name}-label", "label"),
                widgets.slot(name, "value"),
                widgets.slot(f"{name}-today", "today"),
                widgets.slot(f"{name}-year", "yearly"),
            ],
            className=name,
        )
        for name in FIGURES
    ]
    return [
        widgets.slot("left-out"),
        html.Div([*figures, widgets.slider("dt_min", *DT_MIN_SPAN, 0.1, id="dt-min")], className="figures"),
        html.Div(
            [widgets.control("process"), widgets.control("period"), widgets.control("global_dt_min")], className="scope"
        ),
    ]


def draw(frame: Frame) -> Drawing:
    yield "left-out", _left_out(frame)
    yield from _scope(frame)
    for name, fact in zip(FIGURES, headline(frame.targets, frame.units), strict=True):
        yield f"{name}-label", blocks.term(fact.label, fact.help)
        yield name, blocks.amount(fact, frame.units)
    if not (frame.year_waits and frame.study.settings.period):
        yield from _today(frame)
    yield from _yearly(frame)
    governed, rows = governed_rows(frame.study, frame.targets)
    yield (
        "dt_min",
        Control(value=frame.study.dt_min, note=f"moves {governed} of {rows} rows" if governed < rows else ""),
    )
    yield "global_dt_min", Control(hidden=governed == rows and not frame.study.settings.global_dt_min)


def _today(frame: Frame) -> Drawing:
    """Under each target, what the plant does now."""
    if not frame.study.streams:
        return
    try:
        now = heat_today(frame.study, frame.targets)
    except InputError as error:
        yield from (
            (f"{name}-today", blocks.term("today not known", frame.units.reworded(str(error)))) for name in FIGURES[:3]
        )
        return
    basis = "With the installed exchangers." if has_installed(frame.study) else NONE_LISTED
    shown = frame.units.number if year_of(frame.study).is_steady else frame.units.text  # above a line of MWh/y
    for name, heat in (("hot-utility", now.heating), ("cold-utility", now.cooling), ("recovery", now.recovery)):
        yield f"{name}-today", blocks.term(f"today {shown(heat, HEAT)}", basis)


def _yearly(frame: Frame) -> Drawing:
    """Kilowatts at one time say little about a plant that does not run steadily."""
    yield from ((f"{name}-year", None) for name in FIGURES[2:])
    if year_of(frame.study).is_steady:
        yield from ((f"{name}-year", None) for name in FIGURES[:2])
    elif not frame.year_waits:
        for name, text in zip(FIGURES, yearly_targets(frame.study, frame.units), strict=False):
            yield f"{name}-year", blocks.term(f"least {text}", "The target of the whole year, with no storage.")


def _scope(frame: Frame) -> Drawing:
    study, year = frame.study, year_of(frame.study)
    processes = [("", "Whole plant"), *((name, name) for name in study.stream_table.process_names)]
    yield "process", Control(choices=processes, hidden=len(processes) < 3, disabled="process" in frame.overrides)
    shown = shown_period(study)
    key = study.settings.period if shown.step is None else year.step_key(shown.step)
    choices = period_choices(year, shown)
    yield "period", Control(key, choices=choices, hidden=year.is_steady, disabled="period" in frame.overrides)


def _left_out(frame: Frame) -> Markup | None:
    errors = frame.checked.errors
    if not errors:
        return None
    rows = len({(problem.table, problem.row) for problem in errors if problem.row})
    settings = sum(not problem.row for problem in errors)
    counts = [counted(count, what) for count, what in ((rows, "row"), (settings, "setting")) if count]
    banner = Markup('<div class="banner" role="alert"><b>These figures leave out {}.</b> {}</div>')
    return banner.format(" and ".join(counts), frame.units.reworded(str(errors[0])))


HEADLINE = Panel("headline", "Targets", layout, draw)
