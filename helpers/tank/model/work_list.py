"""A schedule as a list to act on: when, what, at what price, and why."""

from dataclasses import replace

import numpy as np
import pandas as pd

from helpers.tank.model import standards
from helpers.tank.model.assessment import Assessment, priced
from helpers.tank.model.breaches import first_lapse
from helpers.tank.model.obstacles import element_words
from helpers.tank.model.problem import WEIGHTS, Problem
from helpers.text.words import listed

COLUMNS = ["calendar_year", "year", "inspection", "cost", "driver", "fill_m"]
_RULE_WORDS = {"partial": "the shell", "bottom": "the bottom", "full": "a full inspection"}


def work_list(found: Assessment | None) -> pd.DataFrame:
    rows = []
    if found:
        tank = found.problem.tank
        for age, action in found.inspections:
            step, year = age - tank.start_age, None if tank.built is None else tank.built + age
            rows.append((year, age, action, found.spending[step], driver(found, step), tank.fill_m))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"calendar_year": "Int64"})


def driver(found: Assessment, step: int) -> str:
    """What would go wrong without the inspection at that step, were the others kept."""
    problem, schedule = found.problem, found.schedule
    without = priced(problem, (*schedule[:step], 0, *schedule[step + 1 :]))
    causes = [
        f"{standards.STANDARDS[limit.standard]}'s interval for {_RULE_WORDS[limit.kind]}"
        for limit in standards.limits(problem.tank, problem.tank.rules)
        if first_lapse(without, limit)
    ]
    failing = np.flatnonzero(1 - without.risk.max(axis=(1, 2)) < problem.required)
    if len(failing):
        causes.append(f"the required reliability of {element_words(failing)}")
    if causes:
        return listed(causes)
    added_risk = ((without.risk - found.risk) * WEIGHTS).sum(axis=(1, 2))
    return f"the expected loss from {element_words([int(added_risk.argmax())])}"


def reliability_if_faster(found: Assessment, factor: float) -> float:
    """A schedule's least reliability, if every assumed rate of wear is so many times higher."""
    tank = found.problem.tank
    faster = replace(
        tank, general_wear=factor * tank.general_wear, local_wear=factor * tank.local_wear
    )
    return priced(Problem.of(faster, 0), found.schedule).min_reliability
