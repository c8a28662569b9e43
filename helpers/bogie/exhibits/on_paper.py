"""The paper's example and statements, as tables and sentences."""

import pandas as pd

from helpers.bogie.exhibits.on_zones import series
from helpers.bogie.model.records import Batch, Corner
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
