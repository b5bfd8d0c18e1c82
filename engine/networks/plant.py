"""What a network joins: the study's whole streams and its utilities, by the names that exchangers use."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.model.labels import named_streams, rows_by_label
from engine.model.stream import Stream
from engine.model.study import Study
from engine.model.utility import Utility
from engine.networks.heat_path import CLOSER, HeatPath, Slices
from engine.pinch.films import with_default_h
from engine.pinch.segments import described_pieces, segments
from engine.units import Floats, Indices
from engine.year.periods import Period, shown_period, year_of
from engine.year.pieces import Pieces

_END = 1e-3  # of a stretch's duty


@dataclass(frozen=True, eq=False)
class Plant:
    study: Study
    streams: Mapping[str, HeatPath]  # those in the chosen process and period, by label, in the table's order
    utilities: Mapping[str, Utility]
    period: Period

    @property
    def rows(self) -> Mapping[str, tuple[int, ...]]:
        """Of every stream of the study. The rows of one stream share their process and their schedule."""
        return rows_by_label(self.study.stream_table)

    def first_row(self, label: str) -> Stream:
        return self.study.streams[self.rows[label][0]]

    def contributions_and_films(self, rows: Indices) -> tuple[Floats, Floats]:
        """Of pieces that belong to these rows."""
        nothing = np.zeros(len(rows))
        described = with_default_h(self.study, described_pieces(self.study, Pieces(nothing, nothing, nothing, rows)))
        return described.contribution, described.h

    def utility_path(self, name: str, hot: bool, duty: float) -> HeatPath:
        """A utility's whole glide: down where it heats, up where it cools."""
        utility, settings = self.utilities[name], self.study.settings
        start, end = (utility.high, utility.low) if hot else (utility.low, utility.high)
        h = utility.h or (settings.economics.steam_h if utility.is_steam else settings.economics.water_h)
        own = None if settings.global_dt_min else utility.dt_contribution
        return HeatPath.straight(hot, start, end, duty, settings.dt_min / 2 if own is None else own, h)

    def utilities_for(self, hot: bool) -> list[str]:
        """The utilities that heat, or those that cool."""
        return [name for name, utility in self.utilities.items() if (utility.heats if hot else utility.cools)]

    def utility_to_serve(self, path: HeatPath) -> str:
        """The coldest utility that can heat this stretch of a stream, or the hottest that can cool it; else blank."""
        hot = not path.hot
        offers = {name: self.utility_path(name, hot, path.duty) for name in self.utilities_for(hot)}
        # A credit for useful heat is taken only where nothing else can serve.
        for name in sorted(offers, key=lambda name: (self.utilities[name].useful, path.sign * offers[name].inlet)):
            if (Slices.of(offers[name], path) if hot else Slices.of(path, offers[name])).margin >= -CLOSER:
                return name
        return ""

    def utilities_at_ends(self, path: HeatPath) -> tuple[str, str]:
        """Those that would serve the first and the last of a stretch, were it passed through them in series."""
        end = _END * path.duty
        return self.utility_to_serve(path.part(0.0, end)), self.utility_to_serve(path.part(path.duty - end, path.duty))

    @property
    def fingerprint(self) -> str:
        """Changes when a stream's name, temperatures or duty do; not with ΔTmin, prices or the order of rows."""
        text = ";".join(
            f"{label}|{path.inlet:.4f}|{path.outlet:.4f}|{path.temperature_at(path.duty / 2):.4f}"
            f"|{path.duty:.7g}|{path.hot}|{path.utility_only.any()}"
            for label, path in sorted(self.streams.items())
        )
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def plant_of(study: Study, period: Period | None = None) -> Plant:
    """In a period, by default the one on show."""
    return _plant(study, period or shown_period(study))


def whole_plant(study: Study) -> Plant:
    """Every process, with every stream running."""
    return plant_of(study.with_settings(process="") if study.settings.process else study, year_of(study).reference)


@lru_cache(maxsize=16)
def _plant(study: Study, period: Period) -> Plant:
    cut = with_default_h(study, segments(study, period))
    first = np.searchsorted(cut.row, np.arange(len(study.streams) + 1)).tolist()
    streams = {}
    for stream in named_streams(study.stream_table):
        hot = study.streams[stream.rows[0]].is_hot
        pieces: list[int] = []
        for row in stream.rows:
            coldest_first = range(first[row], first[row + 1])
            pieces += reversed(coldest_first) if hot else coldest_first
        if pieces:
            start, end = (cut.high[pieces], cut.low[pieces]) if hot else (cut.low[pieces], cut.high[pieces])
            heat = np.concatenate(([0.0], np.cumsum(cut.duty[pieces])))
            streams[stream.label] = HeatPath(
                hot,
                heat,
                start,
                end,
                cut.contribution[pieces],
                cut.h[pieces],
                cut.utility_only[pieces],
                cut.soft[pieces],
            )
    utilities: dict[str, Utility] = {}
    for index, utility in enumerate(study.utilities, 1):
        name = label = utility.name or f"Utility {utility.row or index}"
        count = 1
        while label in utilities or label in streams:
            count += 1
            label = f"{name} #{count}"
        utilities[label] = utility
    return Plant(study, streams, utilities, period)
