"""The problem (11)–(14) as a mixed-integer linear program, to check the dynamic program."""

from itertools import accumulate, compress

import numpy as np

from helpers import milp
from helpers.tank.model.problem import ACTIONS, RESETS, WEIGHTS, Problem, Schedule


def solve(problem: Problem) -> Schedule | None:
    """The proven optimum, or None if there is no schedule."""
    if not problem.windows.all():
        return None
    program = milp.Program()
    chosen = [[program.binary() for _ in ACTIONS] for _ in range(problem.steps)]
    for options in chosen:
        program.require(milp.total(options) == 1)
    _require_cap(program, problem, chosen)
    unit = _unit(problem)
    inspections = map(_weighted, problem.present_prices / unit, chosen)
    losses = _losses(program, problem, chosen, unit)
    if program.minimise(milp.total([*inspections, *losses])).status != "optimal":
        return None
    return tuple(int(np.argmax([milp.value(x) for x in options])) for options in chosen)


def _unit(problem: Problem) -> float:
    """HiGHS's tolerances are absolute, so the dearest action is made to cost 100 to 1,000 units."""
    dearest = problem.prices.max() or problem.tank.loss_per_failure or 1
    return float(10 ** (np.floor(np.log10(dearest)) - 2))


def _require_cap(
    program: milp.Program, problem: Problem, chosen: list[list[milp.Expression]]
) -> None:
    """Constraint (14)."""
    unit = _unit(problem)
    spending = list(map(_weighted, problem.prices / unit, chosen))
    for spent, so_far, fund in zip(spending, accumulate(spending), problem.fund, strict=True):
        if problem.tank.budget == "yearly":
            program.require(spent <= problem.yearly_cap / unit)
        elif problem.tank.budget == "fund":
            program.require(so_far <= float(fund) / unit)


def _losses(
    program: milp.Program, problem: Problem, chosen: list[list[milp.Expression]], unit: float
) -> list[milp.Expression]:
    """The terms of the integral (10). Each is at least every group's own, which makes (16) linear.

    A variable says how long ago a clock was reset. It exists only where that is permitted.
    """
    worst = [[program.variable() for _ in WEIGHTS] for _ in chosen]
    dollars = problem.tank.loss_per_failure / unit * problem.group_risk() * WEIGHTS
    for clock, windows in enumerate(problem.windows.tolist()):
        before: list[milp.Expression] = [1]
        for step, options in enumerate(chosen):
            since = [milp.total(compress(options, RESETS[:, clock]))]
            for earlier in before[: windows[step] - 1]:
                since.append(program.variable(0, 1))
                program.require(since[-1] <= earlier)
            program.require(milp.total(since) == 1)
            if clock < len(dollars):
                at_nodes = dollars[clock, step, : len(since)].T
                for term, at_node in zip(worst[step], at_nodes, strict=True):
                    program.require(term >= _weighted(at_node, since))
            before = since
    return [term for terms in worst for term in terms]


def _weighted(
    weights: np.typing.NDArray[np.float64], terms: list[milp.Expression]
) -> milp.Expression:
    return milp.total(float(weight) * term for weight, term in zip(weights, terms, strict=True))
