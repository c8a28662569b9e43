"""The problem (11)–(14) as a mixed-integer linear program, to check the dynamic program."""

from itertools import accumulate

import numpy as np

from helpers import milp
from helpers.tank.model.problem import ACTIONS, GROUP_COVERS, WEIGHTS, Problem, Schedule


def solve(problem: Problem) -> Schedule | None:
    """The proven optimum, or None if there is no schedule."""
    if not problem.holds[:, :, 0].all():
        return None
    program = milp.Program()
    chosen = [[program.binary() for _ in ACTIONS] for _ in range(problem.steps)]
    for options in chosen:
        program.require(milp.total(options) == 1)
    _require_cap(program, problem, chosen)
    inspections = map(_weighted, problem.present_prices, chosen)
    losses = _losses(program, problem, chosen)
    if program.minimise(milp.total([*inspections, *losses])).status != "optimal":
        return None
    return tuple(int(np.argmax([milp.value(x) for x in options])) for options in chosen)


def _require_cap(
    program: milp.Program, problem: Problem, chosen: list[list[milp.Expression]]
) -> None:
    """Constraint (14)."""
    spending = list(map(_weighted, problem.prices, chosen))
    for spent, so_far, fund in zip(spending, accumulate(spending), problem.fund, strict=True):
        if problem.tank.budget == "yearly":
            program.require(spent <= problem.yearly_cap)
        elif problem.tank.budget == "fund":
            program.require(so_far <= float(fund))


def _losses(
    program: milp.Program, problem: Problem, chosen: list[list[milp.Expression]]
) -> list[milp.Expression]:
    """The terms of the integral (10). Each is at least every group's own, which makes (16) linear.

    A variable says how long ago a group was repaired. It exists only where (12) holds.
    """
    worst = [[program.variable() for _ in WEIGHTS] for _ in chosen]
    for risk, covers in zip(problem.group_risk(), GROUP_COVERS.T, strict=True):
        before: list[milp.Expression] = [1]
        for step, options in enumerate(chosen):
            since = [milp.total(x for x, reaches in zip(options, covers, strict=True) if reaches)]
            for earlier, later_risk in zip(before, risk[step, 1:], strict=False):
                if 1 - later_risk[-1] < problem.required:
                    break
                since.append(program.variable(0, 1))
                program.require(since[-1] <= earlier)
            program.require(milp.total(since) == 1)
            dollars = problem.tank.loss_per_failure * risk[step, : len(since)] * WEIGHTS
            for term, at_node in zip(worst[step], dollars.T, strict=True):
                program.require(term >= _weighted(at_node, since))
            before = since
    return [term for terms in worst for term in terms]


def _weighted(
    weights: np.typing.NDArray[np.float64], terms: list[milp.Expression]
) -> milp.Expression:
    return milp.total(float(weight) * term for weight, term in zip(weights, terms, strict=True))
