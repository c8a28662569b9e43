"""The paper's example and statements, as tables and sentences."""

import pandas as pd

from helpers.bogie.exhibits.on_zones import rule_by_area, series
from helpers.bogie.model.records import Batch, Corner
from helpers.bogie.model.zones import Zoning, disagreement
from helpers.notebook.claims import Finding
from helpers.study import Study


def printed_corners(study: Study) -> list[Corner]:
    return [Corner(float(km), float(days)) for km, days in study.inputs["corners"]]


def table_1(batch: Batch) -> pd.DataFrame:
    return pd.DataFrame({"km_to_repair": batch.records.km, "days_to_repair": batch.records.days})


def folded(table: pd.DataFrame, rows: int = 15) -> pd.DataFrame:
    """A long table in blocks side by side, to be read down each block."""
    blocks = [
        table.iloc[start : start + rows].reset_index(drop=True).add_suffix(f"_{start}")
        for start in range(0, len(table), rows)
    ]
    return pd.concat(blocks, axis="columns")


def on_the_edge(counts: list[float]) -> str:
    """Markdown: why the index at a printed corner is not the count beyond it."""
    return (
        f"At the printed corners themselves, equation (1) counts {series(counts)} records, since "
        "it takes in those that lie on an edge. This is no conflict: a rectangle leaves out its "
        "lower edges."
    )


def printed_only(findings: list[Finding]) -> pd.DataFrame:
    rows = [(found.claim.where, found.claim.printed) for found in findings]
    return pd.DataFrame(rows, columns=["where", "printed"])


def corners_answer(
    checked: pd.DataFrame, batch: Batch, by_threshold: Zoning, by_area: Zoning
) -> str:
    first, second, third = checked["records_beyond"]
    optimal = checked["optimal"]
    standing = (
        "are feasible and optimal, by two solvers"
        if optimal.all()
        else f"are optimal in {optimal.sum()} cases of 3 with these parameters"
    )
    differing = disagreement(by_threshold, by_area)
    rule = rule_by_area(batch, by_area, lead="")
    return (
        "The paper sorts wagons into four zones of risk by the km and days left until their "
        f"repair, and the three corners that fix its zones {standing}: {first}, {second} and "
        f"{third} of its {len(batch.records)} defect records lie beyond them. For that batch of "
        f"frames, our own optimal corners give this rule: {rule} The paper's "
        f"other method, with thresholds of {series(batch.thresholds)}, gives a different zone to "
        f"{differing:.0%} of all pairs of km and days."
    )
