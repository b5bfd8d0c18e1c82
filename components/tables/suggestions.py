"""Values that a text cell offers while it is being typed in, by the name in its Column's `suggest`."""

from collections.abc import Callable, Iterable

from engine.files.logged_cells import fitting_keys
from engine.model.labels import named_streams
from engine.model.log import Log
from engine.model.study import Study
from engine.projects.quotable import quotable_items
from engine.properties.fuels import FUELS
from engine.properties.materials import material_names, part_names


def _side(study: Study, hot: bool) -> list[str]:
    streams = [each.label for each in named_streams(study.stream_table) if study.streams[each.rows[0]].is_hot == hot]
    return streams + [utility.name for utility in study.utilities if utility.type != ("cold" if hot else "hot")]


LISTS: dict[str, Callable[[Study], Iterable[str]]] = {
    "hot": lambda study: _side(study, hot=True),
    "cold": lambda study: _side(study, hot=False),
    "streams": lambda study: (each.label for each in named_streams(study.stream_table)),
    "utilities": lambda study: (utility.name for utility in study.utilities),
    "processes": lambda study: study.stream_table.process_names,
    "materials": lambda study: material_names(study.mixtures),
    "fuels": lambda _: FUELS,
    "items": quotable_items,
    "parts": lambda study: part_names(study.mixtures),
}
CLOSED = {"hot", "cold", "streams", "utilities"}  # nothing else is valid, so the start of one name stands for it


def suggestions(study: Study, name: str) -> list[str]:
    return list(LISTS[name](study)) if name in LISTS else []


def tag_suggestions(log: Log) -> dict[str, list[str]]:
    """By the key of a stream's column: the tags whose unit fits it."""
    found: dict[str, list[str]] = {}
    for tag in log.tags.values():
        for key in fitting_keys(tag):
            found.setdefault(key, []).append(f"{{{tag.name}}}")
    return found
