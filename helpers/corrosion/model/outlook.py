"""Everything that is forecast for one line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from helpers.arrays import Floats, require_range
from helpers.corrosion.model import chain, forecast, likelihood
from helpers.corrosion.model.histogram import Line, whole_if_possible
from helpers.corrosion.model.listing import Limits, Listing
from helpers.errors import InputError, quoted

MODERATE_PCT = 20
"""Counts are reported at this depth, and at the depth that the user calls deep."""


@dataclass(frozen=True)
class Case:
    """A line and what is asked of it. `ages` are its possible ages at the first run."""

    line: Line
    ages: Floats
    coating: str
    horizon: int
    deep_bin: int
    repairs: forecast.Repairs
    seed: int
    listings: Sequence[Listing] = ()
    """Of the last runs, where they give each feature's place."""
    limits: Limits = field(default_factory=Limits)
    repaired: pd.DataFrame | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.coating not in chain.ONSET_YEARS:
            raise InputError(f"coating: {quoted(self.coating)} is neither film nor bitumen.")
        require_range("age", self.ages, chain.ONSET_YEARS[self.coating])
        require_range("horizon", self.horizon, 0, whole=True)

    @property
    def reported_bins(self) -> list[int]:
        return sorted({self.line.bins.fitted_from(MODERATE_PCT), self.deep_bin})

    @property
    def middle_age(self) -> float:
        return float(np.median(self.ages))

    def years_at(self, run: int, age: float | None = None) -> float:
        """The years of births before a run, at the middle age unless another is given."""
        first = chain.years_of_births(self.middle_age if age is None else age, self.coating)
        return first + float(self.line.elapsed[run])

    def depth_pct(self, bin_number: int) -> float:
        return float(self.line.bins.edges[bin_number])


@dataclass(frozen=True)
class Outlook:
    """Bands are indexed [year after the last run, bin], and count the defects at least so deep."""

    case: Case
    posterior: likelihood.Posterior

    @classmethod
    def of(cls, case: Case) -> "Outlook":
        return cls(case, likelihood.fit(case.line, case.ages, case.coating, case.seed))

    @property
    def years(self) -> Floats:
        return np.asarray(self.case.line.runs[-1] + np.arange(self.case.horizon + 1))

    @cached_property
    def unrepaired(self) -> forecast.Band:
        members = self.posterior.members
        paths = forecast.paths(members, self.case.horizon)
        return forecast.band(paths.exceeding, members.run_scatter)

    @cached_property
    def repaired(self) -> forecast.Paths:
        return forecast.paths(self.posterior.members, self.case.horizon, self.case.repairs)

    @property
    def removed(self) -> forecast.Band:
        """The defects that each year's repairs remove."""
        return forecast.band(self.repaired.removed, self.posterior.members.run_scatter)

    def deep_at_horizon(self) -> tuple[float, float, float]:
        """The expected count of deep defects without repairs, and its interval."""
        band, cell = self.unrepaired, (-1, self.case.deep_bin)
        return float(band.expected[cell]), float(band.low[cell]), float(band.high[cell])

    def with_repairs(self, bin_number: int) -> Floats:
        """The expected count at least so deep, for each year, just after that year's repairs."""
        return np.asarray(np.median(self.repaired.exceeding[:, :, bin_number], axis=0))

    def deep_by_age(self) -> Floats:
        paths = forecast.paths(self.posterior.by_age, self.case.horizon)
        return paths.exceeding[:, -1, self.case.deep_bin]


def forecast_table(outlooks: Sequence[Outlook]) -> pd.DataFrame:
    """Every year from the last run to the horizon, and every edge of a fitted bin."""
    parts = []
    for outlook in outlooks:
        line, band = outlook.case.line, outlook.unrepaired
        edges = whole_if_possible(line.bins.edges[line.bins.first : -1])
        columns = {
            "year": np.repeat(whole_if_possible(outlook.years), len(edges)),
            "min_depth_pct": np.tile(edges, len(outlook.years)),
        }
        counts = {name: each[:, line.bins.first :].ravel() for name, each in vars(band).items()}
        parts.append(pd.DataFrame(columns | counts).assign(line=line.name))
    return pd.concat(parts, ignore_index=True)
