"""A fluid that is heated and then cooled again is often typed with one volume flow, though it expands on the way."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.model.labels import plain_name
from engine.model.stream import Stream
from engine.model.study import Study
from engine.properties.flow import FLOW_MISMATCH, mass_flow

_SAME_PLACE = 3.0  # K from the end of the heating to the start of the cooling


@dataclass(frozen=True)
class LostMass:
    cold: Stream
    hot: Stream
    share: float  # of the cold row's mass flow, that the hot row lacks
    volume_flow: float  # with which the hot row would lack none


def _rests_on_its_volume(stream: Stream) -> bool:
    others = (stream.mass_flow, stream.normal_flow, stream.density, stream.duty, stream.heat_capacity_flow)
    is_typed = stream.volume_flow and not (stream.logged or stream.batch_volume)
    return bool(stream.material and is_typed and not any(others))


def lost_masses(study: Study) -> Iterator[LostMass]:
    """Of a study whose rows are sound."""
    alike: dict[tuple[str, float], list[Stream]] = {}
    for stream in filter(_rests_on_its_volume, study.streams):
        alike.setdefault((plain_name(stream.material), stream.volume_flow or 0.0), []).append(stream)
    for (_, volume), rows in alike.items():
        for hot in (row for row in rows if row.is_hot):
            before = (row for row in rows if not row.is_hot and abs(row.target - hot.supply) <= _SAME_PLACE)
            if (cold := next(before, None)) is None:
                continue
            up, down = (mass_flow(row, study.mixtures)[0] for row in (cold, hot))
            if up and down and down < (1 - FLOW_MISMATCH) * up:
                yield LostMass(cold, hot, 1 - down / up, volume * up / down)
