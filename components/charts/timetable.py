"""What runs when. `assets/js/timetable.js` lets a stream's bars be dragged in time."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from components.charts.svg import LETTER, cut, tag
from components.charts.theme import COLD, FONT, GRID, HOT, INK, MUTED
from components.charts.time_axis import time_axis
from engine.model.columns import DAY
from engine.model.labels import NamedStream, named_streams
from engine.model.stream import SAME_TIME
from engine.model.study import Study, process_of
from engine.units import Flags, Floats
from engine.year.periods import Year

MOST_BARS = 40
WIDTH, PITCH, TOP, FONT_SIZE = 860, 21, 22, 11.5
_LONGEST_NAME = 34
_NUDGE = 19  # px: the width of a button that moves a stream by an hour
_THINNEST = 0.8  # px
_MOST_DAYS = 14  # over more, a day in which a stream runs at all is drawn as one bar


@dataclass(frozen=True, eq=False)
class _Stretch:
    """The steps on show, each with its place along the chart."""

    periods: np.ndarray
    start: Floats
    end: Floats
    span: tuple[float, float]
    ticks: list[tuple[float, str]]


def _stretch(year: Year, shown: slice) -> _Stretch:
    steps = year.steps
    periods, start, length = steps.period[shown], steps.start[shown], steps.length[shown]
    if year.timing == "cases":  # side by side, each as wide as its hours
        end = np.cumsum(steps.hours)
        names = [year.streams.cases[steps.cycle[cycle.start]].name for cycle in steps.cycles]
        ticks = [
            (float((end - steps.hours)[cycle.start]), name) for cycle, name in zip(steps.cycles, names, strict=True)
        ]
        return _Stretch(steps.period, end - steps.hours, end, (0.0, float(end[-1])), ticks)
    span = (start[0] // DAY * DAY, np.ceil((start[-1] + length[-1]) / DAY) * DAY) if year.origin else (0.0, DAY)
    if not year.origin:  # the last step may run past midnight
        periods, start, length = np.tile(periods, 2), np.concatenate((start - DAY, start)), np.tile(length, 2)
    end = start + length
    if span[1] - span[0] > _MOST_DAYS * DAY:
        start, end = start // DAY * DAY, np.ceil(end / DAY) * DAY
    axis = time_axis(year, span[0], span[1], dated=True)
    return _Stretch(
        periods, start.clip(*span), end.clip(*span), span, list(zip(axis["tickvals"], axis["ticktext"], strict=True))
    )


def timetable(study: Study, year: Year, shown: slice, movable: set[int]) -> Markup:
    """`movable` holds the positions of the rows that may be dragged. Of many streams, the largest are drawn."""
    process, stretch = study.settings.process, _stretch(year, shown)
    streams = [
        each for each in named_streams(study.stream_table) if process in ("", process_of(study.streams[each.rows[0]]))
    ]
    heat = np.bincount(year.pieces.row, year.shares @ year.pieces.duty, len(study.streams))
    largest = set(sorted(streams, key=lambda each: -heat[list(each.rows)].sum())[:MOST_BARS])
    left_out, streams = len(streams) - len(largest), [each for each in streams if each in largest]
    margin = 14 + LETTER * FONT_SIZE * min(max((len(each.label) for each in streams), default=0), _LONGEST_NAME)
    right = 6 + 2 * _NUDGE if movable else 6
    scale, bottom = (WIDTH - margin - right) / (stretch.span[1] - stretch.span[0]), TOP + PITCH * len(streams)
    parts = []
    for (hour, text), following in zip(stretch.ticks, [*stretch.ticks[1:], (stretch.span[1], "")], strict=True):
        x, room = margin + (hour - stretch.span[0]) * scale, (following[0] - hour) * scale / (LETTER * FONT_SIZE)
        parts.append(tag("path", d=f"M{x:.1f} 4V{bottom}", stroke=GRID, stroke_width=1.5))
        parts += [tag("text", cut(text, room), x=x + 4, y=14, fill=MUTED)] if room > 2 else []
    for lane, stream in enumerate(streams):
        y, runs = TOP + lane * PITCH, (year.duties(stream.rows) > 0)[stretch.periods]
        boxes = [
            (margin + (start - stretch.span[0]) * scale, (end - start) * scale) for start, end in _runs(stretch, runs)
        ]
        bars = "".join(f"M{x:.1f} {y + 3}h{max(width, _THINNEST):.1f}v{PITCH - 7}H{x:.1f}z" for x, width in boxes)
        parts.append(_lane(study, stream, bars, y, margin, 1 / scale if movable >= set(stream.rows) else None))
    if left_out:
        parts.append(tag("text", f"and {left_out:,} smaller streams", x=margin, y=bottom + 14, fill=MUTED))
    box, label = f"0 0 {WIDTH} {bottom + (20 if left_out else 4)}", "When each stream runs"
    about = {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "aria_label": label, "class_": "timetable"}
    return tag("svg", *parts, viewBox=box, font_family=FONT, font_size=FONT_SIZE, **about)


def _runs(stretch: _Stretch, runs: Flags) -> Iterator[tuple[float, float]]:
    """Steps that touch are one bar."""
    runs = runs & (stretch.end > stretch.start)
    start, end = stretch.start[runs], stretch.end[runs]
    firsts = np.flatnonzero(start > np.concatenate(([-np.inf], end[:-1])) + SAME_TIME)
    return zip(start[firsts].tolist(), end[np.roll(firsts, -1) - 1].tolist(), strict=True)


def _lane(study: Study, stream: NamedStream, bars: str, y: float, margin: float, hours_a_pixel: float | None) -> Markup:
    is_hot = study.streams[stream.rows[0]].is_hot
    name = tag("text", cut(stream.label, _LONGEST_NAME), x=margin - 8, y=y + 14, fill=INK, text_anchor="end")
    title = f"{stream.label}, a {'hot' if is_hot else 'cold'} stream"
    if hours_a_pixel is None:
        return tag("g", tag("title", title), name, tag("path", d=bars, fill=HOT if is_hot else COLD))
    rows = [study.streams[row].row for row in stream.rows]
    listed = ",".join(map(str, rows))
    moves = {"class_": "runs", "data_name": stream.label, "data_rows": listed, "data_pace": f"{hours_a_pixel:.6g}"}
    handle = tag("path", d=bars, fill=HOT if is_hot else COLD, stroke="transparent", stroke_width=6, **moves)
    nudges = (_nudge(stream.label, rows, hours, y) for hours in (-1, 1))
    return tag("g", tag("title", f"{title}. Drag it to run earlier or later."), name, handle, *nudges)


def _nudge(label: str, rows: list[int], hours: int, y: float) -> Markup:
    """In a week's chart an hour is only a few pixels, which is too little to drag."""
    middle = WIDTH - _NUDGE + hours * _NUDGE / 2
    box = tag("rect", x=middle - _NUDGE / 2 + 1, y=y + 1, width=_NUDGE - 2, height=PITCH - 3, rx=3, fill=GRID)
    arrow = tag("path", d=f"M{middle - 2 * hours} {y + 5.5}l{4 * hours} 4l{-4 * hours} 4", stroke=INK, fill="none")
    title = tag("title", f"Start {label} an hour {'later' if hours > 0 else 'earlier'}")
    move = json.dumps({"name": label, "rows": rows, "hours": hours})
    return tag("g", title, box, arrow, class_="nudge", data_action="move-runs", data_argument=move)
