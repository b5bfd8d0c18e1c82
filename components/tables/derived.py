"""Cells that fill themselves in, and problems that only show when rows are taken together."""

from collections.abc import Mapping, Sequence

from engine.model.problems import Problem
from engine.model.study import Study
from engine.networks import table_problems as networks
from engine.pinch.segments import row_duties
from engine.projects.quotable import quote_problems
from engine.properties.flow import mass_flow
from engine.properties.profile import dew_points
from engine.units import Units

Derived = Mapping[int, Mapping[str, float | str | None]]  # by row number, then by column
NETWORK_TABLES = ("exchangers", "design", "match_rules")


def derived_cells(study: Study, table: str) -> Derived:
    if table == "streams":
        return _streams(study)
    return networks.derived_cells(study).get(table, {}) if table in NETWORK_TABLES else {}


def joint_problems(study: Study, table: str, units: Units) -> Sequence[Problem]:
    if table == "quotes":
        return quote_problems(study)
    return networks.table_problems(study, units) if table in NETWORK_TABLES else ()


def _streams(study: Study) -> Derived:
    dew_point = dict(dew_points(study.stream_table, tuple(study.mixtures)))
    return {
        stream.row: {
            "type": "hot" if stream.is_hot else "cold",
            "duty": duty,
            "heat_capacity_flow": None if stream.is_latent else duty / stream.span,
            "mass_flow": mass_flow(stream, study.mixtures)[0],
            "volume_flow": stream.volume_flow,
            "dew_point": dew_point.get(index),
        }
        for index, (stream, duty) in enumerate(zip(study.streams, row_duties(study).tolist(), strict=True))
    }
