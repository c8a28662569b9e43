"""The table `inspections`, a histogram or a feature list, as a line's runs."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from helpers.arrays import Floats
from helpers.corrosion.model.histogram import Bins, Line, spread
from helpers.tables import Table
from helpers.tables.dates import fractional_year

MAX_RUNS = 12
MAX_SPAN_YEARS = 80
WIDTHS_PCT = (1, 25)

_SAME_RUN_YEARS = 0.05
"""A tool may take days to pass through a line, so dates this close belong to one run."""
_DAY_ZERO = datetime(1899, 12, 30)


def read_line(table: Table, bins: Bins) -> tuple[Line, list[str]]:
    """The runs in a histogram or a feature list, and what had to be assumed to count them."""
    frame = table.frame
    runs, run_of_row, notes = _runs(table)
    if "depth_from_pct" in frame or "depth_to_pct" in frame:
        bins, counts, about_bins = _from_histogram(table, run_of_row, bins)
    else:
        counts, about_bins = _from_features(table, run_of_row, bins)
    start = bins.edges[bins.first]
    if start < bins.threshold_pct or not counts[:, bins.first :].any():
        raise table.error(
            f"no defect lies in a bin at or above the threshold of {bins.threshold_pct:g}% of the "
            "wall, so there is nothing to fit. Check the unit of depth, or lower threshold_pct"
        )
    if start > bins.threshold_pct:
        about_bins.append(
            f"The threshold of {bins.threshold_pct:g}% lies inside a bin, so the fit starts at "
            f"the next edge, {start:g}%."
        )
    return Line(_name(table), bins, runs, counts), notes + about_bins


def _name(table: Table) -> str:
    if "line" in table.frame:
        names = table.frame["line"][table.frame["line"] != ""].drop_duplicates()
        if len(names) > 1:
            cause = "a second line starts here. Give each line a file of its own"
            raise table.error(cause, int(names.index[1]), "line")
        if len(names):
            return str(names.iloc[0])[:60]
    return Path(table.name).stem[:60]


def _runs(table: Table) -> tuple[Floats, np.ndarray, list[str]]:
    """Each run's year, and the run that each row belongs to. A file with no years is year 0."""
    if "run" not in table.frame:
        return np.zeros(1), np.zeros(len(table.frame), dtype=int), []
    years, notes = _years(table)
    times, time_of_row = np.unique(years, return_inverse=True)
    starts = np.diff(times, prepend=-np.inf) > _SAME_RUN_YEARS
    runs, run_of_time = times[starts], np.cumsum(starts) - 1
    if len(runs) > MAX_RUNS or (times - runs[run_of_time]).max() > 0.25:
        raise table.error(
            f"there are {len(times):,} different times, and the limit is {MAX_RUNS} runs. Give "
            "every row of a run the same year or date",
            column="run",
        )
    if runs[-1] - runs[0] > MAX_SPAN_YEARS:
        raise table.error(
            f"the runs go from {runs[0]:g} to {runs[-1]:g}, and the limit is {MAX_SPAN_YEARS} "
            "years. Give each run as a year or a date",
            column="run",
        )
    if not starts.all():
        notes.append(
            f"Dates only days apart were taken as one run: {len(times)} dates make {len(runs)}."
        )
    return runs, run_of_time[time_of_row], notes


def _years(table: Table) -> tuple[Floats, list[str]]:
    """A spreadsheet saves an unformatted date as the days since 1899."""
    given = table.frame["run"]
    if not given.between(20_000, 80_000).all():
        cause = "this is not a year or a date. Write it as 2020 or as 2020-06-14"
        _refuse(table, given.abs() > 10_000, "run", cause)
        return given.to_numpy(), []
    days, day_of_row = np.unique(given.to_numpy().astype(int), return_inverse=True)
    years = np.array([fractional_year(_DAY_ZERO + timedelta(int(day))) for day in days])
    return years[day_of_row], ["The runs were read as a spreadsheet's day numbers, since 1899."]


def _from_features(table: Table, run_of_row: np.ndarray, bins: Bins) -> tuple[Floats, list[str]]:
    frame, notes = table.frame, []
    if "depth_pct" in frame:
        depths = frame["depth_pct"].to_numpy()
        _refuse_fractions(table, depths, run_of_row, "depth_pct")
        if "wall_mm" in frame and "depth_mm" not in frame and (depths <= frame["wall_mm"]).all():
            notes.append(
                "Depths were read as percentages of the wall, yet none exceeds the wall's "
                'thickness. If they are millimetres, name the column "depth_mm".'
            )
    elif "depth_mm" in frame and "wall_mm" in frame:
        _refuse(table, frame["wall_mm"] <= 0, "wall_mm", "the wall must be thicker than 0")
        cause = "the depth exceeds wall_mm, so it is not between 0 and 100% of the wall"
        _refuse(table, frame["depth_mm"] > frame["wall_mm"], "depth_mm", cause)
        depths = 100 * frame["depth_mm"].to_numpy() / frame["wall_mm"].to_numpy()
    else:
        raise table.error(
            "the depths are missing. A feature list needs depth_pct, or depth_mm with wall_mm. A "
            "histogram needs depth_from_pct, depth_to_pct and count. Rename your columns, or add "
            '"::depth_pct=Your header" after the file name'
        )
    weights = frame["count"].to_numpy() if "count" in frame else 1
    return _tally(run_of_row, depths, weights, bins), notes


def _from_histogram(
    table: Table, run_of_row: np.ndarray, bins: Bins
) -> tuple[Bins, Floats, list[str]]:
    """In the bins asked for if the file's nest in them; else in its own; else shared out."""
    for name in ("depth_from_pct", "depth_to_pct", "count"):
        if name not in table.frame:
            raise table.error(
                f'a histogram needs the column {name}. Rename yours, or add "::{name}=Your '
                'header" after the file name'
            )
    lows, highs, counts = table.frame[["depth_from_pct", "depth_to_pct", "count"]].to_numpy().T
    _refuse(table, highs <= lows, "depth_to_pct", "a bin must end deeper than it starts")
    _refuse_fractions(table, highs, run_of_row, "depth_to_pct")
    _refuse_overlaps(table, run_of_row, lows, highs)
    used = (counts > 0) & (highs > bins.threshold_pct)
    if bins.nests(lows[used], highs[used]).all():
        return bins, _tally(run_of_row, lows, counts, bins), []
    steps = np.diff(np.unique(lows[used]), append=highs[used].max())
    own = Bins(float(np.clip(np.median(steps).round(6), *WIDTHS_PCT)), bins.threshold_pct)
    misfit = f"The bins of {table.name} do not nest in bins of {bins.width_pct:g}%"
    if own.nests(lows[used], highs[used]).all():
        note = f"{misfit}, so its own width of {own.width_pct:g}% is used."
        return own, _tally(run_of_row, lows, counts, own), [note]
    rows = [used & (run_of_row == run) for run in range(run_of_row.max() + 1)]
    shared = np.stack([spread(lows[each], highs[each], counts[each], bins) for each in rows])
    note = (
        f"{misfit}, so each count was shared out, with fewer defects towards its bin's deep end. "
        "That is a guess, and the forecast rests on it. A feature list avoids it."
    )
    return bins, shared, [note]


def _tally(run_of_row: np.ndarray, depths: Floats, weights: Floats | int, bins: Bins) -> Floats:
    counts = np.zeros((run_of_row.max() + 1, len(bins)))
    np.add.at(counts, (run_of_row, bins.holding(depths)), weights)
    return counts


def _refuse_overlaps(table: Table, run_of_row: np.ndarray, lows: Floats, highs: Floats) -> None:
    order = np.lexsort((lows, run_of_row))
    earlier, later = order[:-1], order[1:]
    clashes = (run_of_row[earlier] == run_of_row[later]) & (lows[later] < highs[earlier] - 1e-9)
    if clashes.any():
        one, other = earlier[clashes.argmax()], later[clashes.argmax()]
        raise table.error(
            f"the bin {lows[other]:g}–{highs[other]:g}% overlaps the bin {lows[one]:g}–"
            f"{highs[one]:g}% in row {table.frame.index[one]}. Mend the edges or, if these are "
            "different runs, tell them apart in the column run",
            int(table.frame.index[other]),
        )


def _refuse_fractions(table: Table, depths: Floats, run_of_row: np.ndarray, column: str) -> None:
    """Each run is judged alone, as one vendor may report fractions and the next percentages."""
    deepest = np.zeros(run_of_row.max() + 1)
    np.maximum.at(deepest, run_of_row, depths)
    doubtful = (deepest > 0) & (deepest <= 1)
    cause = (
        f"every depth{'' if doubtful.all() else ' in this run'} is at most 1, which is ambiguous: "
        "these look like fractions of the wall, not percentages. If so, multiply them by 100"
    )
    _refuse(table, doubtful[run_of_row], column, cause)


def _refuse(table: Table, faulty: "pd.Series[bool] | np.ndarray", column: str, cause: str) -> None:
    if faulty.any():
        raise table.error(cause, int(table.frame.index[int(faulty.argmax())]), column)
