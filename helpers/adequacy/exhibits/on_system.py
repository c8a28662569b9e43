"""A system's results, as the report's tables and sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from helpers.adequacy.model.indices import Indices
from helpers.notebook.tabulate import cell_text
from helpers.study import Study

_MEANINGS = {
    "lole_hours": "Loss-of-load expectation, hours",
    "lole_days": "Loss-of-load expectation on daily peaks, days",
    "eens_mwh": "Expected energy not served, MWh",
    "hours": "Length of the series, hours",
    "peak_load_mw": "Peak load, MW",
    "installed_mw": "Installed capacity, MW",
    "peak_loss_probability": "Probability of a shortfall at the peak",
    "outages_borne": "Greatest k for which n−k holds at the peak",
    "added_unit_mw": "One more unit, MW",
    "added_outage_rate": "Its outage rate",
    "carrying_capability_mw": "Load that it lets the system add, MW",
    "grid_mw": "Grid to which outages were rounded, MW",
}


def published_table(
    published: Sequence[Mapping[str, Any]], ours: Sequence[Indices]
) -> pd.DataFrame:
    """The IEEE test system's published indices, each beside ours at the same peak."""
    rows = [
        (_MEANINGS[case["index"]], case["peak_mw"], case["value"], getattr(found, case["index"]))
        for case, found in zip(published, ours, strict=True)
    ]
    return pd.DataFrame(rows, columns=["index", "peak_mw", "published", "recomputed"])


def unused_parameters(study: Study) -> list[str]:
    if not (study.own_data and study.departs("load_mw", "norm")):
        return []
    return [
        "load_mw and norm concern only the paper's plants, and are not used here. For a steady "
        'load, give a "load" table with one row.'
    ]


def indices_in_words(indices: pd.DataFrame) -> pd.DataFrame:
    def meaning(name: str) -> str:
        stem, _, end = name.rpartition("_")
        return (
            _MEANINGS.get(name)
            or f"{_MEANINGS[stem]}: {'lower' if end == 'low' else 'upper'} bound"
        )

    return indices.assign(index=indices["index"].map(meaning))


def risk_answer(indices: pd.DataFrame) -> str:
    value = dict(zip(indices["index"], indices["value"], strict=True))
    text = {name: cell_text(number) for name, number in value.items()}
    borne = int(value["outages_borne"])
    if borne < 0:
        rule = "The peak exceeds the installed capacity."
    elif borne == 0:
        rule = "The fleet covers the peak only with its largest unit working: it fails n−1."
    else:
        rule = f"The fleet passes n−{borne} at the peak of {text['peak_load_mw']} MW."
    span = "one hour" if value["hours"] == 1 else f"{text['hours']} hours"
    return (
        f"Over {span}, this fleet of {text['installed_mw']} MW is expected to fall "
        f"short for {text['lole_hours']} hours and at {text['lole_days']} daily peaks, leaving "
        f"{text['eens_mwh']} MWh unserved. {rule} One more unit of {text['added_unit_mw']} MW "
        f"would carry {text['carrying_capability_mw']} MW more load at the same risk."
    )
