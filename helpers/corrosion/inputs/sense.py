"""Checks of sense on a table that could be read, but may not mean what we took it to."""

import pandas as pd

from helpers.corrosion.inputs.times import MAX_RUNS, two_dates_as_one, year_in
from helpers.errors import quoted
from helpers.tables import Table
from helpers.tables.units import normal
from helpers.text.words import listed, some

_SAMPLE = 2000
_OF_RUNS = {
    "run",
    "inspection",
    "survey",
    "campaign",
    "ili",
    "year",
    "date",
    "прогон",
    "год",
    "дата",
}


def check_unused(table: Table, rows: pd.DataFrame, *, is_listing: bool) -> None:
    """Runs or counts may stand under a header that we do not know."""
    absent = [name for name in ("run", "count") if name not in table.frame]
    if "run" in absent and rows["run"].any():  # the sheet's title gave it
        absent.remove("run")
    suspects = table.others
    if is_listing:  # it has many columns of no concern, and a row for each feature
        absent = [name for name in absent if name == "run"]
        suspects = [header for header in suspects if absent and _may_hold_runs(table, header)]
    if absent and suspects:
        table.warn(
            f"In {table.name}, these columns are not used: {some([*map(quoted, suspects)], 8)}. "
            f'None was found for {listed(absent)}. If you have one, add "::{absent[0]}=Your '
            'header" or the like after the file name.'
        )


def _may_hold_runs(table: Table, header: str) -> bool:
    cells = table.cells(header)
    texts = {str(cell).strip() for cell in cells[:: len(cells) // _SAMPLE + 1]}
    if "" in texts or not 2 <= len(texts) <= MAX_RUNS:
        return False
    return bool(_OF_RUNS & set(normal(header).split()[:3])) or all(map(year_in, texts))


def check_features(table: Table, rows: pd.DataFrame) -> None:
    """`rows` are those of corrosion."""
    depth, name = rows["depth_pct"], table.name
    in_pct_only = "wall_mm" in rows and "depth_mm" not in rows
    if in_pct_only and len(rows) and (depth <= rows["wall_mm"]).all():
        table.warn(
            f"In {name}, depths were read as percentages of the wall, yet none exceeds the "
            'wall\'s thickness. If they are millimetres, name the column "depth_mm".'
        )
    if len(rows) >= 10 and depth.median() > 60:
        table.warn(
            f"In {name}, most features are over 60% deep. If the column holds the wall that "
            "remains, give the wall that is lost."
        )
    if "distance_m" not in rows:
        return
    same = rows.filter(["run", "distance_m", "clock", "length_mm", "depth_pct"]).duplicated()
    twice = same.to_numpy() & rows["distance_m"].notna().to_numpy()
    if twice.sum() > max(0.1 * len(rows), 2):
        table.warn(
            f"In {name}, {twice.sum():,} features repeat the place and depth of an earlier row, "
            f"from row {rows.index[twice][0]} on. Each counts again. If rows were pasted twice, "
            "remove them."
        )
    if "close_dates" not in table.options:
        _refuse_a_second_pass(table, rows)


def _refuse_a_second_pass(table: Table, rows: pd.DataFrame) -> None:
    """A tool that takes days moves on. Two dates on the same stretch are two inspections."""
    days = rows.groupby(["run", "time"])["distance_m"].agg(["min", "max", "size"]).reset_index()
    for one, other in zip(days.to_dict("records"), days.to_dict("records")[1:], strict=False):
        shared = min(one["max"], other["max"]) - max(one["min"], other["min"])
        longer = max(one["max"] - one["min"], other["max"] - other["min"])
        if (
            one["run"] == other["run"]
            and min(one["size"], other["size"]) > 4
            and shared > longer / 2
        ):
            row = int(rows.index[rows["time"] == other["time"]][0])
            sign = "they cover the same stretch of the line"
            raise two_dates_as_one(table, (one["time"], other["time"]), sign, row)
