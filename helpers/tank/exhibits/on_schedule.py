"""The report's tables and sentences about any one tank."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from helpers.tank.exhibits.on_advice import probability
from helpers.tank.model import limit_states
from helpers.tank.model.assessment import Assessment
from helpers.tank.model.comparison import (
    Outcome,
    _runs,
)
from helpers.tank.model.design import ELEMENTS, Tank
from helpers.tank.model.obstacles import action_words
from helpers.tank.model.problem import REACH, action_prices

MARKS = {"partial": "P", "bottom": "B", "full": "F", "full_flaw_detection": "FD"}
KEY = "P is partial, B the bottom, F full, and FD full with flaw detection."


def reach_table() -> pd.DataFrame:
    return pd.DataFrame(
        {"inspection": action_words(action), "mark": mark}
        | {element: "yes" if element in REACH[action] else "" for element in ELEMENTS}
        for action, mark in MARKS.items()
    )


def reach_words(actions: Iterable[str]) -> str:
    """What the inspections of a plan cover."""
    meanings = {
        "partial": "A partial inspection covers the shell and roof.",
        "full": "A full one covers the shell, roof and bottom.",
        "full_flaw_detection": "Flaw detection adds the weld between shell and bottom.",
    }
    kinds = set(actions)
    kinds |= {"full"} if "full_flaw_detection" in kinds else set()
    words = [meaning for kind, meaning in meanings.items() if kind in kinds]
    return " ".join(["Each inspection includes its repairs.", *words])


def plates_shown(plates: pd.DataFrame) -> pd.DataFrame:
    words = {name: plates[name].str.replace("_", " ") for name in ("plate", "element")}
    return plates.assign(**words).dropna(axis="columns", how="all")


def description(tank: Tank) -> str:
    """Markdown."""
    mass = sum(plate.mass_t for plate in tank.plates)
    buckling = float(limit_states.buckling_pressure_kpa(tank, tank.course_mm))
    stress = float(limit_states.junction_stress_mpa(tank, tank.course_mm[0]))
    damage = float(limit_states.damage_per_cycle(tank, tank.course_mm[0]))
    _, partial, _, full, _ = action_prices(tank, np.array([tank.service_life - 1]))[0]
    life = (
        f"a median life of {float(f'{1 / damage:.3g}'):,.0f} fillings" if damage else "no fatigue"
    )
    return (
        f"The tank is {tank.diameter_m:g} m across and {tank.height_m:g} m high, and is planned "
        f"from age {tank.start_age} to {tank.service_life}. Its {mass:,.1f} t of steel give a "
        f"design cost of \\${tank.design_cost:,.0f} and a yearly allowance of "
        f"\\${tank.allowance:,.0f}. A failure loses \\${tank.loss_per_failure:,.0f}. When new, its "
        f"shell buckles at {buckling:.3f} kPa, against a vacuum of {tank.vacuum_kpa:g} kPa, and "
        f"its junction bends to {stress:.0f} MPa, which gives {life}. That takes "
        f"$k = {tank.buckling_factor:g}$ and $K = {tank.weld_factor:g}$. The scatter of wear is "
        f"{tank.wear_scatter:g}, and for fatigue $d = {tank.fatigue_scatter:g}$. In the last year "
        f"a partial inspection costs \\${partial:,.0f}, and a full one \\${full:,.0f}."
    )


def schedules_shown(outcomes: list[Outcome]) -> pd.DataFrame:
    rows = [(p, method, len(a.inspections), in_marks(a)) for p, method, a in _runs(outcomes)]
    return pd.DataFrame(rows, columns=["required_reliability", "method", "count", "age and kind"])


def reliabilities_shown(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(min_reliability=[probability(p) for p in frame["min_reliability"]])


def split_table(outcomes: list[Outcome]) -> pd.DataFrame:
    rows = [
        (
            outcome.required,
            outcome.greedy.inspection_cost,
            outcome.exact.inspection_cost,
            outcome.greedy.expected_loss,
            outcome.exact.expected_loss,
            outcome.ratio,
        )
        for outcome in outcomes
        if outcome.greedy and outcome.exact
    ]
    parts = [f"{part}_{by}" for part in ("inspections", "loss") for by in ("greedy", "exact")]
    return pd.DataFrame(rows, columns=["required_reliability", *parts, "greedy_over_exact"])


def headline(outcomes: list[Outcome]) -> dict[str, float]:
    """For the strictest P* asked for. Without a schedule, the values are NaN."""
    best, greedy = outcomes[-1].exact, outcomes[-1].greedy
    return {
        "exact_cost_usd": best.total_cost if best else np.nan,
        "greedy_cost_usd": greedy.total_cost if greedy else np.nan,
        "exact_inspections": len(best.inspections) if best else np.nan,
        "greedy_inspections": len(greedy.inspections) if greedy else np.nan,
        "first_inspection_age": best.inspections[0][0] if best and best.inspections else np.nan,
    }


def in_marks(found: Assessment) -> str:
    marks = (f"{year}\N{NO-BREAK SPACE}{MARKS[action]}" for year, action in found.inspections)
    return ", ".join(marks) or "none"
