"""One tank's least cost, as a competent user would write it. It knows no cap and no rules."""

import numpy as np

from helpers.tank.model.problem import GROUP_COVERS, WEIGHTS, Problem


def least_cost(problem: Problem) -> float:
    """A state is the years since the shell, the bottom and the junction were repaired."""
    risk, prices = problem.group_risk(), problem.present_prices
    lives = (1 - risk[..., -1] >= problem.required).sum(axis=2).max(axis=1)
    value = np.zeros(lives)
    for step in reversed(range(problem.steps)):
        shell, bottom, weld = (risk[group, step, :life].T for group, life in enumerate(lives))
        worst = np.maximum(shell[:, :, None, None], bottom[:, None, :, None])
        worst = np.maximum(worst, weld[:, None, None, :])
        loss = problem.tank.loss_per_failure * np.tensordot(WEIGHTS, worst, 1)
        after = np.full(lives + 1, np.inf)
        after[:-1, :-1, :-1] = np.where(1 - worst[-1] >= problem.required, loss + value, np.inf)
        value = np.full(lives, np.inf)
        for price, resets in zip(prices[step], GROUP_COVERS, strict=True):
            landing = tuple(slice(1) if reset else slice(1, None) for reset in resets)
            value = np.minimum(value, price + after[landing])
    return float(value[0, 0, 0])
