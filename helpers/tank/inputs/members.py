"""From parameters to a tank, and from the table `tanks` to a farm."""

import re
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from helpers.errors import InputError, quoted
from helpers.notebook.parameters import Parameter
from helpers.tables import Column, Schema, Table
from helpers.tank.model.design import Tank
from helpers.tank.model.farm import refuse_if_too_large
from helpers.tank.model.farm_study import Member

MAX_TANKS = 200
TANK_PARAMETERS = [f.name for f in fields(Tank) if f.name not in ("inspections", "measured")]

_NAMES = ["name", "tank name", "tank id", "tank no", "резервуар", "номер резервуара", "название"]
_FARM_COLUMNS = {
    "diameter_m": ("m", ["диаметр"]),
    "height_m": ("m", ["shell height", "высота", "высота стенки"]),
    "course_mm": ("", ["courses", "толщины поясов", "пояса"]),
    "bottom_mm": ("mm", ["bottom thickness", "толщина днища"]),
    "roof_mm": ("mm", ["roof thickness", "толщина кровли"]),
    "fill_m": (
        "m",
        [
            "fill height",
            "fill level",
            "уровень налива",
            "уровень взлива",
            "высота залива",
            "высота налива",
        ],
    ),
    "density_kg_m3": ("", ["density", "плотность"]),
    "overpressure_kpa": ("kPa", ["избыточное давление"]),
    "vacuum_kpa": ("kPa", ["вакуум"]),
    "strength_mpa": ("MPa", ["design strength", "расчетное сопротивление"]),
    "cycles_per_year": ("", ["cycles", "циклов в год"]),
    "start_age": ("years", ["age", "возраст"]),
    "service_life": ("years", ["срок службы"]),
    "last_overhaul": ("years", ["последнее обследование"]),
    "interest_rate": ("share", []),
    "depreciation_rate": ("share", []),
    "steel_price": ("", ["цена стали"]),
    "failure_loss": ("", ["ущерб"]),
    "general_wear": ("", ["общий износ"]),
    "local_wear": ("", ["локальный износ"]),
    "shell_limit_mm": ("mm", []),
    "bottom_limit_mm": ("mm", []),
    "roof_limit_mm": ("mm", []),
}


def tank_of(values: Mapping[str, Any]) -> Tank:
    chosen: dict[str, Any] = {name: values[name] for name in TANK_PARAMETERS}
    lists: dict[str, Any] = {name: tuple(v) for name, v in chosen.items() if isinstance(v, list)}
    return Tank(**chosen | lists)


def farm_schema(parameters: Mapping[str, Parameter]) -> Schema:
    """A column for each parameter of a tank. A list is one cell of text."""
    columns = [
        Column("tank", _NAMES, kind="text"),
        Column(
            "required_reliability",
            ["reliability", "требуемая надежность", "надежность"],
            unit="share",
            required=False,
            blank_ok=True,
        ),
    ]
    for name in TANK_PARAMETERS:
        unit, synonyms = _FARM_COLUMNS.get(name, ("", []))
        column = Column(name, synonyms, unit=unit, required=False, blank_ok=True)
        is_text = parameters[name].type.startswith(("list", "str"))
        columns.append(replace(column, kind="text") if is_text else column)
    return Schema(columns, max_rows=MAX_TANKS)


def read_farm(
    table: Table, parameters: Mapping[str, Parameter], values: Mapping[str, Any]
) -> list[Member]:
    """A missing column or an empty cell takes the parameter's value."""
    farm: list[Member] = []
    for row, cells in zip(table.frame.index, table.frame.to_dict("records"), strict=True):
        name, own = str(cells.pop("tank")), dict(values)
        if any(member.name == name for member in farm):
            raise table.error(f"{quoted(name)} stands twice. Give each tank one row", row, "tank")
        for column, cell in cells.items():
            if cell != "" and not pd.isna(cell):
                own[str(column)] = _converted(table, row, parameters[str(column)], cell)
        try:
            farm.append(Member(name, tank_of(own), max(own["required_reliability"])))
        except InputError as error:
            unused = f" These columns were not used: {table.unused}" if table.unused else ""
            raise table.error(f"{error}{unused}", row) from None
    refuse_if_too_large([member.tank.horizon for member in farm])
    return farm


def _converted(table: Table, row: int, parameter: Parameter, cell: object) -> object:
    if parameter.type.startswith("list") and isinstance(cell, str):
        items = re.split(r",?[\s;/]+", cell.strip("[]() "))
        cell = items if len(items) > 1 else cell
    try:
        return parameter.convert(cell)
    except InputError as error:
        raise table.error(str(error).partition(": ")[2], row, parameter.name) from None
