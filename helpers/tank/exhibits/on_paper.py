"""The paper's table and conclusions, laid out beside our schedules."""

from collections.abc import Iterable, Mapping

import pandas as pd

from helpers.notebook.claims import Finding
from helpers.study import Study
from helpers.tank.exhibits.on_schedule import MARKS, in_marks
from helpers.tank.model import calibration
from helpers.tank.model.calibration import WearFit, fitted
from helpers.tank.model.comparison import Outcome
from helpers.tank.model.design import Tank
from helpers.text.words import listed


def printed_counts(study: Study) -> dict[float, int]:
    levels = study.inputs["required_reliability"]
    return {level: int(study.printed(f"table1.{level}.count")) for level in levels}


def wear_fit_table(fits: list[WearFit], outcomes: list[list[Outcome]]) -> pd.DataFrame:
    """Each fit, and its greedy cost over the optimum at the laxest and the strictest P*."""
    rows = []
    for fit, found in zip(fits, outcomes, strict=True):
        numbers = fit.general_wear, fit.local_wear, fit.wear_scatter
        rows.append((*numbers, _in_a_row(fit.counts), fit.misfit, found[0].ratio, found[-1].ratio))
    columns = ["general_wear", "local_wear", "wear_scatter", "counts", "misfit"]
    return pd.DataFrame(rows, columns=[*columns, "ratio_laxest", "ratio_strictest"])


def assumption_table(outcomes: Mapping[str, list[Outcome]]) -> pd.DataFrame:
    rows = []
    for name, found in outcomes.items():
        counts = (_in_a_row(counts_of(found, method)) for method in ("greedy", "exact"))
        rows.append((name, *counts, found[0].ratio, found[-1].ratio))
    columns = ["change", "greedy_counts", "exact_counts", "ratio_laxest", "ratio_strictest"]
    return pd.DataFrame(rows, columns=columns)


def fit_remarks(tank: Tank, fits: list[WearFit]) -> str:
    best = fits[0]
    use = (
        "This run uses those three numbers."
        if fitted(tank, best) == tank
        else f"This run uses {tank.general_wear:g}, {tank.local_wear:g} and "
        f"{tank.wear_scatter:g} instead."
    )
    return (
        f"Of the grid's {calibration.GRID_POINTS:,} points, {len(fits)} let the tank keep every "
        f"P\\*. The best has general wear of {best.general_wear:g} mm a year, "
        f"local wear of {best.local_wear:g} mm a year and a "
        f"scatter of {best.wear_scatter:g}. {use}"
    )


def table_1(outcomes: list[Outcome]) -> pd.DataFrame:
    """A row for each P*, and a column for each year that any row uses."""
    marks = [dict(o.greedy.inspections) if o.greedy else {} for o in outcomes]
    years = sorted({year for row in marks for year in row})
    return pd.DataFrame(
        {"required_reliability": outcome.required}
        | {str(year): MARKS.get(row.get(year, ""), "") for year in years}
        for outcome, row in zip(outcomes, marks, strict=True)
    )


def count_table(study: Study, outcomes: list[Outcome]) -> pd.DataFrame:
    def count(outcome: Outcome) -> Finding | None:
        if outcome.greedy is None:
            return None
        return study.finding(f"table1.{outcome.required}.count")

    return pd.DataFrame(
        {
            "required_reliability": [outcome.required for outcome in outcomes],
            "count": [count(outcome) for outcome in outcomes],
            "exact_count": pd.array(counts_of(outcomes, "exact"), dtype="Int64"),
        }
    )


def cap_table(outcomes: list[Outcome]) -> pd.DataFrame:
    rows = [
        (100 * o.problem.tank.depreciation_rate, o.problem.tank.budget, *_best(o)) for o in outcomes
    ]
    return pd.DataFrame(rows, columns=["allowance_pct", "reading", "total_cost", "schedule"])


def variant_table(outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    rows = [(name, *_best(found)) for name, found in outcomes.items()]
    return pd.DataFrame(rows, columns=["tank", "total_cost", "schedule"])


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


def _in_a_row(counts: Iterable[int | None]) -> str:
    return ", ".join("–" if count is None else str(count) for count in counts)


def counts_of(outcomes: list[Outcome], method: str) -> list[int | None]:
    found = [outcome.by_method.get(method) for outcome in outcomes]
    return [len(each.inspections) if each else None for each in found]


def _best(found: Outcome) -> tuple[float | None, str]:
    """The optimum's cost and schedule, or why there is none."""
    return (found.exact.total_cost, in_marks(found.exact)) if found.exact else (None, found.trouble)
