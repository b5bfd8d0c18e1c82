"""The built-in studies. Each is a study file in this folder, named `NN-key.json`, where NN orders the menu.

A log beside one, named `NN-key.log.csv`, is its log.
"""

import json
from functools import cache
from pathlib import Path

from engine.files.document import Document, NamedLog, load_document
from engine.files.logs.packing import embedded
from engine.files.logs.reading import read_log


@cache
def _paths() -> dict[str, Path]:
    return {path.stem.split("-", 1)[1]: path for path in sorted(Path(__file__).parent.glob("*.json"))}


def example_keys() -> list[str]:
    return list(_paths())


def example_without_log(key: str) -> Document:
    """Quick, for a menu."""
    return load_document(json.loads(_paths()[key].read_text("utf-8")))


def example(key: str) -> Document:
    document, series = example_without_log(key), _paths()[key].with_suffix(".log.csv")
    return document.model_copy(update={"log": _log(series)}) if series.exists() else document


def is_example_log(log: NamedLog) -> bool:
    return any(_log(path).digest == log.digest for path in Path(__file__).parent.glob("*.log.csv"))


@cache
def _log(path: Path) -> NamedLog:
    name = path.name.split("-", 1)[1]
    return embedded(read_log(path.read_bytes(), name)[0], name)
