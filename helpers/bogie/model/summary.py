"""A batch's zones as tables, and where they mean less than they seem to."""

from collections.abc import Sequence

import pandas as pd

from helpers.bogie.model.digits import rounded
from helpers.bogie.model.records import Batch
from helpers.bogie.model.sweep import Optimum, best_corner
from helpers.bogie.model.zones import ZONE_NAMES, Rule, Zoning, label, overlap
from helpers.text.words import counted

MOST_IN_PROGRAM = 200
FEW_RECORDS = 30
_LEAST_AREA = 1e-3
"""Where the range of `zone_areas` starts."""


def zone_cautions(batch: Batch, optima: Sequence[Optimum], rule: Rule = "either") -> list[str]:
    """Where a method of the rule has run, but its zones mean less than they seem to."""
    size = len(batch.records)
    notes = ["" if rule == "area" else threshold_caution(batch), _area_caution(size, optima)]
    if size < FEW_RECORDS:
        notes.insert(0, f"With only {counted(size, 'record')}, one more could move the zones far.")
    return [note for note in notes if note]


def threshold_caution(batch: Batch) -> str:
    """Empty, unless the thresholds are out of scale with the index."""
    greatest = batch.greatest_index
    for zone, threshold in enumerate(batch.thresholds, start=2):
        if threshold > greatest:
            zones = label(zone) if zone == 4 else f"{label(zone)} or worse"
            start = rounded(threshold, greatest)
            return (
                f"The thresholds are too high to rate any wagon {zones}: that takes an index of "
                f"{start}, and these records give at most {rounded(greatest, float(start))}."
            )
    if batch.thresholds[-1] < greatest / 10:
        return (
            f"The thresholds rate a wagon {label(4)} from an index of "
            f"{rounded(batch.thresholds[-1])}, while it "
            f"runs up to {rounded(greatest)}. Check that the thresholds suit these records."
        )
    return ""


def _area_caution(size: int, optima: Sequence[Optimum]) -> str:
    for zone, best in enumerate(optima, start=1):
        if best.records_beyond == size:
            return (
                f"By area, the records do not place corner {zone}: all of them lie beyond every "
                "feasible corner. The largest rectangle is the whole plane, so only a wagon with "
                f"0 km or 0 days left is worse than {label(zone)}. Do not read that as safety. "
                + ("Try smaller zone_areas." if best.least_area > _LEAST_AREA else "")
            ).strip()
    for zone, best in enumerate(optima[1:], start=2):
        if best.corner == best.ceiling:
            return f"By area, {label(zone)} is empty, as corners {zone - 1} and {zone} coincide."
    return ""


def staircases(zoning: Zoning) -> pd.DataFrame:
    """Method one's corners. A zone that takes the whole plane, axes and all, has one at −∞."""
    return pd.concat(
        pd.DataFrame({"zone": zone, "km": edge.km, "days": edge.days})
        for zone, edge in enumerate(zoning.boundaries, start=1)
    )


def zone_table(batch: Batch, optima: Sequence[Optimum]) -> pd.DataFrame:
    rows = [
        (zone, *best.corner, batch.plane.area_above(best.corner), best.records_beyond)
        for zone, best in enumerate(optima, start=1)
    ]
    return pd.DataFrame(rows, columns=["zone", "km", "days", "area", "records_beyond"])


def solvers_compared(batch: Batch) -> pd.DataFrame:
    """Both solvers on the same three problems. A large batch is thinned for both."""
    from helpers.bogie.model.program import solve_program  # loads PuLP

    records, plane = batch.records.thinned(MOST_IN_PROGRAM), batch.plane
    rows, ceiling = [], plane.far_corner
    for zone, area in enumerate(batch.zone_areas, start=1):
        best = best_corner(records, plane, area, ceiling)
        _, solved = solve_program(records, plane, area, ceiling)
        rows.append((zone, len(records), best.records_beyond, solved))
        ceiling = best.corner
    table = pd.DataFrame(rows, columns=["zone", "records", "by_sweep", "by_pulp"])
    return table.assign(agree=table["by_sweep"] == table["by_pulp"])


def comparison(by_threshold: Zoning, by_area: Zoning) -> pd.DataFrame:
    shares = 100 * overlap(by_threshold, by_area)
    columns = {f"by_area_d{zone}_pct": shares[:, zone - 1] for zone in ZONE_NAMES}
    return pd.DataFrame({"by_threshold": list(map(label, ZONE_NAMES))} | columns)
