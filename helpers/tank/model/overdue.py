"""The elements that are below P* before the plan starts."""

import numpy as np

from helpers.tank.model.comparison import Outcome
from helpers.tank.model.farm_study import FarmStudy
from helpers.tank.model.obstacles import element_words
from helpers.tank.model.problem import Problem
from helpers.text.words import listed


def overdue_tanks(found: FarmStudy) -> list[str]:
    late = {name: words for name, a in found.alone.items() if (words := lateness(a.problem))}
    notes = [f"Tank {name} is overdue for inspection: {words}." for name, words in late.items()]
    others = [f"So are tanks {listed(list(late)[3:])}."] if len(notes) > 4 else notes[3:]
    return notes[:3] + others


def overdue(outcomes: list[Outcome]) -> list[str]:
    """A warning, if an element starts below the strictest P* that a schedule can keep."""
    for problem in (outcome.problem for outcome in reversed(outcomes) if outcome.exact):
        if late := lateness(problem):
            return [f"An inspection is overdue: {late}."]
    return []


def lateness(problem: Problem) -> str:
    """The elements that are below P* before any inspection, if there are any."""
    late = np.flatnonzero(1 - problem.risk[:, 0, 1, 0] < problem.required)
    age, required = problem.tank.start_age, f"{problem.required:.10g}"
    return (
        f"at age {age}, reliability is already below {required} for {element_words(late)}"
        if len(late)
        else ""
    )
