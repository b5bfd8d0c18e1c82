"""The study: what every analysis starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

from engine.caching import cached_property
from engine.model.carrier import CarrierRow
from engine.model.columns import Inputs, Row
from engine.model.economics import Measure, Quote
from engine.model.exchanger import InstalledExchanger
from engine.model.material import Ingredient
from engine.model.network import DesignedExchanger, MatchRule
from engine.model.problems import Problem
from engine.model.sensitivity import Reading
from engine.model.settings import Settings
from engine.model.site import Process
from engine.model.stream import Stream
from engine.model.timing import OperatingCase, Timing, operating_cases, own_hours, timing_of
from engine.model.utility import Utility

UNNAMED_PROCESS = "Other streams"

TABLES: dict[str, type[Row]] = {
    "streams": Stream,
    "utilities": Utility,
    "exchangers": InstalledExchanger,
    "carriers": CarrierRow,
    "processes": Process,
    "mixtures": Ingredient,
    "readings": Reading,
    "measures": Measure,
    "quotes": Quote,
    "match_rules": MatchRule,
    "design": DesignedExchanger,
}


class Streams(tuple[Stream, ...]):
    """A tuple that hashes only once, so that a large plant is a cheap key for a cache."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def process_names(self) -> tuple[str, ...]:
        """In order of appearance."""
        return tuple(dict.fromkeys(process_of(stream) for stream in self))

    @cached_property
    def timing(self) -> Timing:
        return timing_of(self)

    @cached_property
    def cases(self) -> tuple[OperatingCase, ...]:
        return operating_cases(self)

    @cached_property
    def own_hours(self) -> list[float]:
        return own_hours(self)


@lru_cache(maxsize=16)
def _first_of_its_kind(streams: Streams) -> Streams:
    """Equal plants become one object, so that no cache has to compare them row by row."""
    return streams


def process_of(stream: Stream) -> str:
    return stream.process or UNNAMED_PROCESS


@dataclass(frozen=True)
class Study:
    """A plant and the choices made about it. Immutable and hashable."""

    streams: Sequence[Stream] = ()
    utilities: Sequence[Utility] = ()
    exchangers: Sequence[InstalledExchanger] = ()
    carriers: Sequence[CarrierRow] = field(default=(), kw_only=True)
    processes: Sequence[Process] = field(default=(), kw_only=True)
    mixtures: Sequence[Ingredient] = field(default=(), kw_only=True)
    readings: Sequence[Reading] = field(default=(), kw_only=True)
    measures: Sequence[Measure] = field(default=(), kw_only=True)
    quotes: Sequence[Quote] = field(default=(), kw_only=True)
    match_rules: Sequence[MatchRule] = field(default=(), kw_only=True)
    design: Sequence[DesignedExchanger] = field(default=(), kw_only=True)
    settings: Settings = field(default_factory=Settings, kw_only=True)
    left_out: tuple[Problem, ...] = field(default=(), kw_only=True)  # bad rows and settings, which bar a verdict

    def __post_init__(self) -> None:
        for table in TABLES:
            if not isinstance(rows := getattr(self, table), tuple):
                object.__setattr__(self, table, tuple(rows))
        if not isinstance(self.streams, Streams):
            object.__setattr__(self, "streams", _first_of_its_kind(Streams(self.streams)))

    @property
    def stream_table(self) -> Streams:
        """The streams, with what is known about them as a whole."""
        assert isinstance(self.streams, Streams)
        return self.streams

    @property
    def dt_min(self) -> float:
        return self.settings.dt_min

    def with_settings(self, **changes: Any) -> Self:
        """A copy with other settings: `with_settings(dt_min=5, economics={"interest": 0.07})`."""
        return replace(self, settings=_changed(self.settings, changes)) if changes else self


def _changed(inputs: Any, changes: Mapping[str, Any]) -> Any:
    values = {key: getattr(inputs, key) for key in inputs.model_fields_set}
    for key, value in changes.items():
        inner = getattr(inputs, key, None)
        values[key] = _changed(inner, value) if isinstance(inner, Inputs) and isinstance(value, Mapping) else value
    return type(inputs)(**values)
