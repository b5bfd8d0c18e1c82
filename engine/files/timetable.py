"""Other ways to say when a stream runs. They are read into its Start, End, Days and Hours."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.files.cells import clock_time
from engine.files.claims import Claims
from engine.files.document import Typed, TypedRow
from engine.files.headings import meaning, meanings
from engine.files.sheet import cell_text
from engine.files.sources import Source
from engine.files.spellings import TIMETABLE
from engine.model.calendar_words import weekday_text
from engine.model.columns import DAY, YEAR
from engine.model.labels import listed

FILLED = ("start", "end", "days", "hours")
_WEEKS_A_YEAR = YEAR / DAY / 7
_MOST = {"hours_a_day": DAY, "hours_a_week": 7 * DAY, "days_a_week": 7, "days_a_year": 366, "weeks_a_year": 53}
_TIME_WORDS = {
    "hours": "h|hrs?|hours|std",
    "day": "d|day|tag",
    "days": "d|days|tage",
    "week": "w|wk|week|woche",
    "weeks": "wks?|weeks|wochen",
    "year": "a|y|yr|year|jahr",
}
_RATES = {
    key: re.compile(
        rf"(?:^|[ (\[])(?:{_TIME_WORDS[count]}) ?(?:/|per |a |pro ) ?(?:{_TIME_WORDS[period]})\W*$", re.IGNORECASE
    )
    for key in (*_MOST, "hours_a_year")
    for count, period in [key.split("_a_")]
}
_NOT_RUNNING = re.compile(r"down|idle|stop|stand|outage|off|maint|clean|cip|still|break", re.IGNORECASE)
_RUNNING = re.compile(r"time|hour|hrs|shift|schedule|period|run|operat|when|window|start|zeit|schicht", re.IGNORECASE)
_ALWAYS = re.compile(r"always|all day|continuous(?:ly)?|cont\.?|24 ?h|24/7", re.IGNORECASE)
_UNTIL = re.compile(r" *(?:[-–—]|\b(?:to|until|bis)\b) *")
# A bare 1-3 may be a length of time, or the shifts that work.
_CLOCKED = re.compile(rf"\d\d?(?::\d\d| ?[ap]\.?m).{{,5}}?{_UNTIL.pattern}\d", re.IGNORECASE)
_STARTS = {"start", "start_and_end"}
_SCHEDULE = {*_STARTS, "end", "batches", "days", "months", "case", "hours"}
# What is taken whole, unless one of these columns says otherwise.
_WHOLE = {
    "24 hours a day": {"hours_a_day", "hours_a_week"},
    "7 days a week": {"days_a_week", "days_a_year", "hours_a_week"},
    "every week": {"weeks_a_year", "days_a_year"},
}


def set_aside_times(claims: Claims) -> list[tuple[str, Source]]:
    """With their keys. Their headings could pass for `Hours` or `Days`, so they wait until the others are known."""
    waiting = [(key, source) for source in claims.free if (key := _timetable_key(source))]
    for _, source in waiting:
        claims.put(replace(source, chosen=True))
    return waiting


def take_times(claims: Claims, waiting: Sequence[tuple[str, Source]]) -> None:
    """Each counts only where the table does not say the same in the usual way."""
    found: dict[str, list[Source]] = {key: [] for key in TIMETABLE}
    for key, source in waiting:
        found[key].append(source)
        claims.put(source)
    _take_hours_a_year(claims)
    _mind_few_hours(claims)
    for key, sources in found.items():
        if len(sources) == 1 and claims.lacks(key) and _is_needed(key, claims.keys):
            units = {"duration": sources[0].stated_unit, "hours_a_day": "h", "hours_a_week": "h"}
            claims.put(sources[0].meaning(meaning("streams", key, units.get(key, ""))))
    if not claims.keys & {*_STARTS, "hours", *_MOST}:
        unused, advice = [source for _, source in waiting], "does not count until the rows have a Start and an End"
    else:
        unused, advice = found["days_a_year"] + found["weeks_a_year"], "does not count: set the Operating days"
    for source in unused:
        if source in claims.free and "hours" not in claims.keys:
            claims.put(replace(source, note=f"{source.title} {advice}."))


def fill_times(rows: Sequence[TypedRow]) -> list[str]:
    """Replaces their cells in these rows. What cannot be read stays text, for the checks to point at."""
    timetables: list[TypedRow] = [
        {key: value for key in TIMETABLE if (value := row.pop(key, None)) is not None} for row in rows
    ]
    keys = {key for timetable in timetables for key in timetable}
    if "start_and_end" not in keys and all(row.get("start") is None for row in rows):
        return _fill_hours(rows, timetables) if keys & _MOST.keys() else []
    is_in_year = any(isinstance(start := row.get("start"), float) and start > DAY for row in rows)
    for row, given in zip(rows, timetables, strict=True):
        if (text := str(given.get("start_and_end", ""))) and not _ALWAYS.fullmatch(text):
            row |= dict(zip(("start", "end"), times, strict=True)) if (times := _times(text)) else {"start": text}
        if "duration" in given and isinstance(start := row.get("start"), float):
            row["end"] = _end(start, given["duration"], is_in_year)
        if (count := given.get("days_a_week", 7)) != 7:
            row["days"] = _first_days(count)
    return ["The days of a week were counted from Monday."] if "days_a_week" in keys else []


def _timetable_key(source: Source) -> str:
    if _NOT_RUNNING.search(source.heading):
        return ""
    if _RUNNING.search(source.heading) and any(_CLOCKED.match(cell_text(cell)) for cell in source.sample.values()):
        return "start_and_end"
    keys = [key for key in _MOST if _RATES[key].search(source.heading)]
    keys += [one.key for one in meanings(source.heading, "streams") if one.key in TIMETABLE]
    return keys[0] if keys and source.is_numbers else ""


def _take_hours_a_year(claims: Claims) -> None:
    """By their unit alone. A heading that is only `h/y` spells no film coefficient."""
    found = [
        source
        for source in claims.sources
        if source.is_numbers and not (source.chosen or source.unit)
        if _RATES["hours_a_year"].search(source.heading) and not _NOT_RUNNING.search(source.heading)
    ]
    if claims.lacks("hours") and len(found) == 1:
        claims.guess(found[0], "hours", "h/y")


def _mind_few_hours(claims: Claims) -> None:
    """Bare hours that never exceed a day are a day's."""
    for source in claims.sources:
        is_bare = source.key == "hours" and not (source.chosen or source.stated_unit or source.unit)
        if is_bare and 0 < max(source.numbers.values(), default=0) <= DAY and claims.keys & _SCHEDULE == {"hours"}:
            claims.guess(source, "hours_a_day", "h")


def _is_needed(key: str, keys: set[str]) -> bool:
    if key == "start_and_end":
        return not keys & {"start", "end"}
    if key == "duration":
        return "start" in keys and "end" not in keys
    if key == "days_a_week" and keys & _STARTS:
        return "days" not in keys
    return not keys & _SCHEDULE


def _times(text: str) -> tuple[float, float] | None:
    """`06:00-14:00` or `6-14`, but not `1-3 pm`, whose start may be in the morning."""
    parts = _UNTIL.split(text)
    hours = [float(part) if part.isdecimal() else clock_time(part) for part in parts]
    if len(hours) != 2 or hours[0] is None or hours[1] is None or max(hours[0], hours[1]) > DAY:
        return None
    return (hours[0], hours[1]) if ("m" in parts[0].casefold()) == ("m" in parts[1].casefold()) else None


def _end(start: float, duration: Typed, is_in_year: bool) -> Typed:
    if not isinstance(duration, float) or duration < 0 or (duration > DAY and not is_in_year):
        return f"Duration: {_text(duration)}"
    end = start + duration
    return end if is_in_year or end <= DAY else end - DAY


def _first_days(count: Typed) -> str:
    if isinstance(count, float) and count in range(1, 7):
        return weekday_text(range(int(count)))
    return f"{_text(count)} a week"


def _text(value: Typed) -> str:
    return cell_text(value) if isinstance(value, float) else str(value)


def _fill_hours(rows: Sequence[TypedRow], timetables: Sequence[TypedRow]) -> list[str]:
    for row, given in zip(rows, timetables, strict=True):
        numbers = {key: one for key in _MOST if isinstance(one := given.get(key), float) and 0 <= one <= _MOST[key]}
        wrong = [f"{TIMETABLE[key].label}: {_text(given[key])}" for key in _MOST if key in given.keys() - numbers]
        row["hours"] = wrong[0] if wrong else round(_hours_a_year(numbers), 1)
    taken = [words for words, keys in _WHOLE.items() if any(not keys & given.keys() for given in timetables)]
    assumed = f" Where the table is silent, they count {listed(taken)}." if taken else ""
    return [f"The Hours of a year were worked out from the running times.{assumed}"]


def _hours_a_year(given: Mapping[str, float]) -> float:
    days_a_week = given.get("days_a_week", 7)
    days = given.get("days_a_year", days_a_week * given.get("weeks_a_year", _WEEKS_A_YEAR))
    hours_a_day = given["hours_a_week"] / (days_a_week or 7) if "hours_a_week" in given else DAY
    return days * given.get("hours_a_day", hours_a_day)
