"""The inputs that the paper leaves out, fitted to numbers that it prints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from helpers.arrays import Floats
from helpers.corrosion.model import chain
from helpers.corrosion.model.correlation import pearson
from helpers.corrosion.model.exponential import Law

WIDTHS_PCT = (1, 2, 4, 8)
"""The whole bin widths that have edges at 8 and 16%, as the paper's table does."""

HALF_A_DIGIT = 0.005
"""The rates are printed to two decimals."""

_MOST_YEARS = 60


@dataclass(frozen=True)
class Section:
    """The paper's section of pipeline, with a rate for each bin from the shallowest on.

    One bin, which absorbs, follows those that have a rate.
    """

    births: float
    printed_rates: tuple[float, ...]
    width_pct: float
    years: int

    def counts(self, later: int = 0) -> Floats:
        return chain.grown(np.array([*self.printed_rates, 0]), self.births, self.years + later)

    @property
    def lower_edges(self) -> Floats:
        return self.width_pct * np.arange(len(self.printed_rates) + 1.0)

    def between(self, low_pct: float, high_pct: float, later: int = 0) -> float:
        inside = (self.lower_edges >= low_pct) & (self.lower_edges < high_pct)
        return float(self.counts(later)[inside].sum())

    def rounded_otherwise(self, by: float) -> "Section":
        """With `by` added to each rate below 1. A rate of 1 is at its bound, and taken as exact."""
        return replace(
            self, printed_rates=tuple(k + by if k < 1 else k for k in self.printed_rates)
        )

    def with_printed_digits(self) -> "Section":
        return replace(self, printed_rates=tuple(round(k, 2) for k in self.printed_rates))

    @property
    def r_decides_births(self) -> bool:
        """Whether r against next year's histogram changes when N₀ is doubled."""
        goal, doubled = self.counts(later=1), replace(self, births=2 * self.births)
        return abs(pearson(doubled.counts(), goal) - pearson(self.counts(), goal)) > 1e-9

    @property
    def r_is_linear(self) -> bool:
        """Whatever is linear in k takes, midway between two sets of rates, its mean at the two."""
        goal, rates = self.counts(later=1), np.array(self.printed_rates)
        trials = [replace(self, printed_rates=tuple(rates * share)) for share in (0.5, 0.75, 1)]
        slow, middle, fast = (pearson(trial.counts(), goal) for trial in trials)
        return abs(middle - (slow + fast) / 2) < 1e-9


def deep_pipes(pipes_025: int, total: float) -> int:
    """The whole m₀.₄ that brings equation (1) nearest to the printed n."""
    return min(range(1, pipes_025), key=lambda m: abs(Law.through(pipes_025, m).total - total))


def section(births: float, rates: Sequence[float], shallow: float, next_band: float) -> Section:
    """The paper's section, with bins numbered from 0: that of births empties each year, before k₁.

    The bin width is fitted to the printed count at 0–8%. The years, and the digits that rounding
    took from the first rate below 1, are fitted to the count at 8–16%.
    """
    rough = section_from_one(births, (1, *rates), shallow, next_band)
    slow = next(j for j, k in enumerate(rough.printed_rates) if k < 1)

    def with_rate(k: float) -> Section:
        printed = rough.printed_rates
        return replace(rough, printed_rates=(*printed[:slow], k, *printed[slow + 1 :]))

    low, high = rough.printed_rates[slow] - HALF_A_DIGIT, rough.printed_rates[slow] + HALF_A_DIGIT
    while high - low > 1e-12:
        middle = (low + high) / 2
        too_slow = with_rate(middle).between(8, 16) > next_band
        low, high = (middle, high) if too_slow else (low, middle)
    return with_rate(round(low, 6))


def section_from_one(
    births: float, rates: Sequence[float], shallow: float, next_band: float
) -> Section:
    """The other reading, in which k₁ is the rate of the bin of births. No rate is refined."""
    widths = [Section(births, tuple(rates), width, _MOST_YEARS) for width in WIDTHS_PCT]
    best = min(widths, key=lambda each: abs(each.between(0, 8) - shallow))
    ages = [replace(best, years=years) for years in range(1, _MOST_YEARS + 1)]
    return min(ages, key=lambda each: abs(each.between(8, 16) - next_band))
