"""The film coefficient of a stream whose own is blank. A gas needs about ten times the area of a liquid."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.model.stream import Stream
from engine.model.study import Streams, Study
from engine.pinch.segments import Segments
from engine.properties.names import EXHAUSTS, key_of
from engine.units import Flags

THINNEST_LIQUID = 0.2  # kW/m²/K: a stream with a lower h is taken for a gas
_GASES = ("Air", "Nitrogen", "Oxygen", "Argon", "Helium", "Hydrogen", "Methane", "Carbon monoxide", *EXHAUSTS)
_GAS_KEYS = frozenset(map(key_of, _GASES))
_GAS_WORDS = re.compile(r"\bair\b|gas(es)?\b(?! ?oil)|exhaust|\bflue|\bfumes?\b|luft\b", re.IGNORECASE)


def is_known_gas(stream: Stream) -> bool:
    """By its cells. A gas that is liquefied or boiled has the film of a phase change."""
    says_so = key_of(stream.material) in _GAS_KEYS or stream.normal_flow is not None
    return says_so and not stream.changes_phase


def is_named_like_a_gas(stream: Stream) -> bool:
    """Only a reason to ask: "Air compressor" may be the oil that cools one."""
    return bool(_GAS_WORDS.search(stream.name)) and not (stream.material or stream.changes_phase)


def with_default_h(study: Study, streams: Segments) -> Segments:
    """A segment that is of no row, such as a utility's, has an h of its own."""
    economics = study.settings.economics
    default = np.where(_gas_rows(study.stream_table)[np.maximum(streams.row, 0)], economics.gas_h, economics.default_h)
    return replace(streams, h=np.where(np.isnan(streams.h), default, streams.h))


@lru_cache(maxsize=16)
def _gas_rows(streams: Streams) -> Flags:
    return np.array([is_known_gas(stream) for stream in streams], dtype=bool)
