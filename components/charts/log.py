"""A logged tag over time, with its gaps, and its duration curve."""

import numpy as np
from markupsafe import Markup

from components.charts import theme
from components.charts.svg import tag
from components.charts.theme import HIGHLIGHT, INK, Figure, axis, line
from components.charts.year import drawn_duration
from engine.findings.log import TagHistory, moment
from engine.model.log import Log
from engine.units import HOURS, METRIC, Floats

MOST_GAPS = 200  # drawn: the longest


def _envelope(history: TagHistory, columns: int) -> tuple[Floats, Floats]:
    """The readings, or where they are many the least and the most in each column. NaN breaks the line at a gap."""
    start, end, values = history.start, history.end, history.values
    if not len(values):
        return start, values
    width = history.span / columns
    firsts = np.flatnonzero(np.diff(start // width, prepend=-1))
    lasts = np.append(firsts[1:], len(values)) - 1
    x = np.column_stack((start[firsts], end[lasts], end[lasts]))
    y = np.column_stack((np.minimum.reduceat(values, firsts), *[np.maximum.reduceat(values, firsts)] * 2))
    y[:-1, 2][start[firsts[1:]] - end[lasts[:-1]] > width / 2] = np.nan
    return x.ravel(), y.ravel()


def _longest_gaps(history: TagHistory) -> list[tuple[float, float]]:
    return sorted(history.gaps, key=lambda gap: gap[0] - gap[1])[:MOST_GAPS]


def sparkline(history: TagHistory, width: int = 150, height: int = 22) -> Markup:
    x, y = _envelope(history, width // 2)
    scale, known = width / history.span if history.span else 0.0, ~np.isnan(y)
    up = (
        height - 2 - (y - y[known].min(initial=np.inf)) / (np.ptp(y[known]) or 1.0) * (height - 4) if known.any() else y
    )
    moves = np.where(np.concatenate(([False], known[:-1])), "L", "M")[: len(y)]
    course = "".join(
        f"{move}{a:.0f} {b:.0f}" for move, a, b in zip(moves[known], x[known] * scale, up[known], strict=True)
    )
    columns = {(round(start * scale), max(round((end - start) * scale), 2)) for start, end in _longest_gaps(history)}
    gaps = "".join(f"M{left} 0h{wide}v{height}h-{wide}z" for left, wide in sorted(columns))
    parts = (
        tag("path", d=gaps, fill=HIGHLIGHT),
        tag("path", d=course, fill="none", stroke=theme.MUTED, stroke_width=0.8),
    )
    return tag("svg", *parts, viewBox=f"0 0 {width} {height}", class_="sparkline", aria_hidden="true")


def _value_axis(history: TagHistory) -> dict[str, object]:
    return axis(f"{history.tag.name} ({history.tag.unit})" if history.tag.unit else history.tag.name, None, METRIC)


def tag_over_time(log: Log, history: TagHistory) -> Figure:
    def dates(hours: Floats) -> list[str]:
        return [moment(log, hour).isoformat(" ", "seconds") for hour in hours.tolist()]

    x, y = _envelope(history, 700)
    traces = [line(dates(x), y, "Reading", INK, 1, showlegend=False, hovertemplate="%{x}<br>%{y:,.4~r}<extra></extra>")]
    if gaps := np.array(_longest_gaps(history)).ravel().tolist():
        low, high = (history.values.min(), history.values.max()) if len(history.values) else (0.0, 1.0)
        corners = np.repeat(np.reshape(gaps, (-1, 2)), (2, 3), axis=1).ravel()
        shade = {"fill": "toself", "fillcolor": theme.tint(HIGHLIGHT, 0.4), "hoverinfo": "skip", "hovertemplate": None}
        traces.insert(
            0,
            line(dates(corners), np.tile([low, high, high, low, np.nan], len(gaps) // 2), "Gap", HIGHLIGHT, 1.5)
            | shade,
        )
    return theme.figure(traces, axis("", None, METRIC, type="date"), _value_axis(history))


def tag_duration(history: TagHistory) -> Figure:
    along, up = drawn_duration(history.values, history.hours)
    traces = [line(along, up, "Reading", INK, 2, showlegend=False)]
    return theme.figure(traces, axis("Time at or above", HOURS, METRIC), _value_axis(history))
