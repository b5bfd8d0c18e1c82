"""Which column of the file feeds which column of the table.

The evidence is taken from the strongest down: the user's word, a heading whose unit and cells fit it, and then, for
what the table still lacks, units, position, agreement and content. All but the first two leave a note.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from engine.files.agreement import agrees
from engine.files.approach import names_approach
from engine.files.bare_units import with_units
from engine.files.claims import Claims
from engine.files.contents import holds_materials, is_kind, take_by_content
from engine.files.headings import Meaning, bare_name, is_numeric, meaning, meanings, mentions
from engine.files.layout import FLOWS, Block, duty_routes, gives_duty, required_numbers
from engine.files.numerals import looks_numeric
from engine.files.options import ReadOptions
from engine.files.sheet import cell_text
from engine.files.sources import Source, sources_in
from engine.files.spellings import (
    DT_MIN,
    FLAGS,
    LAST_RESORT,
    SWITCH_STEMS,
    readable_columns,
    table_called,
    words,
)
from engine.files.timetable import set_aside_times, take_times

_TEMPERATURE = re.compile(r"t|t(?:in|out|s|t|\d)|te[mp]p?[el].*|temp|.*(?:temperatur|темп|温度).*")
_NOT_AN_END = re.compile(r"d|dt.*|diff.*|shift.*|\*|approach|span|range|rise|drop|amb.*|pinch|mean|average|sat.*|dew.*")
_UNORDERED = re.compile(r"t?(?:max|min|high|low|upper|lower|hot|cold).*")  # says nothing of where a stream starts
_PROCESS_STREAM = re.compile(r"^process[ _-]?stream", re.IGNORECASE)  # is a name, though "stream" is otherwise ignored
_MEASURED = ("density", "humidity", "relative_humidity", "oxygen")  # which may be described in words instead
_LARGEST_SHIFT = 60  # K


def find_sources(block: Block, options: ReadOptions) -> list[Source]:
    claims = Claims(block.table, sources_in(block, options))
    _set_aside_table_beside(claims)
    times = set_aside_times(claims) if block.table == "streams" else []
    _take_spelt(claims)
    if block.header:
        _take_temperatures(claims)
        _take_mentioned(claims)
        if block.table == "streams":
            _take_duties(claims)
            take_times(claims, times)
            _take_approach(claims)
        take_by_content(claims)
    return with_units(claims.sources, block, options)


def _set_aside_table_beside(claims: Claims) -> None:
    """Beyond a blank column, a second supply temperature without a duty belongs to another table."""

    def keys(sources: Sequence[Source]) -> set[str]:
        return {one.key for source in sources for one in meanings(source.heading, claims.table)}

    for place, (before, first) in enumerate(pairwise(claims.sources), 1):
        left, right = claims.sources[:place], claims.sources[place:]
        if first.index > before.index + 1 and gives_duty(keys(left)) and "supply" in keys(left) & keys(right):
            if not gives_duty(keys(right)) or table_called(first.heading) == "utilities":
                note = f"The table beside the streams, from {first.title} on, was left out."
                claims.sources = [
                    *left,
                    *(one if one.chosen else replace(one, chosen=True, note=note) for one in right),
                ]
            return


def _suits(source: Source, table: str, found: Meaning) -> bool:
    """A "Type" column may hold "liquid" and "gas", an "On" column dates, and a "Designation" the type."""
    if found.key == DT_MIN and table == "streams":
        return False  # its values decide
    if found.key == "process" and _PROCESS_STREAM.search(source.heading):
        return False
    if source.cells and found.key in SWITCH_STEMS:
        return any(cell_text(cell).casefold() in FLAGS for cell in source.cells)
    if source.cells and found.key == "type" and table == "streams":
        return any(is_kind(cell_text(cell), table) for cell in source.cells)
    if source.cells and found.key in _MEASURED and not found.unit:
        return any(map(looks_numeric, source.cells))
    if found.key == "name" and table == "streams" and len(source.sample) > 2:
        return not source.mostly(lambda text: is_kind(text, table))
    return True


def _take_spelt(claims: Claims) -> None:
    """Headings with one meaning go first. One with several, such as a bare "Start", takes what is still needed."""
    table, chosen = claims.table, claims.keys
    preferred = [*required_numbers(table), "mass_flow", "cp" if claims.has_flow else "heat_capacity_flow"]
    spelt = [
        (
            source,
            [one for one in meanings(source.heading, table) if one.key not in chosen and _suits(source, table, one)],
        )
        for source in claims.sources
        if not source.chosen
    ]

    def order(claim: tuple[Source, list[Meaning]]) -> tuple[object, ...]:
        source, (first, *others) = claim
        return first.misfits, len(others), source.is_numbers and not is_numeric(table, first.key), first.rank

    for source, options in sorted((claim for claim in spelt if claim[1]), key=order):
        taken = claims.keys
        found = min(options, key=lambda one: (one.key in taken, one.key not in preferred, one.rank > 1))
        # A second column of numbers is kept, to be checked against the first.
        if found.key not in taken or (found.unit and is_numeric(table, found.key)):
            claims.put(source.meaning(found))


def _take_temperatures(claims: Claims) -> None:
    """By a word among others, and else in order: supply, then target."""

    def candidates() -> list[Source]:
        return [source for source in claims.free if _is_temperature(source, claims)]

    if not {"supply", "target"} <= readable_columns(claims.table).keys():
        return
    for key, other in (("supply", "target"), ("target", "supply")):
        named = [
            source
            for source in candidates()
            if mentions(source.heading, claims.table, key) > mentions(source.heading, claims.table, other)
        ]
        if claims.lacks(key) and len(named) == 1:
            claims.guess(named[0], key)
    missing, left = [key for key in ("supply", "target") if claims.lacks(key)], candidates()
    is_unordered = any(_UNORDERED.fullmatch(word) for source in left for word in words(source.heading))
    if len(left) == len(missing) and not is_unordered:
        for source, key in zip(left, missing, strict=True):
            claims.guess(source, key)


def _is_temperature(source: Source, claims: Claims) -> bool:
    parts = words(re.sub("\\bd['’]", "", source.heading))  # the French d' is no Δ
    if not source.is_numbers or any(map(_NOT_AN_END.fullmatch, parts)) or names_approach(source.heading):
        return False
    if source.stated_unit:
        return claims.measures(source, "supply")
    return any(map(_TEMPERATURE.fullmatch, parts))


def _take_mentioned(claims: Claims) -> None:
    """A heading that names a column among other words, with that column's unit."""
    for key in (*required_numbers(claims.table), "dt_contribution", "h"):
        if claims.lacks(key) and key not in ("supply", "target"):
            fits = [one for one in claims.free if claims.measures(one, key)]
            named = [one for one in fits if mentions(one.heading, claims.table, key)]
            if len(named) == 1 or (key == "h" and len(fits) == 1):
                claims.guess((named or fits)[0], key)


def _take_duties(claims: Claims) -> None:
    """Completes one way to the duties. A further column of duties or CPs must agree with it, and add rows."""
    _take_polynomial(claims)
    for route in duty_routes():
        fitting = {source.key for source in claims.sources if not source.misfits}
        needed = {key: _candidates(claims, key) for key in route if key not in fitting}
        is_one_each = all(len(found) == 1 for found in needed.values())
        if not gives_duty(fitting) and is_one_each and len({one.index for (one,) in needed.values()}) == len(needed):
            for key, (source,) in needed.items():
                claims.guess(source, key)
    given = {
        row
        for source in claims.sources
        if source.key in ("duty", "heat_capacity_flow", *FLOWS)
        for row in source.sample
    }
    for key in ("duty", "heat_capacity_flow"):
        fits = [one for one in claims.free if claims.measures(one, key) and one.sample.keys() - given]
        if given and claims.lacks(key) and len(fits) == 1:
            trial = fits[0].meaning(meaning("streams", key, fits[0].stated_unit))
            if agrees(trial, claims.sources) or not trial.sample.keys() & given:
                claims.guess(trial, key)
    if claims.keys & {"volume_flow", "batch_volume"}:
        for key in ("density", "material"):
            if not claims.keys & {"density", "material"} and len(found := _candidates(claims, key)) == 1:
                claims.guess(found[0], key)
    _take_materials(claims)


def _take_materials(claims: Claims) -> None:
    """By its cells, and only where the flows give no duty without it. A volume with a cp still lacks its density."""
    usable = claims.keys if "density" in claims.keys else claims.keys - {"volume_flow", "normal_flow", "batch_volume"}
    found = [source for source in claims.free if holds_materials(source)]
    if gives_duty(usable) or not claims.lacks("material") or len(found) != 1:
        return
    for key in FLOWS:
        if not claims.keys & set(FLOWS) and len(flows := _candidates(claims, key)) == 1:
            claims.guess(flows[0], key)
    if claims.keys & set(FLOWS):
        claims.guess(found[0], "material")


def _take_polynomial(claims: Claims) -> None:
    """Beside A and B, a bare C is no heat capacity."""
    terms = {bare_name(source.heading): source for source in claims.sources if not source.chosen and not source.unit}
    others = {source.key for source in claims.sources if source is not terms.get("c")}
    if {"a", "b"} <= terms.keys() and others & set(FLOWS) and not gives_duty(others):
        for term in terms.keys() & set("abcd"):
            claims.guess(terms[term], f"cp_{term}")


def _candidates(claims: Claims, key: str) -> list[Source]:
    """The columns with the best claim to a key that no heading spells with a fitting unit."""
    free = claims.free
    if key in LAST_RESORT:
        return [source for source in free if bare_name(source.heading) in LAST_RESORT[key].split(",")]
    misfits = [source for source in claims.sources if source.misfits and not source.chosen]
    if key == "latent_heat":  # "h (kJ/kg)" is a state, not a change
        misfits = [source for source in misfits if source.key == "duty"]
    by_unit = [source for source in (*misfits, *free) if claims.measures(source, key)]
    if key == "duty":  # one that few rows have is something else, such as what is recovered today
        rows = max(len(source.sample) for source in claims.sources)
        by_unit = [source for source in by_unit if 2 * len(source.sample) >= rows]
    if key in claims.keys:  # a heading spells it, in a unit that is to be asked about
        return []
    named = [source for source in by_unit if mentions(source.heading, "streams", key)]
    bare = [source for source in claims.sources if source.is_numbers and not source.stated_unit and not source.chosen]
    return named or by_unit or [source for source in bare if _may_spell(source, key, claims)]


def _may_spell(source: Source, key: str, claims: Claims) -> bool:
    """A bare "H" or "F" has a second meaning, and "CP value" has one word too many."""
    if source.key:
        is_alone = source.key == "h" or not claims.keys & {"cp", "latent_heat", "material"}
        is_second = any(one.key == key for one in meanings(source.heading, "streams"))
        return source.key in ("h", "mass_flow") and key not in FLOWS and is_alone and is_second
    lengths = {other: mentions(source.heading, "streams", other) for other in readable_columns("streams")}
    if key == "heat_capacity_flow" and lengths["cp"] >= lengths[key] and claims.has_flow:
        return False
    return lengths[key] == max(lengths.values()) >= max(len(words(source.heading)) - 1, 1)


def _take_approach(claims: Claims) -> None:
    """A column of ΔTmin must hold one value. A shift, or half an approach, is the ΔT contribution."""
    for source in claims.free:
        values, parts = set(source.numbers.values()), set(words(source.heading))
        if not source.is_numbers or (source.stated_unit and not claims.measures(source, DT_MIN)):
            continue
        is_half = parts & {"half", "2"} and (parts & {"dt", "dtmin", "approach"} or "tmin" in bare_name(source.heading))
        is_an_end = any(mentions(source.heading.replace("shift", ""), "streams", key) for key in ("supply", "target"))
        is_of_work = parts == {"shift"} and values <= {1, 2, 3}
        is_shift = parts & {"shift", "contribution"} and not is_an_end and not is_of_work
        is_approach = names_approach(source.heading) or bare_name(source.heading) in ("approach", "tmin")
        if is_half or is_shift:
            if claims.lacks("dt_contribution") and max(map(abs, values), default=0) <= _LARGEST_SHIFT:
                claims.guess(source, "dt_contribution")
        elif is_approach and len(set(source.cells)) == 1 and claims.lacks(DT_MIN):
            unit = source.stated_unit
            claims.put(source.meaning(meaning("streams", DT_MIN, unit)))
