"""The columns of `inspections`, and the other headers that they go by."""

from helpers.tables import Column, Schema

_DEPTH = ["глубина", "глубина дефекта", "defect depth", "max depth", "peak depth", "metal loss"]

INSPECTIONS = Schema(
    [
        Column(
            "run",
            [
                *["year", "date", "run year", "run date", "inspection", "inspection year"],
                *["inspection date", "ili year", "ili date", "год", "дата", "год втд", "дата втд"],
                *["год обследования", "дата обследования", "прогон"],
            ],
            kind="year",
            required=False,
        ),
        Column(
            "depth_from_pct",
            ["from", "min depth", "lower", "bin from", "от", "глубина от"],
            unit="%",
            required=False,
            low=0,
            high=100,
        ),
        Column(
            "depth_to_pct",
            ["to", "upper", "bin to", "до", "глубина до"],
            unit="%",
            required=False,
            low=0,
            high=100,
        ),
        Column(
            "count",
            [
                *["defects", "features", "number of defects", "frequency", "количество", "кол-во"],
                *["количество дефектов", "число дефектов"],
            ],
            kind="integer",
            required=False,
            low=0,
            high=1e9,
        ),
        Column(
            "depth_pct",
            [*_DEPTH, "metal loss depth", "wall loss", "относительная глубина", "потеря металла"],
            unit="%",
            required=False,
            low=0,
            high=100,
        ),
        Column("depth_mm", [*_DEPTH, "metal loss depth"], unit="mm", required=False, low=0),
        Column(
            "wall_mm",
            ["wt", "wall thickness", "thickness", "nominal wall", "толщина", "толщина стенки"],
            unit="mm",
            required=False,
            low=0,
        ),
        Column(
            "line",
            ["pipeline", "газопровод", "трубопровод", "нитка"],
            kind="text",
            required=False,
            blank_ok=True,
        ),
    ],
    unmissed=["depth_from_pct", "depth_to_pct", "depth_pct", "depth_mm", "wall_mm"],
)
