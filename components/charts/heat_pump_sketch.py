"""A labelled sketch of the system: source, cold store, heat pump, hot store and sink."""

from markupsafe import Markup

from components.charts.theme import COLD, FONT, HOT, INK, MUTED, POWER, tint
from engine.findings.cycle import COP
from engine.heat_pumps.stores import StorageLoop
from engine.projects.heat_pump.priced import HeatPump
from engine.units import HEAT, STORED_HEAT, TEMPERATURE, VOLUME, Units
from engine.units import POWER as KILOWATTS

_WIDTH, _HEIGHT = 820, 150
_UPPER, _LOWER = 52, 112  # the warmer pipe of each loop, and the colder
_MIDDLE = _WIDTH // 2


def _text(x: float, y: float, words: str, colour: str = INK, weight: int = 400) -> Markup:
    return Markup('<text x="{}" y="{}" fill="{}" font-weight="{}">{}</text>').format(x, y, colour, weight, words)


def _box(centre: float, width: float, colour: str, title: str, *lines: str, corner: int = 6) -> Markup:
    shape = Markup('<rect x="{}" y="30" width="{}" height="104" rx="{}" fill="{}" stroke="{}" stroke-width="1.5"/>')
    top = 86 - 9 * len(lines)
    return Markup("").join(
        (
            shape.format(centre - width / 2, width, corner, tint(colour, 0.08), colour),
            _text(centre, top, title, colour, 650),
            *(_text(centre, top + 18 * count, line) for count, line in enumerate(lines, 1)),
        )
    )


def _pipe(start: float, end: float, y: float, colour: str, label: str = "") -> Markup:
    back = -7 if end > start else 7
    shape = Markup('<path d="M{0} {2}H{1}m{3} -4L{1} {2}l{3} 4" fill="none" stroke="{4}" stroke-width="2"/>')
    return shape.format(start, end, y, back, colour) + _text((start + end) / 2, y - 8, label, MUTED)


def _side(result: HeatPump, loop: StorageLoop, hot: bool, units: Units) -> Markup:
    """Heat flows from left to right: the warmer pipe of each loop carries it that way."""
    placement, sign = result.placement, 1 if hot else -1
    colour, name = (HOT, "Hot") if hot else (COLD, "Cold")
    duties = placement.delivered if hot else placement.taken
    lines = [f"{units.text(placement.plant.mean(duties), HEAT)}{' mean' if len(duties) > 1 else ''}"]
    if len(duties) > 1:
        lines.append(f"{units.text(placement.peak if hot else placement.source_peak, HEAT)} peak")
    parts = [_box(_MIDDLE + sign * 348, 116, colour, "Plant's sink" if hot else "Plant's source", *lines)]
    runs = [(90, 290)]
    if loop.capacity:
        runs = [(90, 146), (234, 290)]
        size = (units.text(loop.volume, VOLUME), units.text(loop.capacity, STORED_HEAT))
        parts.append(_box(_MIDDLE + sign * 190, 88, colour, f"{name} store", *size, corner=26))
    warm, cool = (units.text(level, TEMPERATURE) for level in sorted((loop.supply, loop.back), reverse=True))
    for run in runs:
        left, right = sorted(_MIDDLE + sign * distance for distance in run)
        if placement.machine.has_loops:
            parts += [_pipe(left, right, _UPPER + 8, colour, warm), _pipe(right, left, _LOWER, colour, cool)]
        else:
            parts.append(_pipe(left, right, 82, colour, "vapour" if placement.machine.is_open else "heat"))
    return Markup("").join(parts)


def system_sketch(result: HeatPump, units: Units) -> Markup:
    placement, (hot, cold) = result.placement, result.loops
    lift = f"{units.number(placement.evaporating, TEMPERATURE)} → {units.text(placement.condensing, TEMPERATURE)}"
    duties = f"{units.number(placement.size * placement.share, HEAT)} → {units.text(placement.size, HEAT)}"
    body = (
        _side(result, cold, False, units),
        _box(_MIDDLE, 180, POWER, "Heat pump", lift, duties, f"COP {units.text(placement.cop, COP)}"),
        _side(result, hot, True, units),
        Markup('<path d="M{} 19V30m-4 -6l4 6l4 -6" fill="none" stroke="{}" stroke-width="2"/>').format(_MIDDLE, POWER),
        _text(_MIDDLE, 14, f"{units.text(placement.size / placement.cop, KILOWATTS)} of electricity", POWER, 650),
    )
    frame = Markup(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" width="100%" role="img" aria-label="{}" '
        'font-family="{}" font-size="{}" text-anchor="middle">{}</svg>'
    )
    size = 12.5 if units.system == "metric" else 10.3  # US units have longer names
    return frame.format(_WIDTH, _HEIGHT - 10, f"A heat pump: {lift}, {duties}", FONT, size, Markup("").join(body))
