"""A study's inputs as tables to read."""

from typing import Any

from engine.findings.assumptions import rate_note
from engine.findings.summary import Amount, Cell, Heading, Table
from engine.ledger.currency import converted
from engine.ledger.item_laws import is_itemised, item_law
from engine.ledger.prices import UPKEEP
from engine.model.columns import Column, columns_of
from engine.model.problems import table_title
from engine.model.settings import setting_columns
from engine.model.study import TABLES, Study
from engine.units import NUMBER

RESULTS = ("design",)  # stored with the inputs, but shown by its own analysis
ALWAYS_STATED = ("dt_min", "economics.")


def input_cell(value: Any, column: Column, with_unit: bool = False) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return dict(column.choices).get(value, value) or None
    if value is None:
        return None
    return Amount(value, column.quantity or NUMBER) if with_unit else float(value)


def group_title(path: str) -> str:
    """`Heat pump`, for `heat_pump.condenser`."""
    return table_title(path.rpartition(".")[0].replace(".", ", ")) or "Study"


def input_tables(study: Study) -> list[Table]:
    """Those that have rows, without their empty columns."""
    tables = []
    for table, model in TABLES.items():
        rows = () if table in RESULTS else getattr(study, table)
        given = {key for row in rows for key in row.model_dump(exclude_defaults=True)}
        columns = {key: column for key, column in columns_of(model).items() if key in given}
        headings = [Heading(column.label, column.quantity) for column in columns.values()]
        cells = [[input_cell(getattr(row, key), column) for key, column in columns.items()] for row in rows]
        tables += [Table(table_title(table), headings, cells)] if rows else []
    return tables


def setting_value(study: Study, path: str) -> Any:
    """As it is in force: default money is in the study's currency."""
    settings, (group, _, key) = study.settings, path.rpartition(".")
    if group == "economics":
        return getattr(converted(settings.economics), key)
    if group.startswith("heat_pump.costs."):
        return getattr(item_law(group.rpartition(".")[2], settings.heat_pump, settings.economics), key)
    return settings.value(path)


def settings_table(study: Study) -> Table:
    """Every price and term, and whatever else the user has set."""
    settings, unused = study.settings, unused_defaults(study)
    rows: list[list[Cell]] = []
    for path, column in setting_columns().items():
        is_default = settings.is_default(path)
        cell = input_cell(setting_value(study, path), column, with_unit=True)
        if cell is not None and (not is_default or (path.startswith(ALWAYS_STATED) and path not in unused)):
            rows.append([group_title(path), column.label, cell, "default" if is_default else "given"])
    headings = [Heading(label) for label in ("For", "Assumption", "Value", "Source")]
    return Table("Assumptions", headings, rows, rate_note(study))


def unused_defaults(study: Study) -> set[str]:
    """The paths of settings whose default plays no part in this study."""
    economics = study.settings.economics
    by_days = economics.is_typed("days") or (study.stream_table.timing != "steady" and not economics.is_typed("hours"))
    keys = {
        "hours" if by_days else "days",
        "heating_price" if economics.is_typed("fuel_price") else "boiler_efficiency",
    }
    if study.stream_table.own_hours:
        keys |= {"hours", "days"}
    if is_itemised(study.settings.heat_pump):
        keys |= set(UPKEEP)
    return {f"economics.{key}" for key in keys if not economics.is_typed(key)}
