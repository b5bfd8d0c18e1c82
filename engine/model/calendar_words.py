"""Lists and ranges of weekdays and months, such as `Mon-Fri`, `Wed, Sat` or `Oct-Apr`."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_WHOLE = ("", "all", "daily", "always", "every day", "all year")
_DAY_GROUPS = {r"(week|work) ?days?": "mon-fri", r"weekends?": "sat-sun"}


@lru_cache(maxsize=256)
def weekdays(text: str) -> frozenset[int]:
    """Monday is 0. Raises ValueError."""
    return _listed(text, WEEKDAYS, _DAY_GROUPS, "Mon-Fri or Wed, Sat")


@lru_cache(maxsize=256)
def months(text: str) -> frozenset[int]:
    """January is 0. Raises ValueError."""
    return _listed(text, MONTHS, {}, "Oct-Apr or Jan, Jul")


def weekday_text(days: Collection[int]) -> str:
    """A range where they follow one another, and else a list."""
    names = [name[:3] for name in WEEKDAYS]
    firsts = [day for day in days if (day - 1) % 7 not in days]
    if len(firsts) == 1 and len(days) > 2:
        return f"{names[firsts[0]]}-{names[(firsts[0] + len(days) - 1) % 7]}"
    return ", ".join(names[day] for day in sorted(days))


def _listed(text: str, names: Sequence[str], groups: Mapping[str, str], example: str) -> frozenset[int]:
    plain = text.strip().lower().replace(".", "")
    if plain in _WHOLE:
        return frozenset(range(len(names)))
    if plain.isdigit():  # "5" may be Friday, or five days a week
        raise ValueError(f'"{text}" could be a count or one of them. Use names, such as {example}.')
    for group, meaning in groups.items():
        plain = re.sub(group, meaning, plain)
    plain = re.sub(r"\s*(?:[-–—]|\b(?:to|through)\b)\s*", "-", plain)

    def position(word: str) -> int:
        found = [index for index, name in enumerate(names) if word == str(index + 1) or name.lower().startswith(word)]
        if len(found) != 1:
            raise ValueError(f'"{text}" cannot be read. Write a list or a range, such as {example}.')
        return found[0]

    chosen: set[int] = set()
    for part in re.split(r"(?:[\s,;/&+]|\band\b)+", plain.strip(" ,;")):
        first, dash, last = part.partition("-")
        start, stop = position(first), position(last if dash else first)
        chosen.update((start + step) % len(names) for step in range((stop - start) % len(names) + 1))
    return frozenset(chosen)
