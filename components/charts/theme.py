"""One look for every chart. Figures are plain dicts, because building `go.Figure` costs more than the analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from numpy.typing import ArrayLike

from engine.pinch.curve import Curve
from engine.units import HEAT, TEMPERATURE, Floats, Quantity, Units

Figure = dict[str, Any]
Trace = dict[str, Any]

HOT, COLD, RECOVERY, POWER = "#cf3527", "#1c68c9", "#0b7a5f", "#9a5b00"
INK, MUTED, FAINT, GRID, HIGHLIGHT = "#16212e", "#566372", "#a3adb9", "#edf0f3", "#f5b301"
SERIES = ("#16212e", "#7a4bc4", "#0b7a5f", "#a86400", "#b0407f", "#42708a")  # for things neither hot nor cold
FONT = "Inter, system-ui, sans-serif"
MOST_POINTS = 1200


def plotly_js_path() -> Path:
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def plain(text: str) -> str:
    """Plotly reads labels as pseudo-HTML and `%{…}` as a template, so every user's text passes through here."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(
    name: str, quantity: Quantity | None, units: Units, span: Sequence[float] | None = None, **more: Any
) -> dict[str, Any]:
    """`span` is in engine units."""
    shown = {
        "title": {"text": plain(units.heading(name, quantity)), "standoff": 6, "font": {"color": INK}},
        "gridcolor": GRID,
        "linecolor": FAINT,
        "zeroline": False,
        "exponentformat": "none",
        "separatethousands": True,
    }
    if span is not None:
        shown["range"] = [units.convert(float(end), quantity) if quantity else end for end in span]
    return shown | more


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """The legend sits above the plot, and lists the traces that have a name."""
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "font": {"family": FONT, "size": 12, "color": MUTED},
            "margin": {"l": _left_margin(traces, y), "r": 14, "t": 30, "b": 44},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "showlegend": any(trace.get("name") and trace.get("showlegend", True) for trace in traces),
            "legend": {
                "orientation": "h",
                "traceorder": "normal",
                "bgcolor": "rgba(0,0,0,0)",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "font": {"color": INK},
            },
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}, "align": "left"},
        }
        | layout,
    }


def _left_margin(traces: Sequence[Trace], y: dict[str, Any]) -> int:
    """Wide enough for the longest tick. Plotly's own margin would take a second layout at each redraw."""
    heights = (np.asarray(own) for own in ([y["range"]] if "range" in y else [each.get("y", ()) for each in traces]))
    numbers = [own[np.isfinite(own)] for own in heights if own.dtype.kind in "fi"]
    ticks = [f"{end:,.0f}" for own in numbers if own.size for end in (own.min(), own.max())]
    return 21 + 7 * max([5, *map(len, ticks)])


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    """From values already in display units. Without a name it stays out of the legend and has no hover."""
    hover = {"hovertemplate": f"{plain(name)}<br>%{{x:,.4~r}}, %{{y:,.4~r}}<extra></extra>"} if name else {}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "name": plain(name),
        "showlegend": bool(name),
        "line": {"color": colour, "width": width, "dash": dash},
        **(hover or {"hoverinfo": "skip"}),
    } | more


def curve_line(curve: Curve, units: Units, name: str, colour: str, **style: Any) -> Trace:
    """Heat along, temperature up."""
    shown = thinned(curve)
    hover = f"{plain(name)}<br>%{{y:.1f}} {units.label(TEMPERATURE)}, %{{x:,.4~r}} {units.label(HEAT)}<extra></extra>"
    if name and "hoverinfo" not in style:
        style.setdefault("hovertemplate", hover)
    return line(units.convert(shown.heat, HEAT), units.convert(shown.temperature, TEMPERATURE), name, colour, **style)


def distances(curve: Curve) -> Floats:
    """How far each point lies along the curve, as it is drawn in a square."""
    steps = np.hypot(*(np.diff(values) / (np.ptp(values) or 1) for values in (curve.heat, curve.temperature)))
    return np.concatenate(([0.0], np.cumsum(steps)))


def thinned(curve: Curve) -> Curve:
    """Drops the points that lie within a fraction of a pixel of the one before."""
    if len(curve) <= MOST_POINTS:
        return curve
    travelled = distances(curve)[1:]
    moves = np.diff(np.floor(travelled / travelled[-1] * MOST_POINTS), prepend=0) > 0
    keep = np.concatenate(([True], moves))
    keep[:-1] |= np.diff(travelled, prepend=0) > travelled[-1] / MOST_POINTS  # both ends of a long piece
    keep[-1] = True
    return Curve(curve.temperature[keep], curve.heat[keep])


@dataclass(frozen=True)
class Label:
    """Words at a point, in display units. `position` is Plotly's, such as `top left`."""

    x: float
    y: float
    text: str
    colour: str = INK
    position: str = "top center"
    dot: bool = False


def labels(items: Sequence[Label]) -> Trace:
    """All of a chart's labels as one trace, which redraws much faster than annotations."""
    colours = [item.colour for item in items]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [item.x for item in items],
        "y": [item.y for item in items],
        "text": [plain(item.text).replace("\n", "<br>") for item in items],
        "textposition": [item.position for item in items],
        "textfont": {"color": colours, "weight": 600},
        "marker": {"color": colours, "size": 8, "opacity": [int(item.dot) for item in items], "line": {"width": 0}},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def to_json(value: Any) -> bytes:
    """For anything that holds figures, with their arrays."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return value.to_plotly_json()
