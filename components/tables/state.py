"""What a grid shows beside the typed cells: headings, units, derived values and problems."""

from dataclasses import replace
from typing import Any

from components.kit.frame import Frame
from components.tables.derived import derived_cells, joint_problems
from components.tables.suggestions import CLOSED, suggestions, tag_suggestions
from engine.files.column_units import shown_units, tagged_keys
from engine.files.spare_cells import is_spare
from engine.model.columns import columns_of
from engine.model.problems import Problem
from engine.model.study import TABLES
from engine.model.typed_units import unit_path
from engine.units import MONEY, Unit

# Typing in a derived cell makes it the given one, and the other the derived one.
REPLACES = {("streams", "duty"): "heat_capacity_flow", ("streams", "heat_capacity_flow"): "duty"}


def is_in_sight(frame: Frame, table: str) -> bool:
    """To list what can be quoted takes every analysis, so that table waits until its fold is open."""
    return table != "quotes" or frame.is_open("quotes")


def grid_units(frame: Frame, table: str) -> dict[str, Unit]:
    may_have_tags = '"{' in frame.sent.scenarios[frame.sent.active].tables  # spares a drag the parsing
    tagged = tagged_keys(frame.typed_scenario.tables.get(table, [])) if may_have_tags else set()
    return shown_units(table, frame.typed_settings, tagged, frame.units)


def _with_its_way_out(problem: Problem, frame: Frame) -> Problem:
    """Costs may need a cell that the targets do not, so on the page it keeps its row out like any other."""
    if problem.warning or problem.table != "streams":
        return problem
    if not is_spare(problem.field, frame.typed_scenario.tables["streams"][problem.row - 1]):
        return problem
    advice = "The targets do not need this cell: correct it or clear it, and the row counts again."
    return replace(problem, message=f"{problem.message} {advice}")


def grid_state(frame: Frame, table: str) -> dict[str, Any]:
    columns, units = [], grid_units(frame, table)
    tags = tag_suggestions(frame.log) if frame.log and table == "streams" else {}
    for key, column in columns_of(TABLES[table]).items():
        unit = units[key]
        columns.append(
            {
                "key": key,
                "label": column.label,
                "unit": unit.label,
                "unitSetting": unit_path(table, key),
                "isAsTyped": unit.label == frame.typed_settings.get(unit_path(table, key)),
                "scale": unit.scale,
                "offset": unit.offset,
                "isSum": column.quantity is MONEY and unit.scale == 1,
                "kind": column.kind,
                "help": column.help,
                "basic": column.basic,
                "offers": [stored for stored, _ in column.choices]
                or suggestions(frame.study, column.suggest)
                or tags.get(key, []),
                "completes": column.suggest in CLOSED,
                "replaces": REPLACES.get((table, key)),
            }
        )
    checked = [_with_its_way_out(each, frame) for each in frame.checked.problems]
    problems = [
        {
            "row": each.row,
            "field": each.field,
            "message": frame.units.reworded(each.message),
            "text": frame.units.reworded(str(each)),
            "warning": each.warning,
        }
        for each in (*checked, *joint_problems(frame.study, table, frame.units))
        if each.table == table
    ]
    return {"columns": columns, "derived": derived_cells(frame.study, table), "problems": problems}
