"""The parameters and the tables `records` and `wagons`, checked and made into a batch."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from helpers.bogie.inputs.columns import RECORDS, WAGONS
from helpers.bogie.model.records import Batch, Plane, Records
from helpers.bogie.model.thresholds import thresholds_from_costs
from helpers.errors import InputError
from helpers.tables import Ledger, Table

PAPER_FRAMES = 100_000
PAPER_THRESHOLDS = [0.0004, 0.0009, 0.001]


@dataclass(frozen=True)
class GivenFrames:
    """What a run is about. `wagons` has `wagon`, `km_to_repair` and `days_to_repair`."""

    batch: Batch
    wagons: pd.DataFrame | None
    notes: list[str]


def read(values: Mapping[str, Any], ledger: Ledger) -> GivenFrames:
    """The user's tables and parameters. Table 1 stands in for `records`.

    A run with no table at all classifies the synthetic example wagons.
    """
    plane = Plane(values["max_km"], values["max_days"])
    thresholds = _thresholds(values["thresholds"], values["costs"])
    own_records = ledger.read("records", values["records"], RECORDS)
    wagons = ledger.read("wagons", values["wagons"], WAGONS)
    table = own_records or ledger.bundled("bogie/table_1.csv", RECORDS)
    frames = values["frames_in_service"]
    records = _points(table, plane)
    if frames < len(records):
        raise table.error(
            f"there are {len(records):,} records, but frames_in_service is {frames:,}. "
            "Set it to the number of frames of this maker and casting year, sound or not"
        )
    batch = Batch(records, frames, plane, thresholds, _areas(values["zone_areas"], plane))
    notes = _borrowed(values) if own_records else []
    if own_records is None and wagons is None:
        wagons = ledger.bundled("bogie/examples/wagons.csv", WAGONS)
    elif own_records is None:
        notes.append(
            'No "records" table was given, so the zones come from the paper’s Table 1. They hold '
            "only for frames of that maker and casting year, which the paper does not name."
        )
    return GivenFrames(batch, named_wagons(wagons, plane) if wagons else None, notes)


def _points(table: Table, plane: Plane) -> Records:
    """The table's km and days, which must lie on the plane."""
    edges = {
        "km_to_repair": ("max_km", plane.max_km),
        "days_to_repair": ("max_days", plane.max_days),
    }
    for column, (parameter, edge) in edges.items():
        values = table.frame[column]
        outside = values[(values < 0) | (values > edge)]
        if outside.empty:
            continue
        value = outside.iloc[0]
        cause = (
            f"{value:.12g} is negative. For a repair that is overdue, write 0"
            if value < 0
            else f"{value:.12g} is outside the plane, which ends at {edge:.12g}. Correct it, or "
            f"widen the plane with -p {parameter} {values.max():.12g}"
        )
        raise table.error(cause, int(outside.index[0]), column)
    # Adding zero turns a typed "-0" into 0.
    return Records(*(table.frame[column].to_numpy(dtype=float) + 0.0 for column in edges))


def named_wagons(table: Table, plane: Plane) -> pd.DataFrame:
    """A wagon without a name goes by its row in the file."""
    points, rows = _points(table, plane), table.frame.index
    given = table.frame["wagon"].tolist() if "wagon" in table.frame else [""] * len(rows)
    names = [name or f"row {row}" for name, row in zip(given, rows.tolist(), strict=True)]
    return pd.DataFrame({"wagon": names, "km_to_repair": points.km, "days_to_repair": points.days})


def _thresholds(thresholds: list[float] | None, costs: list[float] | None) -> tuple[float, ...]:
    if costs is None:
        return _rising("thresholds", thresholds or PAPER_THRESHOLDS)
    if thresholds is not None:
        raise InputError("Parameters thresholds and costs both set the thresholds. Give only one.")
    repair, idle, derailment = costs
    if not 0 < repair + idle < derailment or (repair + idle) / derailment < 1e-300:
        raise InputError(
            f"Parameter costs: a repair and its idle time ({repair:.12g} + {idle:.12g}) must cost "
            f"more than 0 and less than a derailment ({derailment:.12g}). Give the three in that "
            "order, in one currency."
        )
    return thresholds_from_costs(repair, idle, derailment)


def _areas(areas: list[float], plane: Plane) -> tuple[float, ...]:
    if max(areas) > plane.area:
        quarters = ", ".join(f"{plane.area * part / 4:.12g}" for part in (1, 2, 3))
        raise InputError(
            f"Parameter zone_areas: {max(areas):.12g} exceeds the plane, max_km × max_days = "
            f'{plane.area:.12g}. For one, two and three quarters of it, give "[{quarters}]".'
        )
    return _rising("zone_areas", areas)


def _rising(parameter: str, values: list[float]) -> tuple[float, ...]:
    for lower, higher in pairwise(values):
        if higher <= lower:
            raise InputError(
                f"Parameter {parameter}: the three values must rise, but {higher:.12g} follows "
                f"{lower:.12g}. Each takes in the zones before it."
            )
    return tuple(values)


def _borrowed(values: Mapping[str, Any]) -> list[str]:
    """What a run on the user's records has taken from the paper's example."""
    borrowed = []
    if values["frames_in_service"] == PAPER_FRAMES:
        borrowed.append("the number of frames in service (frames_in_service)")
    if values["thresholds"] is None and values["costs"] is None:
        borrowed.append("the thresholds (thresholds, or costs)")
    note = f"Method one rests on the paper’s example for {' and '.join(borrowed)}. Give your own."
    return [note] if borrowed else []
