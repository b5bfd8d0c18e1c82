"""Writes docs/reference.md from the model, the commands' parsers and json_keys.md: `python -m scripts.reference`."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path

from engine.cli import COMMANDS
from engine.cli.money import add_price_options
from engine.cli.study_options import add_study_options
from engine.findings.inputs import setting_value
from engine.model.columns import Column, columns_of
from engine.model.problems import table_title
from engine.model.settings import setting_columns
from engine.model.study import TABLES, Study
from engine.units import FRACTION

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
KEYS = Path(__file__).with_name("json_keys.md")

INTRODUCTION = """# Reference

<!-- Written by scripts/reference.py. -->

[Tables](#tables), [settings](#settings), [commands](#commands) and [JSON keys](#json-keys).
"""
ABOUT_TABLES = """## Tables

A file uses the headings. A [study](study-format.md) stores each cell under its key, in the heading's unit, except that
`hot_share` and `cold_share` are fractions. Bold columns are required. Any table may have a column `On`, where `no`
switches a row off.
"""
ABOUT_SETTINGS = """## Settings

A study stores each under its path, in these units. Default money is in EUR of 2025, and is
[converted](methods/money.md#currency). Each `sizing.hot_…` has a twin `sizing.cold_…`.
"""
ABOUT_ITEMS = """### Prices of a small heat pump's items

Paths are `heat_pump.costs.ITEM.TERM`, for the [item law](methods/heat-pumps.md#costs), in NZD of 2017.
"""
ABOUT_COMMANDS = """## Commands

`pinchboard [FILE] [--series FILE] [--host H] [--port P] [--no-browser]` serves the dashboard, on 127.0.0.1:8050 unless
told otherwise. Visitors start on FILE. `gunicorn app:server` works too.

`pinchboard-calc COMMAND FILE` prints a summary. FILE is anything that the page opens, and its own settings are the
defaults. Options are metric. Warnings go to standard error. Bad input, or a question about the file, exits with 2 and
says what to change. With [plant.csv](guides/data.md#bring-in-a-table):

```sh
pinchboard-calc plan plant.csv --fuel-price 55 --hours 4000 --budget 30000
pinchboard-calc report plant.csv --chapters plan pinch -o plant.html
pinchboard-calc cycle --evaporating 7 --high-pressure best --sink 15 85
```

`--column`, `--skip-row`, `--keep-row`, `--force` and `--forbid` may be repeated. Of the options for reading, only
`--decimal` also applies to `--utilities` and `--exchangers`. `targets` and `site` pass over faults that they do not
need to read, with a warning.
"""
ABOUT_SIZE = """FILE is optional. `--match` takes `HX2`, `installed/HX2`, `design/E1` or `typed`; without it, what is
typed or else the largest match. `--type` is `shell` unless the study names one. These options set the
[sizing settings](#sizing-an-exchanger) of the same names:
"""
SETTING_TITLES = {
    "": "The whole study",
    "sensitivity": "What if, and uncertainty",
    "storage": "A storage loop",
    "economics": "Prices and terms",
    "site": "Sharing heat across a site",
    "heat_pump": "Placing a heat pump",
    "cycle": "The real cycle",
    "network": "Designing a network",
    "plan": "Goals and limits of the plan",
    "sizing": "Sizing an exchanger",
}
ITEMS = "heat_pump.costs."
STORED_UNITS = {"sizing.min_tube_diameter": "m"}  # the page shows mm


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    """Neighbours that end in the same words share a row."""
    merged: list[tuple[str, ...]] = []
    for row in rows:
        if merged and row[-1] and row[-1] == merged[-1][-1]:
            joined = (f"{above}; {own}" for above, own in zip(merged[-1][:-1], row[:-1], strict=True))
            merged[-1] = (*joined, row[-1])
        else:
            merged.append(row)
    lines = [" | ".join(headings), "|".join("---" for _ in headings)]
    return "\n".join(lines + [" | ".join(row).removesuffix(" | ") for row in merged]) + "\n"


def unit_of(column: Column) -> str:
    if column.quantity is FRACTION:
        return "fraction"
    return column.quantity.metric.label.replace("¤", "currency") if column.quantity else ""


def choices_of(column: Column) -> str:
    return code(stored for stored, _ in column.choices if stored)


def tables() -> Iterator[str]:
    yield ABOUT_TABLES
    us_units: dict[str, dict[str, None]] = {}
    for name, model in TABLES.items():
        rows = []
        for key, column in columns_of(model).items():
            unit = column.quantity.metric.label.replace("¤", "currency") if column.quantity else ""
            heading = f"{column.label} ({unit})" if unit else column.label
            if column.quantity and column.quantity.us:
                us_units.setdefault(unit, {})[column.quantity.us.label.replace("¤", "currency")] = None
            if model.model_fields[key].is_required():
                heading = f"**{heading}**"
            values = "Yes or no" if column.kind == "flag" else choices_of(column)
            rows.append((f"{heading} `{key}`", ". ".join(filter(None, (values, column.help)))))
        yield f"### {table_title(name)} (`{name}`)\n"
        if any(notes for _, notes in rows):
            yield table(("Heading and key", "Notes"), rows)
        else:
            yield "; ".join(heading for heading, _ in rows) + ".\n"
    yield "### In US units\n"
    yield "; ".join(f"{metric} → {' or '.join(us)}" for metric, us in us_units.items()) + ".\n"


def default_of(path: str, study: Study) -> str:
    default = setting_value(study, path)
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, float):
        return f"{default:g}"
    return "" if default is None else str(default)


def settings() -> Iterator[str]:
    yield ABOUT_SETTINGS
    groups: dict[str, list[tuple[str, str]]] = {}
    items: dict[str, dict[str, str]] = {}
    in_nzd = Study().with_settings(economics={"currency": "NZD"})
    for path, column in setting_columns().items():
        if path.startswith(ITEMS):
            item, term = path.removeprefix(ITEMS).split(".")
            items.setdefault(item, {})[term] = default_of(path, in_nzd)
        elif not path.startswith("sizing.cold_"):
            unit = STORED_UNITS.get(path, unit_of(column))
            value = " ".join(filter(None, (default_of(path, Study()), unit)))
            named = f"`{path}` ({value})" if value else f"`{path}`"
            meaning = " ".join(filter(None, (column.help, choices_of(column))))
            groups.setdefault(path.rpartition(".")[0], []).append((f"{column.label} {named}", meaning))
    for group, rows in groups.items():
        yield f"### {SETTING_TITLES[group]}\n"
        yield table(("Setting, path and default", "Notes"), rows)
    yield ABOUT_ITEMS
    terms = next(iter(items.values()))
    yield table(("Item", code(terms)), ((f"`{item}`", ", ".join(law.values())) for item, law in items.items()))


def options_of(add_options: Callable[[argparse.ArgumentParser], None]) -> list[tuple[str, str]]:
    parser = argparse.ArgumentParser(add_help=False)
    add_options(parser)
    rows = []
    for action in parser._actions:  # argparse has no public list of them
        if action.option_strings:
            value = action.metavar or "/".join(action.choices or ())
            words = [action.option_strings[-1], *([value] if isinstance(value, str) else value)]
            short = "".join(f"`{name}`, " for name in action.option_strings[:-1])
            rows.append((f"{short}`{' '.join(words).strip()}`", action.help or ""))
    return rows


def commands() -> Iterator[str]:
    yield ABOUT_COMMANDS
    shared, prices = options_of(add_study_options), options_of(add_price_options)
    programs = COMMANDS | {"report": ("components.report.command", "write the report, or the workbook")}
    options = {name: options_of(import_module(module).add_options) for name, (module, _) in programs.items()}
    sizing = {f"`--{path.removeprefix('sizing.').replace('_', '-')}" for path in setting_columns()}
    yield table(("Command", "Purpose"), ((f"`{name}`", purpose) for name, (_, purpose) in programs.items()))
    yield "### Options for any study\n"
    yield table(("Option", "Meaning"), shared)
    yield f"### Options for prices\n\nFor {code(name for name in options if prices[0] in options[name])}.\n"
    yield table(("Option", "Meaning"), prices)
    for name, rows in options.items():
        own = [row for row in rows if row not in shared + prices]
        if own:
            yield f"### Options of `{name}`\n"
            if name == "size":
                names = [option.split()[0] for option, _ in own]
                yield ABOUT_SIZE + code(name.lstrip("`") for name in names if name in sizing) + ".\n"
                own = [row for row in own if row[0].split()[0] not in sizing]
            yield table(("Option", "Meaning"), own)


def page() -> str:
    return "\n".join([INTRODUCTION, *tables(), *settings(), *commands(), KEYS.read_text("utf-8")])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
