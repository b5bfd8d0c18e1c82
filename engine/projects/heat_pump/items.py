"""What must be bought, item by item."""

from dataclasses import dataclass

import numpy as np

from engine.heat_pumps.placement import PumpPlacement
from engine.heat_pumps.stores import StorageLoop
from engine.ledger.catalogue import Catalogue, Item
from engine.pinch.area import LEAST_APPROACH
from engine.pinch.curve import Curve

MACHINE, RECOMPRESSOR = "Heat pump", "Vapour recompression"
_SHARES = (np.arange(24) + 0.5) / 24  # of an exchanger's duty, where its temperature difference is sampled


def heat_pump_items(
    placement: PumpPlacement, hot: StorageLoop, cold: StorageLoop, offers: Catalogue, stores: bool = True
) -> list[Item]:
    """`stores=False` prices the same heat pump sized for the peak."""
    machine, size = placement.machine, placement.size if stores else placement.peak
    if not size:
        return []
    whole = offers.heat_pump(RECOMPRESSOR if machine.is_open else MACHINE, size, placement.delivery, machine.is_open)
    by_parts = offers.is_itemised and whole.source != "quote"
    items = [whole]
    if by_parts:
        power = size / placement.cop
        shaft = power * machine.settings.drive_efficiency
        items = [offers.part("Compressor", "compressor", shaft), offers.part("Motor with drive", "motor", power)]
    service = placement.plant.service
    if by_parts and service and service.approach:  # the wall between the recompressed vapour and its stream
        end = _ends(placement, hot, cold, size)[0]
        gaps = _gaps(end.sink.shifted(-service.approach), end.level, end.peak)
        items.append(offers.part(end.name, "exchanger", _area(end.peak, machine.settings.process_u, gaps)))
    for end in () if machine.is_open else _ends(placement, hot, cold, size):
        own_area, loop_area = _areas(placement, end)
        if by_parts:
            items.append(offers.part(end.name, "exchanger", own_area))
        exchanger, store, volume = f"{end.side} loop exchanger", f"{end.side} store", end.loop.volume if stores else 0.0
        if offers.is_itemised:
            items += [offers.part(exchanger, "exchanger", loop_area), offers.part(store, "vessel", volume)]
        else:
            items += [offers.exchangers(exchanger, loop_area), offers.tank(store, volume)]
    return [item for item in items if item.size > 0]


@dataclass(frozen=True)
class _End:
    """The condenser, or the evaporator seen upside down."""

    name: str
    side: str
    sink: Curve  # in the period of its peak
    level: float
    peak: float
    steady: float  # the machine's own duty
    loop: StorageLoop


def _ends(placement: PumpPlacement, hot: StorageLoop, cold: StorageLoop, size: float) -> tuple[_End, _End]:
    periods = placement.plant.periods
    sink = periods[int(np.argmax(placement.deliveries.max(axis=0)))].sink
    source = periods[int(np.argmax(placement.takings.max(axis=0)))].source.flipped()
    most_taken = placement.source_peak
    return (
        _End("Condenser", "Hot", sink, placement.condenser, placement.peak, size, hot),
        _End("Evaporator", "Cold", source, -placement.evaporator, most_taken, size * placement.share, cold),
    )


def _areas(placement: PumpPlacement, end: _End) -> tuple[float, float]:
    """Of the machine's own exchanger, and of the one between its loop and the process."""
    settings, dt_min = placement.machine.settings, placement.machine.dt_min
    gap = _gaps(end.sink, end.level, end.peak)
    glide = end.loop.spread * (1 - _SHARES)
    followed = glide if settings.cop_from == "lorenz" else 0.0  # by the refrigerant
    if not placement.machine.has_loops:
        return _area(end.peak, settings.process_u, gap - followed + placement.machine.loop_approach), 0.0
    return (
        _area(end.steady, settings.refrigerant_u, glide - followed + placement.machine.loop_approach),
        _area(end.peak, settings.process_u, gap - glide + dt_min),
    )


def _gaps(sink: Curve, level: float, duty: float) -> np.ndarray:
    """How far the process lies below the level, along an exchanger."""
    return np.maximum(level - sink.temperature_at(duty * _SHARES), 0.0) if sink.duty else np.zeros(len(_SHARES))


def _area(duty: float, coefficient: float, differences: np.ndarray) -> float:
    return float(duty / coefficient * (1 / np.maximum(differences, LEAST_APPROACH)).mean())
