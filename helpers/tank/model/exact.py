"""The optimum of (11)–(14), by dynamic programming.

The state is the number of steps since each of the three groups was repaired, and since the last
full inspection where a rule asks for those. A backward pass gives each state's least cost to go.
Where a fund binds, the money spent is part of the state too: a forward pass then keeps the pairs of
cost and spending that nothing beats in both.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from operator import lt

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.errors import InputError
from helpers.tank.model.problem import ACTIONS, RESETS, ROUNDING, Problem, Schedule
from helpers.tank.model.states import Backward, Losses, step_back, step_on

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
        self._losses, self._fund = Losses(problem), problem.fund
        self._charges = problem.present_prices
        self._charges[problem.prices > min(limit, problem.yearly_cap) + _SLACK] = np.inf
        if problem.tank.start_age == 0:
            self._charges[0, 1:] = np.inf  # a new tank has nothing to repair

    def best(self, surcharge: Floats | float = 0) -> Schedule | None:
        """`surcharge[step, action]` is added to the cost. An infinite one forbids the action."""
        if not all(self._losses.sizes):
            return None
        search = _Search(self.problem, self._losses, self._charges + surcharge)
        schedule = search.without_fund()
        if schedule is None or self._within_fund(schedule):
            return schedule
        found = search.run(width=1)
        if found.schedules and found.costs[0] > search.bound * (1 + 1e-12):
            first = search.run(width=_FIRST_PASS, pareto=True)
            found = search.run(ceiling=min(found.costs + first.costs) * (1 + 1e-12), pareto=True)
        return found.schedules[0] if found.schedules else None

    def shortlist(self, length: int, surcharge: Floats | float = 0) -> Shortlist:
        """Cheap schedules, at least one if any exists. The cheapest, unless a fund binds."""
        if not all(self._losses.sizes):
            return Shortlist([], [], np.inf)
        return _Search(self.problem, self._losses, self._charges + surcharge).run(width=length)

    def regrets(self, surcharge: Floats) -> Floats:
        """What it adds to the least cost to take each action at each step. A fund is ignored."""
        return _Search(self.problem, self._losses, self._charges + surcharge).regrets()

    def _within_fund(self, schedule: Schedule) -> bool:
        spending = self.problem.prices[np.arange(len(schedule)), schedule]
        return bool((spending.cumsum() <= self._fund + _SLACK).all())


class _Search:
    """The backward pass, and forward passes that it guides."""

    def __init__(self, problem: Problem, losses: Losses, charges: Floats) -> None:
        self._problem, self._losses, self._charges = problem, losses, charges
        shapes = losses.shapes
        self._resets = RESETS[:, : len(shapes[0])]

        def before(step: int, value: Floats) -> Floats:
            return step_back(value, charges[step], shapes[step - 1]) + losses.of_all(step - 1)

        # A state's value is its own year's loss, and the least cost of the years after it.
        last = np.broadcast_to(losses.of_all(problem.steps - 1), shapes[-1])
        self._values = Backward(losses.sizes, last, before)
        self.bound = float(step_back(self._values.first, charges[0], (1,) * last.ndim).item())

    def without_fund(self) -> Schedule | None:
        """The cheapest schedule if no fund binds. Its cost is `bound`."""
        if self.bound == np.inf:
            return None
        resets, schedule = self._resets.tolist(), []
        since = (0,) * len(resets[0])
        for value, charges in zip(self._values, self._charges.tolist(), strict=True):
            options = []
            for action, row in enumerate(resets):
                state = tuple([0 if reset else n + 1 for reset, n in zip(row, since, strict=True)])
                if all(map(lt, state, value.shape)):
                    options.append((charges[action] + value.item(state), action, state))
            _, action, since = min(options)
            schedule.append(action)
        return tuple(schedule)

    def regrets(self) -> Floats:
        costs, rows = np.zeros((1,) * self._resets.shape[1]), []
        for step, value in enumerate(self._values):
            costs, through = step_on(costs, self._charges[step], value)
            costs += self._losses.of_all(step)
            rows.append(through)
        return np.array(rows) - self.bound

    def run(
        self, width: int | None = None, ceiling: float = np.inf, pareto: bool = False
    ) -> Shortlist:
        """Extend part-schedules year by year, and keep the `width` most promising."""
        clocks = self._resets.shape[1]
        since, cost, spent = np.zeros((1, clocks), int), np.zeros(1), np.zeros(1)
        trail: list[Integers] = []
        floor, labels = np.inf, 0
        rooms = self._room or repeat(None)
        for step, (value, room) in enumerate(zip(self._values, rooms, strict=False)):
            since = np.where(self._resets, 0, since[:, None] + 1).reshape(-1, clocks)
            cost = (cost[:, None] + self._charges[step]).ravel()
            spent = (spent[:, None] + self._problem.prices[step]).ravel()
            kept = np.flatnonzero((since < value.shape).all(axis=1))
            state = np.ravel_multi_index(tuple(since[kept].T), value.shape)
            promise = cost[kept] + value.take(state)
            viable = np.isfinite(promise) & (promise <= ceiling)
            if room is not None:
                viable &= spent[kept] <= room.take(state) + _SLACK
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
            since, spent = since[kept], spent[kept]
            cost = cost[kept] + self._losses.of_some(step, since)
            trail.append(kept)
        count = 1 if pareto else len(cost)
        return Shortlist(_traced(trail, count), cost[:count].tolist(), floor)

    @cached_property
    def _room(self) -> Backward | None:
        """The most that a state may have spent and still reach the end, if a fund can bind."""
        problem, shapes, fund = self._problem, self._losses.shapes, self._problem.fund
        if (problem.prices.max(axis=1).cumsum() <= fund).all():
            return None
        prices = np.where(np.isfinite(self._charges), problem.prices, np.inf)

        def before(step: int, room: Floats) -> Floats:
            later = -step_back(-room, prices[step], shapes[step - 1])
            return np.asarray(np.minimum(later, fund[step - 1]))

        return Backward(self._losses.sizes, np.full(shapes[-1], fund[-1]), before)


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
