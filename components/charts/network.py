"""The grid diagram of a network, as SVG that needs no style sheet or script."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from components.charts.network_layout import GridLayout, is_bypassed, is_named, lay_out
from components.charts.svg import LETTER, tag, wrapped
from components.charts.theme import COLD, FAINT, FONT, HIGHLIGHT, HOT, INK, MUTED, POWER
from engine.findings.exchangers import exchanger_details
from engine.findings.targets import inner_pinches, pinch_text
from engine.model.stream import side_word
from engine.networks.causes import Cause, Excess
from engine.networks.checker import Fault
from engine.networks.network import Exchanger, Network, Side
from engine.units import HEAT, TEMPERATURE, Units

WIDTH = 820  # px that a diagram spreads to fill
SMALLEST = 0.85  # scale, below which it keeps its size and scrolls instead
LONGEST_NAME = 26  # letters in a line
_TRACE = 2e-4  # of a stream's duty


@dataclass(frozen=True)
class _Sheet:
    """Turns columns and lanes into pixels."""

    network: Network
    layout: GridLayout
    units: Units
    margin: float  # for the streams' names
    step: float  # between columns
    pitch: float  # between lanes
    radius: float
    font: float
    second_line: float = 0.0  # more room above each lane, where exchangers have long names

    def x(self, column: float) -> float:
        return self.margin + column * self.step

    def y(self, lane: float) -> float:
        return 46 + self.second_line + lane * self.pitch

    def centre(self, side: Side) -> tuple[float, float]:
        return self.x(self.layout.column[side]), self.y(self.layout.lane[side])

    def text(
        self, words: str, x: float, y: float, colour: str = MUTED, anchor: str = "middle", **more: object
    ) -> Markup:
        return tag("text", words, x=x, y=y, fill=colour, text_anchor=anchor, **more)

    def temperature(
        self, value: float | None, x: float, y: float, colour: str = MUTED, anchor: str = "middle"
    ) -> Markup:
        return self.text(self.units.number(value or 0.0, TEMPERATURE), x, y - 4, colour, anchor)


def grid_diagram(
    excess: Excess, units: Units, faults: Sequence[Fault] = (), fit: bool = False, lit: Sequence[Exchanger] = ()
) -> Markup:
    """Hot streams run left to right on top, and cold streams right to left below. `fit` shrinks it to any width."""
    network = _without_traces(excess.network)
    divided = excess.divide.level in inner_pinches(excess.targets)
    layout = lay_out(network, excess.divide if divided else None)
    crowded = layout.width > 16 or layout.height > 12
    font = 10.0 if crowded else 11.5
    margin = 22 + LETTER * (font + 1) * min(max(map(len, layout.lanes), default=0), LONGEST_NAME)
    step = min(max((WIDTH - margin - 16) / layout.width, 42.0 if crowded else 50.0), 170.0)
    sheet = _Sheet(network, layout, units, margin, step, 34.0 if crowded else 44.0, 7.0 if crowded else 9.0, font)
    if any(is_named(each) and len(_name(each)) > _room_for_name(sheet, each) for each in network.exchangers):
        sheet = replace(sheet, pitch=sheet.pitch + font + 1, second_line=font + 1)
    is_wide = sheet.x(layout.width) * SMALLEST > WIDTH
    width = max(sheet.x(layout.width) + (margin if is_wide else 16), 640.0)
    bottom = sheet.y(layout.height - 1) + 30
    causes = {cause.exchanger: cause for cause in excess.culprits if cause.heat > 0}
    parts = [tag("rect", width=width, height=bottom + 30, fill="white")]
    if layout.pinch is not None:
        x, words = sheet.x(layout.pinch), f"Pinch {pinch_text(excess.targets, excess.divide.level, units)}"
        parts += [
            tag("path", d=f"M{x:.1f} 20V{bottom - 8:.1f}", stroke=INK, stroke_dasharray="5 4", class_="pinch"),
            sheet.text(words, min(x, width - 80), 14, INK, font_weight=600),
        ]
    parts += [_halo(sheet, exchanger) for exchanger in lit]
    for label in layout.lanes:
        side = side_word(network.plant.streams[label].hot)
        parts.append(tag("g", *_stream(sheet, label, is_wide), class_="stream", data_name=label, data_side=side))
    for exchanger in network.exchangers:
        own = [fault for fault in faults if fault.exchanger is exchanger]
        details = tag("title", "\n".join(exchanger_details(exchanger, causes.get(exchanger), own, units)))
        drawn = _exchanger(sheet, exchanger, causes.get(exchanger), bool(own))
        parts.append(tag("g", details, *drawn, class_="exchanger", data_name=exchanger.name))
    parts += _legend(sheet, bottom + 16, any(causes), any(fault.exchanger for fault in faults))
    least = 0 if fit else width if is_wide else min(width, 560)
    return tag(
        "svg",
        *parts,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:.0f} {bottom + 30:.0f}",
        width=round(width),
        height=round(bottom + 30),
        style=f"width:100%;height:auto;min-width:{least:.0f}px;max-width:{width * 1.4:.0f}px",
        font_family=FONT,
        font_size=font,
        role="img",
        aria_label=f"Grid diagram of {len(network.exchangers)} exchangers on {len(layout.lanes)} streams",
        class_="grid-diagram scrolls" if is_wide and not fit else "grid-diagram",
    )


def _without_traces(network: Network) -> Network:
    """A solver's tolerance leaves a few watts to the utilities, and nobody buys a cooler for those."""
    paths = network.plant.streams
    kept = [
        each
        for each in network.exchangers
        if not (each.in_series and each.duty < _TRACE * paths[each.stream_side.name].duty)
    ]
    return replace(network, exchangers=tuple(kept))


def _stream(sheet: _Sheet, label: str, named_twice: bool) -> Iterator[Markup]:
    path, layout, units = sheet.network.plant.streams[label], sheet.layout, sheet.units
    way, colour, y = (1 if path.hot else -1), HOT if path.hot else COLD, sheet.y(layout.lanes[label])
    supply, target = [sheet.x(column) for column in layout.extent[label]][::way]
    span = f"{units.number(path.inlet, TEMPERATURE)} → {units.text(path.outlet, TEMPERATURE)}"
    yield tag("title", f"{label}\n{span}, {units.text(path.duty, HEAT)}")
    right = sheet.x(layout.width)
    yield tag("rect", y=y - 12, width=right, height=24, rx=4, fill="transparent", class_="lane")
    yield tag("path", d=f"M{sheet.margin - 4:.1f} {y}H{right:.1f}", stroke=FAINT, stroke_dasharray="1 4")
    for x, anchor in ((sheet.margin - 10, "end"), (right + 10, "start"))[: 1 + named_twice]:
        lines, size = wrapped(label, LONGEST_NAME), sheet.font + 1
        for number, line in enumerate(lines):
            below = 4 + (number - (len(lines) - 1) / 2) * (size + 1)
            yield sheet.text(line, x, y + below, colour, anchor, font_weight=600, font_size=size)
    yield tag("path", d=f"M{supply:.1f} {y}H{target - 6 * way:.1f}", stroke=colour, stroke_width=2)
    yield tag("path", d=f"M{target:.1f} {y}l{-8 * way} -3.5v7z", fill=colour)
    anchors = ("start", "end")[::way]
    yield sheet.temperature(path.inlet, supply + 2 * way, y, colour, anchors[0])
    yield sheet.temperature(path.outlet, target - 2 * way, y - 1, colour, anchors[1])
    steps, done = sheet.network.steps(label), 0.0
    reach = way * min(sheet.step / 2, sheet.radius + 2 * sheet.font)  # from a circle to its outlet temperature
    for step in steps:
        sides = [exchanger.side(path.hot) for exchanger in step]
        done += math.fsum(exchanger.duty for exchanger in step)
        for side in sides if sides[0].split or step is not steps[-1] else ():
            x, lane = sheet.centre(side)
            yield sheet.temperature(side.outlet, x + reach, lane)
        if sides[0].split:
            along = sorted((sheet.centre(side)[0] for side in sides), reverse=not path.hot)
            parts, mixes = along[0] - way * (sheet.radius + 5), along[-1] + 2 * reach - 3 * way
            for branch in range(1, len({side.branch for side in sides}) + is_bypassed(sides)):
                outline = f"M{parts:.1f} {y}v{branch * sheet.pitch}H{mixes:.1f}V{y}"
                yield tag("path", d=outline, stroke=colour, stroke_width=1.5, fill="none", stroke_linejoin="round")
            yield from (tag("circle", cx=x, cy=y, r=2.5, fill=colour) for x in (parts, mixes))
            if step is not steps[-1]:
                yield sheet.temperature(path.temperature_at(done), along[-1] + 3 * reach, y)


def _halo(sheet: _Sheet, exchanger: Exchanger) -> Markup:
    centres = [sheet.centre(side) for side in (exchanger.hot, exchanger.cold) if side.on_stream]
    (x, top), (low_x, low) = centres[0], centres[-1]
    glow = {"stroke": HIGHLIGHT, "stroke_opacity": 0.4, "stroke_width": 2 * sheet.radius + 10}
    return tag("path", d=f"M{x:.1f} {top}L{low_x:.1f} {low}", stroke_linecap="round", class_="lit", **glow)


def _exchanger(sheet: _Sheet, exchanger: Exchanger, cause: Cause | None, faulty: bool) -> Iterator[Markup]:
    centres = [sheet.centre(side) for side in (exchanger.hot, exchanger.cold) if side.on_stream]
    (x, top), (low_x, low), radius = centres[0], centres[-1], sheet.radius
    colour = HOT if faulty else POWER if cause else INK
    if exchanger.is_match:
        link = f"M{x:.1f} {top}L{low_x:.1f} {low}"
        yield tag("path", d=link, stroke="transparent", stroke_width=12)
        yield tag("path", d=link, stroke=colour, stroke_width=1.5, class_="link")
    fill = "white" if exchanger.is_match else MUTED if exchanger.is_vent else HOT if exchanger.is_heater else COLD
    for cx, cy in centres:
        yield tag(
            "circle", cx=cx, cy=cy, r=radius, fill=fill, stroke=colour if exchanger.is_match else fill, stroke_width=1.5
        )
    if not exchanger.is_match:
        letter = "V" if exchanger.is_vent else "H" if exchanger.is_heater else "C"
        yield sheet.text(letter, x, top + 0.36 * sheet.font, "white", font_weight=700)
    if is_named(exchanger):
        lines = wrapped(_name(exchanger), int(_room_for_name(sheet, exchanger)))
        for number, line in enumerate(reversed(lines)):
            yield sheet.text(line, x, top - radius - 7 - number * sheet.second_line, INK, font_weight=600)
    yield sheet.text(sheet.units.number(exchanger.duty, HEAT), low_x, low + radius + sheet.font, INK, font_weight=600)
    if cause or faulty:
        way = -1 if exchanger.hot.on_stream else 1  # on the inlet side, clear of the outlet temperature
        yield _badge(x + way * (radius + 6), top + 1, faulty)
        if cause and sheet.step >= 75:
            wasted, anchor = sheet.units.number(cause.heat, HEAT), "end" if way < 0 else "start"
            yield sheet.text(wasted, x + way * (radius + 15), top + sheet.font + 2, POWER, anchor)


def _name(exchanger: Exchanger) -> str:
    """Its line says which stream it is on."""
    return exchanger.name.removesuffix(f", on {exchanger.stream_side.name}")


def _room_for_name(sheet: _Sheet, exchanger: Exchanger) -> float:
    """In letters: its column, and a little of those beside it if their names are short."""

    def place(each: Exchanger) -> tuple[int, int]:
        side = each.hot if each.hot.on_stream else each.cold
        return sheet.layout.lane[side], sheet.layout.column[side]

    column = sheet.step / (LETTER * sheet.font) - 0.5
    if len(_name(exchanger)) <= column:
        return column
    lane, at = place(exchanger)
    beside = [len(_name(each)) for each in sheet.network.exchangers if place(each) in ((lane, at - 1), (lane, at + 1))]
    longest_word = max(map(len, _name(exchanger).split()), default=0)
    return min(max(2 * column - max(beside, default=0), column), max(1.4 * column, longest_word))


def _badge(x: float, y: float, faulty: bool) -> Markup:
    """A triangle for heat wasted at the pinch, and a crossed square for a broken limit."""
    if faulty:
        shape = tag("rect", x=x - 6, y=y - 6, width=12, height=12, rx=2, fill=HOT, stroke="white")
        mark = tag("path", d=f"M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5", stroke="white", stroke_width=1.6)
    else:
        shape = tag("path", d=f"M{x:.1f} {y - 7:.1f}l7.5 13h-15z", fill=HIGHLIGHT, stroke="white")
        mark = tag("path", d=f"M{x:.1f} {y - 2.5:.1f}v4m0 1v1.5", stroke=INK, stroke_width=1.6)
    return tag("g", shape, mark, class_="fault" if faulty else "violation")


def _legend(sheet: _Sheet, y: float, violations: bool, faults: bool) -> Iterator[Markup]:
    letters = "H heater, C cooler"
    if any(each.is_vent for each in sheet.network.exchangers):
        letters += ", V vent"
    words = f"Temperatures in {sheet.units.label(TEMPERATURE)}, duties in {sheet.units.label(HEAT)}. {letters}."
    yield sheet.text(words, 10, y + 4, anchor="start")
    x = 24 + len(words) * LETTER * sheet.font
    for shown, faulty, meaning in ((violations, False, "Pinch violation"), (faults, True, "Breaks a limit")):
        if shown:
            yield tag("g", _badge(x, y, faulty), sheet.text(meaning, x + 11, y + 4, anchor="start"), class_="key")
            x += 120
