"""Columns that are known by the words in their cells: the switch, the type, the materials and the names."""

import re
from dataclasses import replace

from engine.files.agreement import changes
from engine.files.claims import Claims
from engine.files.headings import bare_name, meanings
from engine.files.numerals import is_tag, numeral
from engine.files.options import quoted
from engine.files.sheet import cell_text
from engine.files.sources import Source
from engine.files.spellings import (
    FLAGS,
    NEUTRAL,
    SWITCH_STEMS,
    choice_words,
    compact,
    words,
)
from engine.files.unit_names import is_unit
from engine.files.utility_rows import is_utility_word
from engine.properties.materials import is_built_in

_REMARKS = re.compile(r"note|comment|remark|(?<!heat)source(?!.*sink)|status|bemerk|kommentar|observ")
_OTHER_SIDE = re.compile(r"utilit|heat|cool|against|heiz|k[uü]e?hl|chauff|refroid")  # "Heated by" holds steam or water
_CODE = re.compile(r"[A-Za-z]{0,4}[ _.-]?\d[\w.-]*")
_DESCRIBES = re.compile(r"descri|name|service|product|operation|step|beschreib", re.IGNORECASE)
_SERIAL = ("no", "nr", "number")


def take_by_content(claims: Claims) -> None:
    _take_switch(claims)
    _take_type(claims)
    _learn_sides(claims)
    _take_name(claims)
    _mind_descriptions(claims)


def is_kind(text: str, table: str) -> bool:
    return compact(text) in choice_words(table, "type") or is_utility_word(text)


def holds_materials(source: Source) -> bool:
    """More than half of its cells name one, and its heading does not speak of what heats or cools the stream."""
    known = sum(is_built_in(cell_text(cell)) for cell in source.sample.values())
    return 2 * known > len(source.sample) and not _OTHER_SIDE.search(compact(source.heading))


def _take_switch(claims: Claims) -> None:
    on, off = SWITCH_STEMS
    for source in claims.free:
        telling = [word for word in words(source.heading) if not NEUTRAL.fullmatch(word)]
        if claims.keys & {on, off} or not telling or not source.mostly(lambda text: text.casefold() in FLAGS):
            continue
        for key, opposite in ((on, off), (off, on)):
            if all(map(SWITCH_STEMS[key].match, telling)):
                claims.guess(source, opposite if "not" in words(source.heading) else key)


def _take_type(claims: Claims) -> None:
    """A column of hot and cold that goes against the temperatures names the utility that a stream needs."""
    if not claims.lacks("type"):
        return
    sides, change = choice_words(claims.table, "type"), changes(claims.sources)
    for source in claims.free:
        said = {row: sides.get(compact(cell_text(cell))) for row, cell in source.sample.items()}
        votes = [(side == "cold") == (change[row] > 0) for row, side in said.items() if side and row in change]
        is_sides = source.mostly(lambda text: is_kind(text, claims.table))
        if is_sides and any(said.values()) and 2 * sum(votes) >= len(votes) and claims.lacks("type"):
            claims.guess(source, "type")


def _learn_sides(claims: Claims) -> None:
    """Two words or codes under "Type", of which one always cools and the other always warms, are hot and cold."""
    change = changes(claims.sources) if claims.table == "streams" else {}
    for source in claims.sources:
        is_called_type = any(one.key == "type" for one in meanings(source.heading, claims.table))
        if not (source.key == "type" or (is_called_type and source in claims.free and claims.lacks("type"))):
            continue
        said = {row: compact(cell_text(cell)) for row, cell in source.sample.items()}
        pairs = {(word, "cold" if change[row] > 0 else "hot") for row, word in said.items() if row in change}
        sides, known = dict(pairs), choice_words(claims.table, "type")
        is_learnt = len(pairs) == len(set(sides.values())) == 2 and sides.keys() == set(said.values())
        is_needed = source.key or said.keys() - change.keys()
        if (
            is_learnt
            and is_needed
            and sides.keys() - known.keys()
            and all(known.get(word, side) == side for word, side in pairs)
        ):
            note = " and ".join(f"{quoted(word)} as {side}" for word, side in sorted(pairs))
            claims.put(replace(source, key="type", sides=sides, note=f"{source.title} was read with {note}."))


def _is_quantity(text: str) -> bool:
    found = numeral(text)
    return is_tag(text) or (found is not None and (not found.unit or is_unit(found.unit)))


def _take_name(claims: Claims) -> None:
    """The first column of texts that tell the rows apart. It is a better name than a row's number."""
    named = next((source for source in claims.sources if source.key == "name"), None)
    is_serial = named and not named.chosen and named.is_numbers and bare_name(named.heading) in _SERIAL
    if not (claims.lacks("name") or is_serial):
        return
    rows = max(len(source.sample) for source in claims.sources) if claims.sources else 0
    start = min((source.index for source in claims.sources if source.key in ("supply", "target")), default=0)
    for source in sorted(claims.free, key=lambda one: len(set(one.sample.values())) < rows):
        distinct = len(set(source.sample.values()))
        is_telling = distinct == rows if source.index > start else 2 * distinct >= rows
        is_words = not source.mostly(lambda text: _is_quantity(text) or text.casefold() in FLAGS)
        is_units = distinct < rows and source.mostly(is_unit)
        if is_telling and is_words and not is_units and not _REMARKS.search(compact(source.heading)):
            if named:
                claims.put(replace(named, key=""))
            claims.guess(source, "name")
            return


def _mind_descriptions(claims: Claims) -> None:
    """Foods, effluents and exhausts are known by their names, which a tag such as P-101 hides."""
    named = next((source for source in claims.sources if source.key == "name" and not source.chosen), None)
    if claims.table != "streams" or not named or not named.mostly(_CODE.fullmatch):
        return
    for source in claims.free:
        if _DESCRIBES.search(source.heading) and not source.is_numbers:
            note = f"{source.title} may make the better Name: foods and exhausts are known by their names."
            claims.put(replace(source, note=note))
