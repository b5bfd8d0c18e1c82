"""Loads over the year, and a tank."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from components.charts import theme
from components.charts.theme import COLD, HOT, INK, POWER, RECOVERY, Figure, Label, axis, line
from components.charts.time_axis import step_edges, time_axis
from engine.model.columns import DAY
from engine.pinch.curve import Curve
from engine.projects.tank_loop import TankLoop
from engine.projects.year_loads import StepLoads, duration_curve, hourly
from engine.units import FRACTION, HEAT, HOURS_A_YEAR, METRIC, MONEY, VOLUME, YEARLY_HEAT, Floats, Units
from engine.year.periods import Year
from engine.year.steps import clock


def drawn_duration(values: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """The hours along, and the values up."""
    along, up = duration_curve(values, hours)
    shown = theme.thinned(Curve(up, along))
    return shown.heat, shown.temperature


def heat_map(year: Year, loads: Floats, most: float, hot: bool, shown: int | None, units: Units) -> Figure:
    """Days or cases along, and the time of day down. A click asks for `show-time`. `shown` is the step on show."""
    grid, steps = units.convert(hourly(year, loads), HEAT), year.steps
    if year.origin:
        days = [year.origin + timedelta(days=day) for day in range(len(grid))]
        names, along = [f"{day:%a} {day.day} {day:%b}" for day in days], time_axis(year, 0, len(grid) * DAY)
    else:
        names = [theme.plain(year.case_at(cycle.start)) or "Every day" for cycle in steps.cycles]
        ticks = {"tickvals": (np.arange(len(grid)) + 0.5) * DAY, "ticktext": names}
        along = axis("", None, METRIC, (0, len(grid) * DAY), **ticks)
    colour, unit = HOT if hot else COLD, units.label(HEAT)
    cells = {
        "type": "heatmap",
        "x": (np.arange(len(grid)) + 0.5) * DAY,
        "y": np.arange(DAY) + 0.5,
        "z": np.ascontiguousarray(grid.T, dtype=np.float32),
        "zmin": 0,
        "zmax": units.convert(most, HEAT) or 1.0,
        "colorscale": [[0, theme.tint(colour, 0.04)], [1, colour]],
        "colorbar": {"thickness": 9, "outlinewidth": 0, "title": {"text": unit}, "xpad": 4, "separatethousands": True},
        "hoverongaps": False,
        "text": [[f"{name}, {clock(hour)}" for name in names] for hour in range(int(DAY))],
        "hovertemplate": f"%{{text}}<br>%{{z:,.4~r}} {unit}<extra></extra>",
    }
    traces = [cells]
    if shown is not None:
        day = steps.day[shown] if year.origin else [cycle.start <= shown for cycle in steps.cycles].count(True) - 1
        ring = {"symbol": "circle-open", "size": 11, "color": INK, "line": {"width": 2}}
        middle = (steps.start[shown] + steps.length[shown] / 2) % DAY
        traces.append(line([(day + 0.5) * DAY], [middle], "", INK, mode="markers", marker=ring))
    hours = list(range(0, 25, 6))
    down = axis("", None, METRIC, (DAY, 0), tickvals=hours, ticktext=[clock(hour) for hour in hours], showgrid=False)
    margin = {"l": 44, "r": 8, "t": 8, "b": 28}
    return theme.figure(traces, along | {"showgrid": False}, down, margin=margin, meta={"click": "show-time"})


def duration_curves(today: StepLoads, least: StepLoads, units: Units) -> Figure:
    traces, hours = [], today.year.steps.hours
    for side, colour in (("heating", HOT), ("cooling", COLD)):
        for loads, name, dash in ((today, f"{side.capitalize()} today", "solid"), (least, "at the targets", "5px,3px")):
            along, up = drawn_duration(getattr(loads, side), hours)
            traces.append(line(along, units.convert(up, HEAT), name, colour, 2, dash))
    top = 1.05 * max(float(own.max()) for loads in (today, least) for own in (loads.heating, loads.cooling))
    return theme.figure(
        traces, axis("Hours", HOURS_A_YEAR, units, (0, today.year.hours)), axis("Load", HEAT, units, (0, top or 1))
    )


def against_volume(sweep: Sequence[TankLoop], now: TankLoop, lost: float, units: Units) -> tuple[Figure, Figure]:
    """The heat recovered, and the NPV."""
    volumes = units.convert(np.array([0.0, *(loop.volume for loop in sweep)]), VOLUME)
    along = axis("Volume", VOLUME, units, (0, max(sweep[-1].volume, now.volume)))
    here, side = units.convert(now.volume, VOLUME), "left" if now.volume > 0.7 * sweep[-1].volume else "right"
    heat, bound = (
        units.convert(np.array([0.0, *(loop.recovered for loop in sweep)]), YEARLY_HEAT),
        units.convert(lost, YEARLY_HEAT),
    )
    marks = [
        Label(
            here,
            units.convert(now.recovered, YEARLY_HEAT),
            units.text(now.recovered, YEARLY_HEAT),
            INK,
            f"bottom {side}",
            True,
        ),
        Label(0.0, bound, " What timing costs", theme.MUTED, "top right"),
    ]
    traces = [
        line(along["range"], [bound, bound], "", theme.FAINT, 1, "dash"),
        line(volumes, heat, "Recovered", RECOVERY, showlegend=False),
    ]
    recovery = theme.figure(
        [*traces, theme.labels(marks)], along, axis("Recovered", YEARLY_HEAT, units, (0, 1.15 * lost or 1))
    )
    worth = np.array([loop.project.appraisal.npv for loop in sweep], dtype=float)
    traces = [line(volumes[1:], worth, "NPV", POWER, showlegend=False)]
    if (npv := now.project.appraisal.npv) is not None:
        traces.append(theme.labels([Label(here, npv, units.text(npv, MONEY), INK, f"top {side}", True)]))
    up = axis("NPV", MONEY, units, tickformat="~s", rangemode="tozero", zeroline=True, zerolinecolor=theme.FAINT)
    return recovery, theme.figure(traces, along, up)


def tank_level(loop: TankLoop, shown: slice, units: Units) -> Figure:
    """Within a step it rises or falls until the tank is full or empty."""
    year, storing, water = loop.water.year, loop.storing, loop.water
    edges, level = step_edges(year, shown), storing.level[shown]
    cycle = next(cycle for cycle in year.steps.cycles if cycle.start <= shown.start < cycle.stop)
    first = storing.level[shown.start - 1 if shown.start > cycle.start else cycle.stop - 1]
    pace = np.abs(water.offered - water.wanted)[year.steps.period[shown]]
    length, change = year.steps.length[shown], np.abs(np.diff(level, prepend=first))
    reached = edges[1:] - length + np.minimum(np.divide(change, pace, out=length.copy(), where=pace > 0), length)
    hours = np.concatenate((edges[:1], np.column_stack((reached, edges[1:])).ravel()))
    share = units.convert(np.concatenate(([first], np.repeat(level, 2))) / (loop.capacity or 1.0), FRACTION)
    fill = {
        "fill": "tozeroy",
        "fillcolor": theme.tint(HOT, 0.12),
        "showlegend": False,
        "hovertemplate": "%{y:.0f} % full<extra></extra>",
    }
    up = axis("Hot water", FRACTION, units, (0, 1.04))
    return theme.figure([line(hours, share, "Level", HOT, 2) | fill], time_axis(year, edges[0], edges[-1]), up)
