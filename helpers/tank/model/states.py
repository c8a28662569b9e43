"""Arrays over the states of the dynamic program, one for each step.

A state is the number of steps on each of the problem's clocks, so the arrays of a long life can
hold a million states each. Small ones are kept. Large ones are worked out again when needed.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from itertools import accumulate

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.tank.model.problem import GROUPS, RESETS, WEIGHTS, Problem

KEPT_STATES = 3_000_000


class Losses:
    """Each step's share of the integral (10), over just the states that are permitted."""

    def __init__(self, problem: Problem) -> None:
        self.shapes = [tuple(shape) for shape in problem.windows.T.tolist()]
        self.sizes: list[int] = problem.windows.prod(axis=0).tolist()
        self._dollars = problem.tank.loss_per_failure * problem.group_risk() * WEIGHTS
        small = sum(self.sizes) <= KEPT_STATES
        self._kept = [self._worked_out(step) for step in range(problem.steps)] if small else []

    def of_all(self, step: int) -> Floats:
        """It broadcasts to the step's shape."""
        return self._kept[step] if self._kept else self._worked_out(step)

    def of_some(self, step: int, since: Integers) -> Floats:
        """`since` has a row for each state."""
        groups = (dollars[step, since[:, group]] for group, dollars in enumerate(self._dollars))
        return np.asarray(reduce(np.maximum, groups).sum(axis=1))

    def _worked_out(self, step: int) -> Floats:
        shape = self.shapes[step]
        total = np.zeros(shape[: len(GROUPS)])
        for node in range(len(WEIGHTS)):
            groups = zip(self._dollars[:, step, :, node], shape, strict=False)
            total += reduce(np.maximum.outer, (dollars[:size] for dollars, size in groups))
        return total.reshape(total.shape + (1,) * (len(shape) - len(GROUPS)))


class Backward:
    """Arrays that are worked out from the last step to the first, and read in the other order.

    `before(step, array)` makes the array of `step - 1`. Where they are too large to keep, only the
    last of each stretch of steps is, and the stretch is worked out again as it is read.
    """

    def __init__(self, sizes: list[int], last: Floats, before: Callable[[int, Floats], Floats]):
        self._before = before
        stretch = [total // KEPT_STATES for total in accumulate(sizes)]
        self._kept = {len(sizes) - 1: last}
        for step in range(len(sizes) - 1, 0, -1):
            last = before(step, last)
            if stretch[-1] == 0 or stretch[step - 1] < stretch[step]:
                self._kept[step - 1] = last
        self.first = last

    def __iter__(self) -> Iterator[Floats]:
        previous = -1
        for end in sorted(self._kept):
            stretch = [self._kept[end]]
            for step in range(end, previous + 1, -1):
                stretch.append(self._before(step, stretch[-1]))
            while stretch:
                yield stretch.pop()
            previous = end


def step_back(after: Floats, charges: Floats, shape: tuple[int, ...]) -> Floats:
    """For each state, the least over the actions of the charge plus the next state's value."""
    best = np.full(shape, np.inf)
    for action, origins, landings in _moves(shape, after.shape):
        if (charge := charges[action]) < np.inf:
            part = best[origins]
            np.minimum(part, charge + after[landings], out=part)
    return best


def step_on(before: Floats, charges: Floats, value: Floats) -> tuple[Floats, Floats]:
    """The least cost of reaching each state of `value`, and of the whole life by each action."""
    reached, through = np.full(value.shape, np.inf), np.full(len(charges), np.inf)
    for action, origins, landings in _moves(before.shape, value.shape):
        if charges[action] < np.inf and (costs := before[origins]).size:
            reset = tuple(np.flatnonzero(RESETS[action, : value.ndim]).tolist())
            costs = costs.min(axis=reset, keepdims=True) + charges[action]
            through[action] = (costs + value[landings]).min()
            np.minimum(reached[landings], costs, out=reached[landings])
    return reached, through


_Slices = tuple[slice, ...]


@lru_cache(maxsize=20_000)
def _moves(shape: tuple[int, ...], after: tuple[int, ...]) -> list[tuple[int, _Slices, _Slices]]:
    """For each action, the states from which it is permitted, and those at which they land."""
    moves = []
    for action, resets in enumerate(RESETS):
        sizes = [min(size, later - 1) for size, later in zip(shape, after, strict=True)]
        clocks = list(zip(resets, sizes, strict=False))
        origins = tuple(slice(None) if reset else slice(size) for reset, size in clocks)
        landings = tuple(slice(1) if reset else slice(1, size + 1) for reset, size in clocks)
        moves.append((action, origins, landings))
    return moves
