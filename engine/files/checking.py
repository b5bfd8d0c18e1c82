"""From what was typed to a valid study, with a reason for every cell that had to be left out."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from engine.files.document import OFF, Scenario, Typed, TypedRow
from engine.files.logged_cells import Cells, logged_keys, with_readings
from engine.model.columns import Column, columns_of
from engine.model.log import Log
from engine.model.problems import CellError, InputError, Problem
from engine.model.settings import Settings, setting_columns
from engine.model.stream import Stream
from engine.model.study import TABLES, Study
from engine.model.timing import daily_amounts, timing_problems
from engine.properties.one_line import LostMass, lost_masses
from engine.properties.profile import profile
from engine.units import FRACTION, METRIC, NUMBER

RowNumbers = Mapping[str, Sequence[int]]  # for each table, the line of the file that each row came from


@dataclass(frozen=True)
class Checked:
    """A study made of the good rows and settings, and what is wrong with the others."""

    study: Study
    problems: tuple[Problem, ...] = ()

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.warning]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.warning]

    def whole(self) -> Study:
        """The study, provided that nothing was left out of it."""
        if self.errors:
            raise InputError.of(self.errors)
        return self.study

    def with_settings(self, typed: Mapping[str, Typed]) -> "Checked":
        settings, problems = check_settings(typed)
        study = replace(self.study, settings=settings, left_out=(*self.errors, *problems))
        return Checked(study, (*self.problems, *daily_amounts(study.streams, dict(settings.typed_units)), *problems))


def check(scenario: Scenario, row_numbers: RowNumbers | None = None, log: Log | None = None) -> Checked:
    return check_tables(scenario.tables, row_numbers, log, scenario.settings).with_settings(scenario.settings)


def check_tables(
    tables: Mapping[str, Sequence[TypedRow]],
    row_numbers: RowNumbers | None = None,
    log: Log | None = None,
    typed_units: Mapping[str, Typed] | None = None,
) -> Checked:
    """`typed_units` holds the settings that give the unit of a tag whose log names none."""
    problems: list[Problem] = []
    good: dict[str, Any] = {}
    for table, rows in tables.items():
        filled = list(_filled_rows(rows, (row_numbers or {}).get(table) or range(1, len(rows) + 1)))
        if table == "streams" and any(logged_keys(cells) for _, cells in filled):
            filled = with_readings(filled, log, typed_units or {}, problems)
        good[table] = list(_good_rows(table, filled, problems))
    study = Study(**good)
    streams = [stream for stream in study.streams if _has_properties(stream, study, problems)]
    study = replace(study, streams=_in_one_year(streams, problems))
    problems += map(_lost_mass, lost_masses(study))
    return Checked(study, tuple(sorted(problems, key=lambda problem: (problem.table != "streams", problem.row))))


def _in_one_year(streams: list[Stream], problems: list[Problem]) -> list[Stream]:
    """Leaving rows out may leave a case without its hours, so the rest is checked again."""
    while True:
        found = list(timing_problems(streams))
        wrong = {id(stream) for stream, problem in found if not problem.warning}
        problems += [problem for _, problem in found if not (wrong and problem.warning)]
        if not wrong:
            return streams
        streams = [stream for stream in streams if id(stream) not in wrong]


def _lost_mass(lost: LostMass) -> Problem:
    message = (
        f"a volume counts at the supply temperature, so this is {100 * lost.share:.0f} % less mass than the same "
        f"volume in row {lost.cold.row}. If they are one line, raise this flow by "
        f"{100 * lost.share / (1 - lost.share):.1f} %."
    )
    label = columns_of(Stream)["volume_flow"].label
    return Problem("streams", lost.hot.row, lost.hot.name, "volume_flow", message, label, warning=True)


def _is_blank(cell: Typed) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _filled_rows(rows: Sequence[TypedRow], numbers: Sequence[int]) -> Iterator[tuple[int, Cells]]:
    for number, row in zip(numbers, rows, strict=True):
        cells = {key: cell for key, cell in row.items() if key != OFF and not _is_blank(cell)}
        if cells and not row.get(OFF):
            yield number, cells


def _good_rows(table: str, rows: Sequence[tuple[int, Cells]], problems: list[Problem]) -> Iterator[Any]:
    model = TABLES[table]
    for number, cells in rows:
        try:
            yield model.model_validate(cells | {"row": number})
        except ValidationError as error:
            for details in error.errors():
                field = _field(details)
                column = columns_of(model).get(field)
                name = str(cells.get("name", ""))
                problems.append(Problem(table, number, name, field, _reason(details, column), _label(column, field)))


def _has_properties(stream: Stream, study: Study, problems: list[Problem]) -> bool:
    def note(field: str, message: str, warning: bool) -> None:
        label = columns_of(Stream)[field].label
        problems.append(Problem("streams", stream.row, stream.name, field, message, label, warning))

    try:
        warnings = profile(stream, study.mixtures).warnings
    except CellError as error:
        note(error.field, str(error), warning=False)
        return False
    for field, message in warnings:
        note(field, message, warning=True)
    return True


def check_settings(typed: Mapping[str, Typed]) -> tuple[Settings, tuple[Problem, ...]]:
    """A bad setting falls back to its default."""
    values = {path: value for path, value in typed.items() if not _is_blank(value)}
    problems: list[Problem] = []
    while True:
        try:
            return Settings.model_validate(_nested(values)), tuple(problems)
        except ValidationError as error:
            details = error.errors()[0]
            path = _field(details)
            column = setting_columns().get(path)
            problems.append(Problem("settings", 0, "", path, _reason(details, column), _label(column, path)))
            # A check across a group may blame a setting that is already at its default: then the group must go.
            blamed = path if path in values else ".".join(map(str, details["loc"][:1]))
            values = {key: value for key, value in values.items() if blamed and not f"{key}.".startswith(f"{blamed}.")}


def _nested(values: Mapping[str, Typed]) -> dict[str, Any]:
    root: dict[str, Any] = {}
    for path, value in values.items():
        *groups, key = path.split(".")
        level = root
        for group in groups:
            if not isinstance(level.get(group), dict):
                level[group] = {}
            level = level[group]
        level[key] = value
    return root


def _field(details: ErrorDetails) -> str:
    cause = details.get("ctx", {}).get("error")
    return ".".join(map(str, (*details["loc"], *([cause.field] if isinstance(cause, CellError) else []))))


def _label(column: Column | None, field: str) -> str:
    return column.label if column else field


def _reason(details: ErrorDetails, column: Column | None) -> str:
    typed, context = details["input"], details.get("ctx", {})
    quantity = (column and column.quantity) or NUMBER
    limits = {
        "greater_than": ("gt", "must be more than"),
        "greater_than_equal": ("ge", "must be at least"),
        "less_than": ("lt", "must be less than"),
        "less_than_equal": ("le", "must be at most"),
    }
    match details["type"]:
        case "missing":
            return "this cell is empty. Fill it in, or switch the row off."
        case "value_error":
            return str(context["error"])
        case "extra_forbidden":
            return "Pinchboard has no such input."
        case "bool_parsing" | "bool_type":
            return f'"{typed}" is neither yes nor no.'
        case "literal_error":
            return f'"{typed}" is not one of {context["expected"]}.'.replace("'", "")
        case "int_from_float":
            return f"{typed} is not a whole number."
        case "float_parsing" | "float_type" | "int_parsing" | "finite_number":
            if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", str(typed)):
                readings = (f"{float(typed.replace(',', mark)):g}" for mark in ("", "."))
                return f'"{typed}" could mean {" or ".join(readings)}. Type it without the comma.'
            wanted = "a time of day, such as 17:30" if column and column.kind == "time" else "a number"
            return f'"{typed}" is not {wanted}.'
        case kind if kind in limits:
            key, words = limits[kind]
            value = f"{METRIC.convert(float(typed), quantity):g}" + (" %" if quantity == FRACTION else "")
            return f"{value} is out of range: it {words} {METRIC.text(context[key], quantity)}."
    return f'"{typed}": {details["msg"]}.'
