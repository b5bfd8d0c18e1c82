"""Drawings that are made as SVG, not by Plotly."""

import textwrap

from markupsafe import Markup

LETTER = 0.56  # of the font size: the mean width of a character


def tag(kind: str, /, *inside: str, **attributes: object) -> Markup:
    """Escapes whatever is not Markup, and leaves out the control characters that XML forbids."""
    pairs = (
        Markup(' {}="{}"').format(
            key.rstrip("_").replace("_", "-"), round(value, 1) if isinstance(value, float) else value
        )
        for key, value in attributes.items()
    )
    whole = Markup("<{0}{1}>{2}</{0}>").format(kind, Markup("").join(pairs), Markup("").join(inside))
    return whole if kind != "svg" else Markup(str(whole).translate(dict.fromkeys({*range(32)} - {10}, " ")))


def cut(text: str, letters: float) -> str:
    """A number at the end stays, since it may be all that tells two names apart."""
    if len(text) <= letters:
        return text
    last = text.rpartition(" ")[2]
    number = last if last.isdecimal() and len(last) < letters / 2 else ""
    return f"{text[: max(int(letters) - 1 - len(number), 1)].rstrip()}…{number}"


def wrapped(text: str, letters: int) -> list[str]:
    """In two lines at most."""
    first, *others = textwrap.wrap(text, letters, break_long_words=False) or [""]
    return [cut(line, letters) for line in ([first, " ".join(others)] if others else [first])]
