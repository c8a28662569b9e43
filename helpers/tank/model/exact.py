"""The optimum of (11)–(14), by dynamic programming.

The state is the number of steps since each of the three groups was repaired. A backward pass gives
each state's least cost to go. Where a fund binds, the money spent is part of the state too: a
forward pass then keeps the pairs of cost and spending that nothing beats in both.
"""

from dataclasses import dataclass

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.errors import InputError
from helpers.tank.model.problem import ACTIONS, GROUP_COVERS, ROUNDING, WEIGHTS, Problem, Schedule

MAX_LABELS = 20_000_000
_FIRST_PASS = 300
_SLACK = ROUNDING / 2


def solve(problem: Problem) -> Schedule | None:
    """The cheapest schedule, or None if there is none."""
    return Planner(problem).best()


@dataclass(frozen=True)
class Shortlist:
    """Schedules in order of cost. None that was cut for lack of room costs less than `floor`."""

    schedules: list[Schedule]
    costs: list[float]
    floor: float


class Planner:
    """One problem, to be solved under any surcharge. No action may cost more than `limit`."""

    def __init__(self, problem: Problem, limit: float = np.inf) -> None:
        self.problem = problem
        self._limit = min(limit, problem.yearly_cap)
        self._losses = _yearly_losses(problem)

    def best(self, surcharge: Floats | float = 0) -> Schedule | None:
        """`surcharge[step, action]` is added to the cost. An infinite one forbids the action."""
        search = self._search(surcharge)
        found = search.run(width=1)
        if found.schedules and found.costs[0] > search.bound * (1 + 1e-12):
            first = search.run(width=_FIRST_PASS, pareto=True)
            found = search.run(ceiling=min(found.costs + first.costs) * (1 + 1e-12), pareto=True)
        return found.schedules[0] if found.schedules else None

    def shortlist(self, length: int, surcharge: Floats | float = 0) -> Shortlist:
        """Cheap schedules, at least one if any exists. The cheapest, unless a fund binds."""
        return self._search(surcharge).run(width=length)

    def _search(self, surcharge: Floats | float) -> "_Search":
        problem = self.problem
        charges = problem.present_prices + surcharge
        charges[problem.prices > self._limit + _SLACK] = np.inf
        if problem.tank.start_age == 0:
            charges[0, 1:] = np.inf  # a new tank has nothing to repair
        return _Search(problem, self._losses, charges)


class _Search:
    """The backward pass, and forward passes that it guides."""

    def __init__(self, problem: Problem, losses: list[Floats], charges: Floats) -> None:
        self._prices, self._losses, self._charges = problem.prices, losses, charges
        self._to_go = [np.zeros_like(losses[-1])]
        for step in range(problem.steps - 1, -1, -1):
            shape = losses[step - 1].shape if step else (1, 1, 1)
            self._to_go.insert(0, _step_back(losses[step] + self._to_go[0], charges[step], shape))
        self.bound = float(self._to_go.pop(0).item())
        self._room = _spending_room(problem, losses, charges)

    def run(
        self, width: int | None = None, ceiling: float = np.inf, pareto: bool = False
    ) -> Shortlist:
        """Extend part-schedules year by year, and keep the `width` most promising."""
        since, cost, spent = np.zeros((1, 3), int), np.zeros(1), np.zeros(1)
        trail: list[Integers] = []
        floor, labels = np.inf, 0
        for step, loss in enumerate(self._losses):
            since = np.where(GROUP_COVERS, 0, since[:, None] + 1).reshape(-1, 3)
            cost = (cost[:, None] + self._charges[step]).ravel()
            spent = (spent[:, None] + self._prices[step]).ravel()
            kept = np.flatnonzero((since < loss.shape).all(axis=1))
            state = np.ravel_multi_index(tuple(since[kept].T), loss.shape)
            cost[kept] += loss.take(state)
            promise = cost[kept] + self._to_go[step].take(state)
            viable = np.isfinite(promise) & (promise <= ceiling)
            if self._room:
                viable &= spent[kept] <= self._room[step].take(state) + _SLACK
            kept, state, promise = kept[viable], state[viable], promise[viable]
            order = np.argsort(promise, kind="stable")
            if pareto:
                order = order[_unbeaten(state[order], spent[kept[order]])]
            if width is not None and len(order) > width:
                floor, order = min(floor, promise[order[width]]), order[:width]
            kept = kept[order]
            if not len(kept):
                return Shortlist([], [], floor)
            labels += len(kept)
            _refuse_beyond_limit(labels, len(kept))
            since, cost, spent = since[kept], cost[kept], spent[kept]
            trail.append(kept)
        count = 1 if pareto else len(cost)
        return Shortlist(_traced(trail, count), cost[:count].tolist(), floor)


def _yearly_losses(problem: Problem) -> list[Floats]:
    """Each step's share of the integral (10), over just the states that meet (12)."""
    risk = problem.group_risk()
    windows = (1 - risk[..., -1] >= problem.required).cumprod(axis=2).sum(axis=2)
    losses = []
    for step in range(problem.steps):
        if not windows[:, step].all():
            losses.append(np.full((1, 1, 1), np.inf))
            continue
        shell, bottom, junction = (
            (risk[group, step, : min(window, step + 2)] * WEIGHTS).T
            for group, window in enumerate(windows[:, step])
        )
        plates = np.maximum(shell[:, :, None], bottom[:, None, :])
        weakest = np.maximum(plates[..., None], junction[:, None, None, :])
        losses.append(problem.tank.loss_per_failure * weakest.sum(axis=0))
    return losses


def _step_back(after: Floats, charges: Floats, shape: tuple[int, ...]) -> Floats:
    """For each state, the least over the actions of the charge plus the next state's value."""
    padded = np.full([size + 1 for size in shape], np.inf)
    shared = tuple(slice(min(sizes)) for sizes in zip(after.shape, padded.shape, strict=True))
    padded[shared] = after[shared]
    best = np.full(shape, np.inf)
    for charge, landing in zip(charges, _LANDINGS, strict=True):
        np.minimum(best, charge + padded[landing], out=best)
    return best


_LANDINGS = [tuple(slice(1) if reset else slice(1, None) for reset in row) for row in GROUP_COVERS]


def _spending_room(problem: Problem, losses: list[Floats], charges: Floats) -> list[Floats]:
    """The most that a state may have spent and still reach the end. Empty if no fund can bind."""
    fund = problem.fund
    if (problem.prices.max(axis=1).cumsum() <= fund).all():
        return []
    prices = np.where(np.isfinite(charges), problem.prices, np.inf)
    room = [np.full_like(losses[-1], fund[-1])]
    for step in range(problem.steps - 1, 0, -1):
        later = -_step_back(-room[0], prices[step], losses[step - 1].shape)
        room.insert(0, np.minimum(later, fund[step - 1]))
    return room


def _unbeaten(state: Integers, spent: Floats) -> Integers:
    """Of labels in order of cost, those that spent less than every cheaper one in their state."""
    rank = np.unique(spent.round(8), return_inverse=True)[1]
    by_state = np.argsort(state, kind="stable")
    key = (rank - state * len(rank))[by_state]
    record = np.ones(len(key), bool)
    record[1:] = key[1:] < np.minimum.accumulate(key)[:-1]
    return np.sort(by_state[record])


def _traced(trail: list[Integers], count: int) -> list[Schedule]:
    """A label's number is its parent's times the number of actions, plus its action."""
    labels, actions = np.arange(count), []
    for kept in reversed(trail):
        labels, action = np.divmod(kept[labels], len(ACTIONS))
        actions.append(action)
    return [tuple(row) for row in np.array(actions[::-1]).T.tolist()]


def _refuse_beyond_limit(in_all: int, in_one_year: int) -> None:
    if in_all > MAX_LABELS or in_one_year > MAX_LABELS / 20:
        raise InputError(
            "The fund is so tight, over so many years, that the exact search passed its limit of "
            f"{MAX_LABELS:,} part-schedules. Shorten service_life, or set budget to yearly or none."
        )
