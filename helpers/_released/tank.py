"""The release's calls that took a Study, ran a solver, or judged claims as they built a table."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pandas as pd

from helpers.notebook.claims import Finding
from helpers.study import Study
from helpers.tank import Tank
from helpers.tank.exhibits import on_paper
from helpers.tank.exhibits.on_paper import counts_of
from helpers.tank.inputs.members import farm_schema, read_farm
from helpers.tank.inputs.reading import Given, read
from helpers.tank.inputs.records import HISTORY, THICKNESSES, with_records
from helpers.tank.model.calibration import WearFit, fitted
from helpers.tank.model.comparison import Outcome, compare
from helpers.tank.model.farm_study import Member
from helpers.text.words import listed


def given(study: Study) -> Given:
    with study.reading() as ledger:
        return read(study.values, ledger)


def defaults(study: Study) -> dict[str, Any]:
    return {name: parameter.default for name, parameter in study.parameters.items()}


def paper_tank(study: Study) -> Tank:
    return Tank.rvs_5000()


def example_in_mid_life(study: Study, start_age: int) -> Tank:
    history = study.data("examples/history.csv", HISTORY)
    thicknesses = study.data("examples/thicknesses.csv", THICKNESSES)
    return with_records(Tank.rvs_5000(start_age=start_age), history, thicknesses)


def example_farm(study: Study) -> list[Member]:
    table = study.data("examples/tanks.csv", farm_schema(study.parameters))
    return read_farm(table, study.parameters, defaults(study))


def fit_table(tank: Tank, fits: list[WearFit], levels: Collection[float]) -> pd.DataFrame:
    return on_paper.wear_fit_table(fits, [compare(fitted(tank, fit), levels) for fit in fits])


def assumption_table(tanks: Mapping[str, Tank], levels: Collection[float]) -> pd.DataFrame:
    return on_paper.assumption_table({name: compare(tank, levels) for name, tank in tanks.items()})


def cap_table(tank: Tank, required: float, rates: list[float]) -> pd.DataFrame:
    readings = ("none", "fund", "yearly")
    tanks = [replace(tank, budget=b, depreciation_rate=rate) for rate in rates for b in readings]
    return on_paper.cap_table([compare(each, [required])[0] for each in tanks])


def variant_table(tanks: Mapping[str, Tank], required: float) -> pd.DataFrame:
    return on_paper.variant_table({name: compare(t, [required])[0] for name, t in tanks.items()})


def table_1(study: Study, outcomes: list[Outcome]) -> pd.DataFrame:
    for outcome in outcomes:
        study.untestable(f"table1.{outcome.required}.years")
    return on_paper.table_1(outcomes)


def count_table(study: Study, outcomes: list[Outcome]) -> pd.DataFrame:
    for outcome in outcomes:
        if outcome.greedy:
            claim = f"table1.{outcome.required}.count"
            study.check(claim, len(outcome.greedy.inspections), "fitted")
    return on_paper.count_table(study, outcomes)


def conclusions(study: Study, outcomes: list[Outcome]) -> list[Finding]:
    counts = [count for count in counts_of(outcomes, "greedy") if count is not None]
    rises = all(a <= b for a, b in pairwise(counts)) and counts[:1] < counts[-1:]
    needed = f"{listed(counts)} inspections" if counts else "no schedule"
    ratios = [outcome.ratio for outcome in outcomes if outcome.ratio]
    found = f"{min(ratios):,.2f} to {max(ratios):,.2f} times the optimum" if ratios else "none"
    optimal = bool(ratios) and max(ratios) < 1 + 1e-9
    return [
        study.confirm("text.stricter", rises, needed, "fitted"),
        study.untestable("text.partial"),
        study.confirm("text.greedy_optimal", optimal, found, "predicted"),
    ]
