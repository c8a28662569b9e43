"""The tables `units` and `load`, and the IEEE Reliability Test System that stands in for them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from helpers.adequacy.inputs.columns import LOAD, MAX_UNITS, UNITS
from helpers.adequacy.inputs.times import timed_load
from helpers.adequacy.model.fleet import MAX_TOTAL_MW, Fleet, Load
from helpers.adequacy.model.system import System
from helpers.tables import Column, Ledger, Schema, Table

STANDARD_PEAK_MW = 2850


def standard_system(ledger: Ledger) -> System:
    """The hourly load is the annual peak × a weekly × a daily × an hourly percentage."""
    weeks = ledger.bundled(
        "adequacy/rts79_weekly_pct.csv", _percentages("season", "pct_of_annual_peak")
    ).frame
    days = ledger.bundled(
        "adequacy/rts79_daily_pct.csv", _percentages("kind", "pct_of_weekly_peak")
    ).frame
    shapes = [f"{s}_{k}" for s in weeks["season"].unique() for k in days["kind"].unique()]
    hours = ledger.bundled(
        "adequacy/rts79_hourly_pct.csv", Schema([Column(name) for name in shapes])
    ).frame
    profile = {name: hours[name].to_numpy() for name in shapes}
    percentages = [
        weekly * daily * profile[f"{season}_{kind}"]
        for season, weekly in weeks.itertuples(index=False)
        for kind, daily in days.itertuples(index=False)
    ]
    load = Load.hourly(np.concatenate(percentages) * STANDARD_PEAK_MW / 100**3)
    kinds = read_units(ledger.bundled("adequacy/rts79_units.csv", UNITS))
    return System(kinds, fleet_of(kinds), load, [])


def read(values: Mapping[str, Any], ledger: Ledger) -> System:
    """The user's `units` and `load`. The test system's stand in for either that is not given."""
    units = ledger.read("units", values["units"], UNITS)
    series = ledger.read("load", values["load"], LOAD)
    if units is None or series is None:
        standard = standard_system(ledger)
    kinds = standard.kinds if units is None else read_units(units)
    if series is None:
        load, notes = standard.load, []
    else:
        timed = timed_load(series)
        load, notes = timed.load, timed.notes
    if (units is None) != (series is None):
        missing = "units" if units is None else "load"
        notes = [f'No "{missing}" table was given, so the IEEE test system’s is used.', *notes]
    if units and units.unused and "count" not in units.frame:
        notes.append(f"With no count, each row of {units.name} is taken as one unit.")
    return System(kinds, fleet_of(kinds), load, notes)


def read_units(table: Table) -> pd.DataFrame:
    """The kinds of unit, with what no single cell shows checked too."""
    kinds = table.frame.copy()
    if "count" not in kinds:
        kinds["count"] = 1
    derated = kinds.reindex(columns=["derated_mw", "derated_rate"])
    left, rate = derated["derated_mw"], derated["derated_rate"]
    faults = [
        (left.isna() & (rate > 0), "derated_mw", "a derated rate needs the capacity that is left"),
        (rate.isna() & (left > 0), "derated_rate", "a derated capacity needs its probability"),
        (left > kinds["capacity_mw"], "derated_mw", "more is left than the unit's capacity_mw"),
        (rate + kinds["outage_rate"] > 1 + 1e-12, "derated_rate", "with outage_rate it exceeds 1"),
        (kinds["count"].cumsum() > MAX_UNITS, "count", f"the limit is {MAX_UNITS:,} units in all"),
    ]
    for faulty, column, cause in faults:
        if faulty.any():
            raise table.error(cause, int(kinds.index[int(faulty.argmax())]), column)
    if not 0 < (kinds["capacity_mw"] * kinds["count"]).sum() <= MAX_TOTAL_MW:
        raise table.error(f"the total capacity must be above 0 and at most {MAX_TOTAL_MW:,.0f} MW")
    return kinds


def fleet_of(kinds: pd.DataFrame) -> Fleet:
    names = ["capacity_mw", "outage_rate", "count", "derated_mw", "derated_rate"]
    return Fleet.of(*kinds.reindex(columns=names).fillna(0).to_numpy(dtype=float).T)


def _percentages(label: str, percentage: str) -> Schema:
    return Schema([Column(label, kind="text"), Column(percentage)])
