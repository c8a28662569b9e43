"""The way to every corrosion result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from helpers.corrosion.inputs.reading import read
from helpers.corrosion.model import doubts, refits
from helpers.corrosion.model.calibration import deep_pipes, section, section_from_one
from helpers.corrosion.model.correlation import Fit
from helpers.corrosion.model.exponential import Law, Trend
from helpers.corrosion.model.outlook import Case, Outlook, forecast_table
from helpers.corrosion.model.scores import backtest_table
from helpers.errors import InputError
from helpers.notebook.parameters import with_defaults
from helpers.results import Result
from helpers.tables import Ledger, TableLike

__all__ = ["Lines", "deep_pipes", "exponential_trend", "fit", "section", "section_from_one"]


@dataclass(frozen=True, eq=False, repr=False)
class Lines(Result):
    """The fits to your line, or to the two public ones. Each is computed when first asked for.

    Example:
        >>> lines = fit(age=30)  # the two public lines
        >>> list(lines.forecast(horizon=5).columns)
        ['year', 'min_depth_pct', 'expected', 'low', 'high', 'line']
    """

    cases: list[Case]
    remarks: list[str]

    @property
    def fit(self) -> pd.DataFrame:
        """The paper's fit by greatest r, to each run on its own: counts found and modelled."""
        return refits.fit_table(self.fits)

    def forecast(self, horizon: int | None = None) -> pd.DataFrame:
        """The defects at least so deep in each year, without repairs, and their 90% interval.

        Args:
            horizon: How many years past the last run. Without it, the `horizon` given to `fit`.
        """
        if horizon is None:
            return forecast_table(self.outlooks)
        years = with_defaults("corrosion", {"horizon": horizon})["horizon"]
        cases = [replace(case, horizon=years) for case in self.cases]
        pairs = zip(cases, self.outlooks, strict=True)
        return forecast_table([Outlook(case, outlook.posterior) for case, outlook in pairs])

    def backtest(self) -> pd.DataFrame:
        """The last run's counts, beside what each method predicts from the earlier runs alone."""
        return backtest_table(self.cases)

    @property
    def r_by_parameters(self) -> pd.DataFrame:
        """The correlation r against the number of free rates, and for "nothing changes"."""
        return refits.r_by_parameters(self.fits)

    @property
    def r_by_width(self) -> pd.DataFrame:
        """The correlation r against the width of the bins."""
        return refits.r_by_width(self.fits)

    @cached_property
    def fits(self) -> list[Fit]:
        """The fit to each run, with its rates and births."""
        return refits.fit_runs(self.cases)

    @cached_property
    def rivals(self) -> list[Fit]:
        """The last line's last run, fitted again with other tie-breaks and ages."""
        return refits.rivals(self.cases[-1], self.fits)

    @cached_property
    def outlooks(self) -> list[Outlook]:
        """For each line, the likelihood fit to all its runs, with what it forecasts."""
        return [Outlook.of(case) for case in self.cases]

    def _notes(self) -> list[str]:
        about_runs = doubts.about_runs(self.cases, self.fits)
        return self.remarks + about_runs + doubts.about_forecasts(self.outlooks)

    def _overview(self) -> tuple[str, pd.DataFrame]:
        table, case = self.forecast(), self.cases[-1]
        deep = table[table["min_depth_pct"] == case.depth_pct(case.deep_bin)]
        return "Deep defects without repairs, and their 90% interval", deep.round(1)


def fit(
    inspections: TableLike | None = None,
    *,
    age: float | None = None,
    age_range: Sequence[float] = (15, 55),
    coating: str = "film",
    bin_pct: float = 4,
    threshold_pct: float = 12,
    horizon: int = 10,
    deep_pct: float = 40,
    repair_depth_pct: float = 40,
    repair_years: Sequence[int] = (1, 6),
    seed: int = 1,
) -> Lines:
    """Fit the paper's chain over bins of depth to a pipeline's inspection runs.

    Depths are in % of the wall, and times in years.

    Args:
        inspections: A feature list (`run`, and `depth_pct` or `depth_mm` with `wall_mm`) or a
            histogram (`run`, `depth_from_pct`, `depth_to_pct`, `count`). Without it, two public
            lines.
        age: The time from construction to the first run. Without it, the fit spans `age_range`.
        age_range: The youngest and oldest that the line may be.
        coating: "film" or "bitumen", which sets when the first defects are born.
        bin_pct: The width of a bin of depth.
        threshold_pct: The least depth that the tool reports reliably.
        horizon: How far past the last run to forecast.
        deep_pct: The depth from which a defect counts as deep.
        repair_depth_pct: Repairs remove every defect at least this deep.
        repair_years: When repairs are made, counted from the last run.
        seed: The seed of the forecast's ensemble.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        >>> run = pd.DataFrame({"depth_pct": [13] * 40 + [17] * 20 + [21] * 9 + [25] * 4})
        >>> fit(run, age=24).fit["observed"].tolist()
        [40, 20, 9, 4]
    """
    keywords = {
        "inspections": inspections,
        "age": age,
        "age_range": age_range,
        "coating": coating,
        "bin_pct": bin_pct,
        "threshold_pct": threshold_pct,
        "horizon": horizon,
        "deep_pct": deep_pct,
        "repair_depth_pct": repair_depth_pct,
        "repair_years": repair_years,
        "seed": seed,
    }
    ledger = Ledger()
    return Lines(*read(with_defaults("corrosion", keywords), ledger), ledger=ledger)


def exponential_trend(
    pipes_025: int,
    pipes_04: int,
    gamma_rate: float,
    pipes_rate: float,
    earlier_pipes: Sequence[int] | None,
    earlier_years: float,
) -> Trend:
    """The established method. With `earlier_pipes`, both rates come from the two runs."""
    law = _law(pipes_025, pipes_04, "pipes_04")
    if earlier_pipes is None:
        return Trend(law, gamma_rate, pipes_rate)
    many, few = earlier_pipes
    return Trend.between(_law(many, few, "earlier_pipes"), law, earlier_years)


def _law(many: int, few: int, parameter: str) -> Law:
    if few >= many:
        raise InputError(
            f"Parameter {parameter}: the pipes of rank 0.4 or more ({few}) must be fewer than "
            f"those of rank 0.25 or more ({many})."
        )
    return Law.through(many, few)
