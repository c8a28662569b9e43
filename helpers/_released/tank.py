"""The release's calls that took a Study, ran a solver, or judged claims as they built a table.

Its notebook also fitted three numbers to Table 1's counts, and carries those as its defaults.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from helpers.notebook.claims import Finding
from helpers.study import Study
from helpers.tank import Tank
from helpers.tank.exhibits import on_advice, on_paper
from helpers.tank.exhibits.on_paper import counts_of, printed_counts
from helpers.tank.inputs.members import farm_schema, read_farm
from helpers.tank.inputs.reading import Given, read
from helpers.tank.inputs.records import HISTORY, THICKNESSES, with_records
from helpers.tank.model import breaches, greedy, reliability
from helpers.tank.model.assessment import Assessment
from helpers.tank.model.comparison import Outcome, compare
from helpers.tank.model.farm_study import Member
from helpers.tank.model.problem import repair_ages
from helpers.text.words import listed, literal

_RELEASED_WEAR: dict[str, Any] = {
    "general_wear": 0.005,
    "local_wear": 0.08,
    "wear_scatter": 0.4,
    "relative_wear": [0.2, 0.4, 1, 1, 0.4],
    "weld_factor": 4,
}
_COPIED = (
    "This notebook was copied from an earlier version, and keeps that version's default wear, "
    "which was fitted to the counts of the paper's Table 1. The verdicts on record now rest on a "
    "closer fit, to the table's years, so they do not apply to this run. Its schedules are right "
    "for the wear that it uses. To get the present notebooks, run: reproduce copy NEW_FOLDER"
)
GENERAL_WEAR = (0.001, 0.0025, 0.005, 0.0075, 0.01, 0.0125, 0.015, 0.02, 0.03)
LOCAL_WEAR = tuple(hundredths / 100 for hundredths in range(6, 31))
WEAR_SCATTER = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
GRID_POINTS = len(GENERAL_WEAR) * len(LOCAL_WEAR) * len(WEAR_SCATTER)


@dataclass(frozen=True)
class WearFit:
    general_wear: float
    local_wear: float
    wear_scatter: float
    counts: tuple[int, ...]
    misfit: int
    """The sum of squared differences from the printed counts."""


def wear_fits(tank: Tank, printed: Mapping[float, int]) -> list[WearFit]:
    """Every point at which all the P* can be met, best first. `printed` maps P* to a count.

    Of equal fits, the one with faster wear comes first, as it errs on the safe side.
    """
    found = (
        fit
        for general, local in product(GENERAL_WEAR, LOCAL_WEAR)
        for fit in _over_scatter(replace(tank, general_wear=general, local_wear=local), printed)
    )
    return sorted(found, key=lambda f: (f.misfit, -f.general_wear, -f.local_wear, -f.wear_scatter))


def _over_scatter(tank: Tank, printed: Mapping[float, int]) -> Iterator[WearFit]:
    year_ends = np.arange(tank.start_age, tank.service_life)[:, None] + 1
    margins = reliability.log_margins(tank, year_ends, repair_ages(tank))
    for scatter in WEAR_SCATTER:
        after_repair = reliability.tails(margins[..., 0], scatter, tank.fatigue_scatter)
        if 1 - after_repair.max() < max(printed):
            continue
        survival = 1 - reliability.tails(margins, scatter, tank.fatigue_scatter)
        schedules = [greedy.from_deadlines(greedy.deadlines(survival >= p)) for p in printed]
        counts = tuple(sum(map(bool, schedule or ())) for schedule in schedules)
        misfit = sum((a - b) ** 2 for a, b in zip(counts, printed.values(), strict=True))
        yield WearFit(tank.general_wear, tank.local_wear, scatter, counts, misfit)


def fitted(tank: Tank, fit: WearFit) -> Tank:
    return replace(
        tank,
        general_wear=fit.general_wear,
        local_wear=fit.local_wear,
        wear_scatter=fit.wear_scatter,
    )


def fit_remarks(tank: Tank, fits: list[WearFit]) -> str:
    best = fits[0]
    use = (
        "This run uses those three numbers."
        if fitted(tank, best) == tank
        else f"This run uses {tank.general_wear:g}, {tank.local_wear:g} and "
        f"{tank.wear_scatter:g} instead."
    )
    return (
        f"Of the grid's {GRID_POINTS:,} points, {len(fits)} let the tank keep every "
        f"P\\*. The best has general wear of {best.general_wear:g} mm a year, "
        f"local wear of {best.local_wear:g} mm a year and a "
        f"scatter of {best.wear_scatter:g}. {use}"
    )


def greedy_answer(study: Study, outcomes: list[Outcome]) -> str:
    ends = [
        f"{o.ratio:.1f} at P* = {o.required:g}" for o in outcomes[:1] + outcomes[-1:] if o.ratio
    ]
    return (
        "The paper inspects as late as a required reliability P* allows, which is its greedy "
        "method, but does not give its reliability model, so the years cannot be tested. On a "
        "model of ours, with three numbers fitted, our version of that method needs "
        f"{listed(counts_of(outcomes, 'greedy'))} inspections in 40 years, where our damaged copy "
        f"of its table shows {listed(printed_counts(study).values())}. The method ignores the "
        "expected loss, and so costs more than the optimum, by a factor that depends on the model: "
        "on ours, "
        f"{listed(ends or ['unknown'])}."
    )


def schedule_answer(outcomes: list[Outcome]) -> str:
    return on_advice.advice(outcomes[0].problem.tank, outcomes)


def regulation_remark(best: Assessment) -> str:
    return literal(" ".join(breaches.broken_rules(best)) or "The optimum breaks no rule we know.")


def given(study: Study) -> Given:
    with study.reading() as ledger:
        found = read(study.values, ledger)
    if not study.own_data and all(study.values[n] == old for n, old in _RELEASED_WEAR.items()):
        return replace(found, notes=[_COPIED, *found.notes])
    return found


def defaults(study: Study) -> dict[str, Any]:
    return {name: each.default for name, each in study.parameters.items()} | _RELEASED_WEAR


def paper_tank(study: Study) -> Tank:
    return Tank.rvs_5000(**_RELEASED_WEAR)


def example_in_mid_life(study: Study, start_age: int) -> Tank:
    history = study.data("examples/history.csv", HISTORY)
    thicknesses = study.data("examples/thicknesses.csv", THICKNESSES)
    return with_records(replace(paper_tank(study), start_age=start_age), history, thicknesses)


def example_farm(study: Study) -> list[Member]:
    table = study.data("examples/tanks.csv", farm_schema(study.parameters))
    return read_farm(table, study.parameters, defaults(study))


def fit_table(tank: Tank, fits: list[WearFit], levels: Collection[float]) -> pd.DataFrame:
    rows = []
    for fit in fits:
        found = compare(fitted(tank, fit), levels)
        numbers = fit.general_wear, fit.local_wear, fit.wear_scatter
        counts = ", ".join(map(str, fit.counts))
        rows.append((*numbers, counts, fit.misfit, found[0].ratio, found[-1].ratio))
    columns = ["general_wear", "local_wear", "wear_scatter", "counts", "misfit"]
    return pd.DataFrame(rows, columns=[*columns, "ratio_laxest", "ratio_strictest"])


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
