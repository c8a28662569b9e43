"""What is known of a tank's past: the tables `history` and `thicknesses`."""

import re
from dataclasses import replace

from helpers.errors import quoted
from helpers.tables import Column, Schema, Table
from helpers.tables.remarks import UNBUILT, UNDONE
from helpers.tables.units import normal
from helpers.tank.model.design import ELEMENTS, Plate, Tank
from helpers.tank.model.greedy import least_action
from helpers.tank.model.problem import ACTIONS, REACH
from helpers.text.words import some

MAX_COURSES = 30
MILL_TOLERANCE = 0.15
"""A plate may be rolled this much thicker than its design. Any more is taken for a mistake."""
FIRST_CALENDAR_YEAR, LAST_CALENDAR_YEAR = 1000, 2400
"""A number between these is a year of the calendar, and not an age."""
NO_YEAR = "is neither an age nor a year. If it is a spreadsheet's date, format it as one"

_OF_TANK = Column("tank", ["tank id", "tank no", "резервуар"], kind="text", required=False)
_INSPECTIONS = {
    "partial": ["p", "partial inspection", "ч", "частичное", "частичное обследование"],
    "bottom": ["b", "floor", "bottom inspection", "д", "днище", "обследование днища"],
    "full": ["f", "full inspection", "п", "полное", "полное обследование"],
    "full_flaw_detection": [
        "fd",
        "full with flaw detection",
        "full inspection with flaw detection",
        "пд",
        "полное с дефектоскопией",
    ],
    "none": ["нет"],
}
_WHEN = re.compile(r"(?i)date|year|when|дата|год")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_PLATES = {
    "lower_courses": ["lower", "lower shell", "shell lower", "нижние пояса"],
    "upper_courses": ["upper", "upper shell", "shell upper", "верхние пояса"],
    "junction": ["shell to bottom junction", "уторный узел", "узел сопряжения", "утор"],
    "bottom": ["floor", "днище"],
    "roof": ["кровля", "крыша"],
} | {
    f"course_{n}": [
        form.format(number)
        for form in ("course{}", "course {}", "shell course {}", "shell {}", "пояс {}", "{} пояс")
        for number in (n, "x" * (n // 10) + _ROMAN[n % 10])
    ]
    for n in range(1, MAX_COURSES + 1)
}
_SPELLINGS = {normal(text): name for name, texts in _PLATES.items() for text in (name, *texts)}
HISTORY = Schema(
    [
        Column(
            "year",
            ["age", "год", "возраст", "год эксплуатации"],
            kind="year",
            unit="years",
            low=0,
            fallbacks=["date", "inspection date", "inspected", "дата", "дата обследования"],
        ),
        Column(
            "inspection",
            [
                "action",
                "type",
                "kind",
                "inspection type",
                "обследование",
                "вид обследования",
                "вид",
            ],
            kind="text",
            choices=_INSPECTIONS,
        ),
        _OF_TANK,
    ],
    max_rows=20_000,
    empty_ok=True,
    void=f"{UNDONE}|{UNBUILT}|^scheduled$",
)
THICKNESSES = Schema(
    [
        Column("element", ["part", "plate", "component", "элемент", "конструкция"], kind="text"),
        Column(
            "thickness_mm",
            ["measured thickness", "measured", "толщина", "остаточная толщина"],
            unit="mm",
            low=0,
        ),
        _OF_TANK,
    ],
    max_rows=100_000,
)


def with_records(tank: Tank, history: Table | None, thicknesses: Table | None) -> Tank:
    return replace(
        tank,
        inspections=_inspections(tank, history) if history else tank.inspections,
        measured=_measurements(tank, thicknesses) if thicknesses else tank.measured,
    )


def by_tank(table: Table | None, names: list[str]) -> list[Table | None]:
    if table is None or table.frame.empty:
        return [None] * len(names)
    if "tank" not in table.frame:
        raise table.error("with a farm, a column tank must say whose each row is. Add one")
    owners = table.frame["tank"]
    for row, name in zip(owners.index, owners, strict=True):
        if name not in names:
            raise table.error(f"{quoted(name)} is not in the table of tanks", row, "tank")
    return [replace(table, frame=table.frame[owners == name]) for name in names]


def _inspections(tank: Tank, table: Table) -> tuple[tuple[int, str], ...]:
    """A part year counts as the whole year before it, which errs on the safe side."""
    found: dict[int, str] = {}
    for row, year, action in table.frame[["year", "inspection"]].itertuples():
        age = _age(tank, table, row, year)
        if found.setdefault(age, action) == action:
            continue
        if year < FIRST_CALENDAR_YEAR:
            cause = f"year {age} already has {found[age]}. Give one action a year"
            raise table.error(f"{cause}: partial and bottom together are full", row, "inspection")
        reached = {*REACH[found[age]], *REACH[action]}
        found[age] = ACTIONS[least_action(map(ELEMENTS.index, reached))]
        table.say(f"Row {row} shares {int(year)} with another, and together they are {found[age]}.")
    return tuple((age, action) for age, action in sorted(found.items()) if action != "none")


def _age(tank: Tank, table: Table, row: int, year: float) -> int:
    """A date counts as its calendar year, less the year of construction."""
    age, shown = int(year), f"{year:g}"
    if year > LAST_CALENDAR_YEAR:
        raise table.error(f"{year:g} {NO_YEAR}", row, "year")
    if year >= FIRST_CALENDAR_YEAR:
        if tank.built is None:
            advice = "Set built to the year of construction. For a farm, make it a column of tanks"
            raise table.error(f"{age} is a calendar year, not an age. {advice}", row, "year")
        if age < tank.built:
            raise table.error(f"{age} is before built, which is {tank.built}", row, "year")
        age, shown = age - tank.built, f"{age}, at age {age - tank.built},"
    if age > tank.start_age:
        cause = f"{shown} is after start_age, which is {tank.start_age}"
        advice = "Set start_age to the tank's age today, or remove the row"
        raise table.error(f"{cause}. {advice}", row, "year")
    return age


def _warn_of_old_readings(tank: Tank, table: Table) -> None:
    today = None if tank.built is None else str(tank.built + tank.start_age)
    for header in filter(_WHEN.search, table.others):
        years = {year for cell in table.cells(header) for year in _YEAR.findall(str(cell))}
        if years - {today}:
            table.warn(
                f"In {table.name}, {quoted(header)} holds {some(sorted(years), 4)}, but every "
                "reading counts as made today, at start_age. An older one flatters its plate: "
                "remove it."
            )


def _measurements(tank: Tank, table: Table) -> tuple[tuple[str, float], ...]:
    """A group's reading is its thinnest course's, and the group's others have lost as much."""
    _warn_of_old_readings(tank, table)
    single: dict[str, float] = {}
    grouped: dict[str, float] = {}
    for row, element, found_mm in table.frame[["element", "thickness_mm"]].itertuples():
        name, plates = _plates_named(tank, table, row, element)
        design_mm = min(plate.design_mm for plate in plates)
        if tank.start_age == 0:
            cause = "thicknesses are measured at start_age, which is 0. Set it to the tank's age"
            raise table.error(cause, row)
        if not 0 < found_mm <= design_mm * (1 + MILL_TOLERANCE):
            cause = (
                f"{found_mm:g} mm cannot be left of {name}, whose thinnest plate was built "
                f"{design_mm:g} mm thick. Check the unit and the geometry, or name the course"
            )
            raise table.error(cause, row, "thickness_mm")
        readings = single if name == plates[0].name else grouped
        for plate in plates:
            left_mm = found_mm + (plate.design_mm - design_mm)
            readings[plate.name] = min(left_mm, readings.get(plate.name, left_mm))
    return tuple((grouped | single).items())


def _plates_named(tank: Tank, table: Table, row: int, element: str) -> tuple[str, list[Plate]]:
    name = _SPELLINGS.get(normal(element), "")
    plates = [plate for plate in tank.plates if name in (plate.name, plate.element)]
    if not plates:
        known = f"{', '.join(ELEMENTS)}, or course_1 to course_{len(tank.courses)}"
        raise table.error(f"{quoted(element)} is not one of {known}", row, "element")
    return name, plates
