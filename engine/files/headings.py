"""What one heading may mean: which column, in which unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from engine.files.spellings import clean_headings, compact, readable_columns, spellings, words
from engine.files.unit_names import is_unit, unit_for
from engine.units import ENTHALPY, NUMBER, Quantity, Unit

_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_BREAKS = re.compile(r"(?<=[\s,_/:])|(?=[(\[{°/])|(?<=[a-z])(?=[A-Z])")
_NO_UNIT = re.compile(r"[-–—\s]*|units?:?|optional|required|h{1,2}:mm(?::ss)?|time", re.IGNORECASE)
_FORMULA = re.compile(r"\$([^$/]*(?:[_\\][^$]*))\$")  # in LaTeX
_DT_MIN = re.compile(r"((?:[dδ∆]|delta)[_ ]?t)[_ ,]+min", re.IGNORECASE)
_A_DAY = re.compile(r"(?:1? ?/|per |a ) ?d(?:ay)?", re.IGNORECASE)
_A_BATCH = re.compile(r" ?(?:/|per ) ?(?:batch|brew|cycle)$", re.IGNORECASE)
_UNMISTAKABLE = ("kW", "MW", "gpm")  # as a whole heading, where W and F are symbols
_LONGEST = 120
# The terms of the polynomial are shown without a unit, but a file may give one.
_TERMS = {f"cp_{term}": Quantity(Unit(f"kJ/kg/K{power}")) for power, term in enumerate("abcd", 1)}


class Meaning(NamedTuple):
    key: str
    unit_text: str = ""
    unit: Unit | None = None  # None where no unit is named, or one that does not measure this column
    rank: int = 0

    @property
    def misfits(self) -> bool:
        return bool(self.unit_text) and self.unit is None


def is_numeric(table: str, key: str) -> bool:
    return readable_columns(table)[key].kind in ("number", "time")


def column_unit(table: str, key: str, text: str) -> Unit | None:
    if key == "oxygen":  # which is by dry volume, whether or not that is said
        text = re.sub(r"(?i)by|vol(?:ume)?|v/v|dry|[ .,-]", "", text)
    if key == "batches" and _A_DAY.fullmatch(text):
        return NUMBER.metric
    if key in ("energy", "batch_volume"):
        text = _A_BATCH.sub("", text)
    if key == "hours" and text.lower().startswith(("/", "per ")):  # as in "Hours/yr"
        text = f"h {text}"
    return unit_for(text, readable_columns(table)[key].quantity or _TERMS.get(key, NUMBER)) if text else None


def meaning(table: str, key: str, unit_text: str, rank: int = 0) -> Meaning:
    if not is_numeric(table, key):
        return Meaning(key, rank=rank)
    return Meaning(key, unit_text, column_unit(table, key, unit_text), rank)


def unbracketed(text: str) -> str:
    return inside[1].strip() if (inside := _BRACKETS.fullmatch(text := text.strip())) else text


def names_no_unit(text: str) -> bool:
    return _NO_UNIT.fullmatch(unbracketed(text)) is not None


@lru_cache(maxsize=4096)
def splits(heading: str) -> tuple[tuple[str, str], ...]:
    """Each way to cut a heading into a name and a unit, starting with no unit at all."""
    if len(heading) > _LONGEST:
        return ()
    heading = _DT_MIN.sub(r"\1min", heading)  # which is not in tonnes a minute
    heading = " ".join(_BRACKETS.sub(lambda found: "" if names_no_unit(found[1]) else found[0], heading).split())
    found = [(heading, "")]
    for place in sorted({cut.start() for cut in _BREAKS.finditer(heading)} - {0}):
        unit = unbracketed(heading[place:].rstrip("*:"))
        if is_unit(unit):
            found.append((heading[:place], unit))
    return tuple(found)


def stated_unit(heading: str) -> str:
    """The unit of a heading whose name is unknown."""
    units = [unit for _, unit in splits(heading)[1:] if not unit.startswith("/")]
    bracketed = [unit for unit in map(str.strip, _BRACKETS.findall(heading[:_LONGEST])) if is_unit(unit)]
    last = [unit for unit in bracketed[-1:] if heading.rstrip(")] ").endswith(unit)]
    whole = [heading] if ("/" in heading or heading in _UNMISTAKABLE) and is_unit(heading) else []
    return next(iter(last + [unit for unit in units if "/" in unit] + bracketed + whole + units), "")


def _keys(name: str, table: str) -> dict[str, int]:
    """A name may also say the same thing twice, as in `Heat load, Q`."""
    known, parts = spellings(table), words(name)
    if keys := known.get("".join(parts)):
        return keys
    for cut in range(1, len(parts)):
        first, second = known.get("".join(parts[:cut]), {}), known.get("".join(parts[cut:]), {})
        if keys := {key: rank for key, rank in first.items() if key in second}:
            return keys
    return {}


def _named(heading: str, table: str) -> Iterator[list[Meaning]]:
    marks_unit = "°" in heading or any(map(is_unit, _BRACKETS.findall(heading[:_LONGEST])))
    for name, unit in splits(heading)[marks_unit:]:  # or else "T (°F)" would spell "Tf"
        keys = _keys(name, table)
        yield [meaning(table, key, unit, rank) for key, rank in keys.items() if not unit or is_numeric(table, key)]
    remarks = [remark.strip() for remark in _BRACKETS.findall(heading[:_LONGEST]) if not names_no_unit(remark)]
    if len(remarks) == 1:  # a remark on a text column, or a unit that is not known
        keys = _keys(_BRACKETS.sub("", heading[:_LONGEST]), table)
        measured = is_unit(remarks[0])
        yield [meaning(table, key, remarks[0], keys[key]) for key in keys if is_numeric(table, key) or not measured]


@lru_cache(maxsize=4096)
def meanings(heading: str, table: str) -> tuple[Meaning, ...]:
    """The columns that this heading spells. Those whose unit does not fit count only when there are no others."""
    if clean := clean_headings(table).get(heading):
        return (meaning(table, *clean),)
    found = [group for group in _named(heading, table) if group]
    for group in found:
        if fitting := tuple(one for one in group if not one.misfits):
            return fitting
    # "h in (kJ/kg)" is an inlet enthalpy, not a film coefficient in an odd unit.
    is_inlet = found and found[-1][0].unit_text.startswith("in ") and unit_for(found[-1][0].unit_text, ENTHALPY)
    return tuple(found[-1]) if found and not is_inlet else ()


def mentions(heading: str, table: str, key: str) -> int:
    """How many words spell the column among other words: two in `Measured inlet temperature`."""
    parts, known = words(_BRACKETS.sub(" ", heading[:_LONGEST])), spellings(table)
    phrases = (parts[start:end] for end in range(len(parts) + 1) for start in range(end))
    lengths = (len(one) for one in phrases if len(phrase := "".join(one)) > 1 and key in known.get(phrase, ()))
    return max(lengths, default=0)


def without_markup(heading: str) -> str:
    """As in a paper or a web page: `$T_{in}$`, `T<sub>in</sub>`, `**Duty**`, and wide brackets."""
    heading = re.sub(r"</?su[bp]>|^\*\*|\*\*$", "", heading).replace("（", " (").replace("）", ")")
    return _FORMULA.sub(lambda found: re.sub(r"\\(?:text|mathrm|dot|rm)|[\\{}]", "", found[1]), heading)


def bare_name(heading: str) -> str:
    return compact(_BRACKETS.sub("", heading[:_LONGEST]))
