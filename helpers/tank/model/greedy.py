"""The paper's method: inspect at the last moment (15), and merge work in adjacent years."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from helpers.tank.model.problem import RENEWS, Problem, Schedule

_REACHED = [np.flatnonzero(row).tolist() for row in RENEWS]


def solve(problem: Problem) -> Schedule | None:
    """The last moments that (12) and any rules allow, or None if they cannot be met.

    The method looks at neither the cost (11) nor the cap (14).
    """
    return from_deadlines(deadlines(problem.permitted))


def deadlines(holds: NDArray[np.bool_]) -> list[list[int]]:
    """The step that meets (15), by element and last repair: none, then at step 0, 1, and so on."""
    steps = holds.shape[1]
    step, repaired = np.arange(steps), np.arange(-1, steps)[:, None]
    fails = ~holds[:, step, np.maximum(step - repaired, 0)] & (step >= repaired)
    due: list[list[int]] = np.where(fails.any(axis=2), fails.argmax(axis=2), steps).tolist()
    return due


def from_deadlines(deadline: list[list[int]]) -> Schedule | None:
    """Work brought forward by a merger falls due sooner, so each deadline is counted afresh."""
    steps = len(deadline[0]) - 1
    schedule = [0] * steps
    due = [row[0] for row in deadline]
    while (step := min(due)) < steps:
        if schedule[step]:
            return None
        merged = (element for element, at in enumerate(due) if at <= step + 1 and at < steps)
        schedule[step] = least_action(merged)
        for element, row in enumerate(deadline):
            if element in _REACHED[schedule[step]]:
                due[element] = row[step + 1]
    return tuple(schedule)


def merged_afterwards(problem: Problem) -> Schedule | None:
    """The paper's words to the letter: finish each element's own schedule, and only then merge."""
    work: list[set[int]] = [set() for _ in range(problem.steps)]
    for element, deadline in enumerate(deadlines(problem.holds)):
        step = deadline[0]
        while step < problem.steps:
            if element in work[step]:
                return None
            work[step].add(element)
            step = deadline[step + 1]
    for step in range(problem.steps - 1):
        if work[step]:
            work[step], work[step + 1] = work[step] | work[step + 1], set()
    return tuple(least_action(elements) for elements in work)


def least_action(elements: Iterable[int]) -> int:
    """The narrowest action that reaches all these elements."""
    return _least_action(frozenset(elements))


@cache
def _least_action(elements: frozenset[int]) -> int:
    return next(action for action, reached in enumerate(_REACHED) if elements <= {*reached})
