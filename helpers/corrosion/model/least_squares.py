"""Levenberg–Marquardt on many small problems at once.

A report needs about a thousand fits of a few parameters each. Taken one at a time by SciPy, nearly
all of their time would go on Python's own overhead.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from helpers.arrays import Floats

Indices = NDArray[np.intp]
Residuals = Callable[[Floats, Indices], tuple[Floats, Floats]]
"""From the parameters of the numbered problems, to residuals[problem, m] and their
slopes[problem, parameter, m]."""

_LONGEST_STEP = 2.0
"""Parameters are logarithms or log-odds, and a longer step may land where all slopes vanish."""


def minimise(
    residuals: Residuals, start: Floats, tolerance: float, iterations: int
) -> tuple[Floats, Floats, Floats]:
    """Each problem's parameters, least sum of squares, and Gauss–Newton curvature there.

    A problem is finished when its next step promises to gain less than `tolerance`.
    """
    best, active = start.copy(), np.arange(len(start))
    cost, gradient, curvature = _normal_equations(*residuals(best, active))
    identity = np.eye(start.shape[1])
    damping = 1e-3 * curvature.diagonal(axis1=1, axis2=2).min(axis=1) + tolerance
    for _ in range(iterations):
        floor = 1e-13 * curvature[active].max(axis=(1, 2))  # so that no system is singular
        system = curvature[active] + (damping[active] + floor)[:, None, None] * identity
        step = -np.linalg.solve(system, gradient[active, :, None])[..., 0]
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        bend = np.einsum("pi,pij,pj->p", step, curvature[active], step)
        promised = -2 * (step * gradient[active]).sum(axis=1) - bend
        going = promised > tolerance
        active, step, promised, bend = active[going], step[going], promised[going], bend[going]
        if not len(active):
            break
        trial = best[active] + step
        new_cost, new_gradient, new_curvature = _normal_equations(*residuals(trial, active))
        kept = (cost[active] - new_cost) / promised
        # After a failure, damp at least as much as the curvature along the step, to halve it.
        firmer = np.maximum(3 * damping[active], bend / (step**2).sum(axis=1))
        eased = damping[active] * np.maximum(0.2, 1 - (2 * np.clip(kept, 0, 1) - 1) ** 3)
        better = kept > 0
        damping[active] = np.where(better, eased, firmer)
        moved = active[better]
        best[moved], cost[moved] = trial[better], new_cost[better]
        gradient[moved], curvature[moved] = new_gradient[better], new_curvature[better]
    return best, cost, curvature


def _normal_equations(values: Floats, slopes: Floats) -> tuple[Floats, Floats, Floats]:
    gradient = (slopes @ values[:, :, None])[..., 0]
    return (values**2).sum(axis=1), gradient, slopes @ slopes.transpose(0, 2, 1)
