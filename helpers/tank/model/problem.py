"""The problem (11)–(14) in arrays, which every solver reads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from helpers.arrays import Floats, Integers
from helpers.tank.model import reliability, standards
from helpers.tank.model.design import ELEMENTS, Tank

REACH: dict[str, tuple[str, ...]] = {
    "none": (),
    "partial": ("lower_courses", "upper_courses", "roof"),
    "bottom": ("bottom",),
    "full": ("lower_courses", "upper_courses", "bottom", "roof"),
    "full_flaw_detection": ELEMENTS,
}
"""The elements that each action inspects and repairs. An action comes before any that holds it."""
ACTIONS = tuple(REACH)
COVERS = np.array([[element in reach for element in ELEMENTS] for reach in REACH.values()])
GROUPS = ([0, 1, 4], [3], [2])
"""Elements that are always repaired together: shell and roof; bottom; junction."""
GROUP_COVERS = COVERS[:, [group[0] for group in GROUPS]]
CLOCKS = ("partial", "bottom", "full_flaw_detection", "full")
"""The narrowest action that repairs each group, and last the full one, which a rule may ask for."""
RESETS = np.array([[{*REACH[kind]} <= {*reach} for kind in CLOCKS] for reach in REACH.values()])
"""Which clocks each action sets back to nought."""
RENEWS = np.hstack([COVERS, RESETS[:, -1:]])
"""Which rows of `Problem.permitted` each action renews."""

NODES = np.array([0, 0.5, 1])
WEIGHTS = np.array([1, 4, 1]) / 6
"""Simpson's rule within a year, for the integral (10). The last node is the year's worst moment."""
ROUNDING = 1e-6
"""Dollars by which a sum may pass its cap, for the error of floating point."""

Schedule = tuple[int, ...]
"""The action at each control point, as an index into `ACTIONS`. It meets (13) by its form."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Step k is the year that starts at age `tank.start_age + k`.

    `risk[element, k, since, node]` is 1 − P if the last repair was `since` steps ago. A `since` of
    k + 1 means none since the start. `prices[k, action]` is c_ij, before discounting.
    """

    tank: Tank
    required: float
    risk: Floats
    prices: Floats

    @classmethod
    def of(cls, tank: Tank, required: float) -> "Problem":
        years = np.arange(tank.start_age, tank.service_life)
        risk = reliability.risks(tank, years[:, None, None] + NODES, repair_ages(tank)[..., None])
        return cls(tank, required, risk, action_prices(tank, years))

    def reliability(self, element: str, year: int, repaired: int | None = None) -> float:
        """An element's P as a year ends, if the plan last repaired it as year `repaired` began."""
        step = year - self.tank.start_age
        since = step + 1 if repaired is None else year - repaired
        return float(1 - self.risk[ELEMENTS.index(element), step, since, -1])

    def requiring(self, required: float) -> "Problem":
        return replace(self, required=required)

    def first(self, steps: int) -> "Problem":
        """The same problem, cut short."""
        return replace(self, risk=self.risk[:, :steps], prices=self.prices[:steps])

    @property
    def steps(self) -> int:
        return len(self.prices)

    @property
    def holds(self) -> NDArray[np.bool_]:
        """Whether (12) holds all through the year, by element, step and `since`."""
        return 1 - self.risk[..., -1] >= self.required

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """Whether the tank's `rules` let the year pass, by clock, step and `since`."""
        tank, steps = self.tank, np.arange(self.steps)[:, None]
        last = np.maximum(steps + 1 - np.arange(self.risk.shape[2]), 0)
        allowed = np.ones((len(CLOCKS), *last.shape), bool)
        for limit in standards.limits(tank, tank.rules):
            allowed[CLOCKS.index(limit.kind)] &= tank.start_age + steps < limit.due[last]
        if tank.rules == "api_653" and (thin := standards.thin_plates(tank)):
            allowed[:, thin[0].age - tank.start_age :] = False
        return allowed

    @property
    def permitted(self) -> NDArray[np.bool_]:
        """Both `holds` and `allowed`, for each element and then for the full inspection."""
        permitted = np.concatenate([self.holds, self.allowed[-1:]])
        for group, allowed in zip(GROUPS, self.allowed, strict=False):
            permitted[group] &= allowed
        return permitted

    @cached_property
    def windows(self) -> Integers:
        """How many values of `since` are permitted, by clock and step.

        The last clock is there only if a rule reads it.
        """
        permitted = self.permitted
        clocks = [permitted[group].all(axis=0) for group in GROUPS]
        if not permitted[-1].all():
            clocks.append(permitted[-1])
        lasting = np.cumprod(clocks, axis=2).sum(axis=2)
        return np.asarray(np.minimum(lasting, np.arange(self.steps) + 2))

    @property
    def present_prices(self) -> Floats:
        """Prices discounted to the start, equation (1)."""
        rate = np.log1p(self.tank.interest_rate)
        return np.asarray(self.prices * np.exp(-rate * np.arange(self.steps))[:, None])

    @property
    def yearly_cap(self) -> float:
        return self.tank.allowance if self.tank.budget == "yearly" else np.inf

    @property
    def fund(self) -> Floats:
        """The most that may have been spent by each step. Savings from the past carry over."""
        tank = self.tank
        if tank.budget != "fund":
            return np.full(self.steps, np.inf)
        past = sum(action_prices(tank, np.array([y]))[0, ACTIONS.index(a)] for y, a in tank.history)
        saved = max(tank.allowance * tank.start_age - past, 0)
        return np.asarray(saved + tank.allowance * np.arange(1, self.steps + 1))

    def group_risk(self) -> Floats:
        """`risk` with the groups, and not the elements, along its first axis."""
        return np.array([self.risk[group].max(axis=0) for group in GROUPS])


def repair_ages(tank: Tank) -> Floats:
    """The tank's age at an element's last repair, by element, step and `since`."""
    before = [
        max((year for year, action in tank.history if element in REACH[action]), default=0)
        for element in ELEMENTS
    ]
    step = np.arange(tank.horizon)[:, None] - np.arange(tank.horizon + 1)
    return np.where(step >= 0, tank.start_age + step, np.array(before, float)[:, None, None])


def action_prices(tank: Tank, years: NDArray[np.int_]) -> Floats:
    """The paper's c₀ u t / h₀, over the plates that an action reaches, plus any fixed price."""
    per_year = np.zeros(len(ELEMENTS))
    for plate in tank.plates:
        share_lost = plate.general_rate / plate.design_mm
        per_year[ELEMENTS.index(plate.element)] += tank.cost_per_tonne * plate.mass_t * share_lost
    by_age = np.outer(years, (COVERS * per_year).sum(axis=1))
    return np.asarray(by_age + np.append(0, tank.fixed_prices))
