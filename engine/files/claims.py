"""The meanings that a table's columns have been given so far."""

import re
from dataclasses import dataclass

from engine.files.headings import meaning, meanings
from engine.files.layout import FLOWS
from engine.files.sources import Source
from engine.files.spellings import readable_columns

_SCALED = re.compile(r"000|10[\^³⁶]|\de\d")  # as in "Duty (kW) x 1000", which may multiply or divide


@dataclass
class Claims:
    table: str
    sources: list[Source]

    @property
    def keys(self) -> set[str]:
        return {source.key for source in self.sources}

    @property
    def free(self) -> list[Source]:
        return [source for source in self.sources if not source.key and not source.chosen and source.sample]

    @property
    def has_flow(self) -> bool:
        def is_flow(source: Source) -> bool:
            if source.chosen:
                return source.key in FLOWS
            spelt = any(one.key in FLOWS and not one.misfits for one in meanings(source.heading, self.table))
            return spelt or any(self.measures(source, key) for key in FLOWS)

        return self.table == "streams" and any(is_flow(source) for source in self.sources if source.cells)

    def lacks(self, key: str) -> bool:
        return key in readable_columns(self.table) and key not in self.keys

    def measures(self, source: Source, key: str) -> bool:
        return bool(meaning(self.table, key, source.stated_unit).unit) and not _SCALED.search(source.heading)

    def put(self, source: Source) -> None:
        self.sources = [source if one.index == source.index else one for one in self.sources]

    def guess(self, source: Source, key: str, unit: str = "") -> None:
        """In this unit, or else in the one that its heading states."""
        note = f"{source.title[0].upper()}{source.title[1:]} was taken as {readable_columns(self.table)[key].label}."
        if not unit and self.measures(source, key):
            unit = source.stated_unit
        self.put(source.meaning(meaning(self.table, key, unit), note))
