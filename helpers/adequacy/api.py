"""The way to every adequacy result."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers.adequacy.inputs.reading import read
from helpers.adequacy.model import system as summaries
from helpers.adequacy.model.indices import Indices, indices_of
from helpers.adequacy.model.outage_table import Tables, outage_tables
from helpers.adequacy.model.plant import criteria
from helpers.adequacy.model.system import System
from helpers.arrays import Floats, require_range
from helpers.notebook.parameters import with_defaults
from helpers.results import Result
from helpers.tables import Ledger, TableLike

__all__ = ["Risk", "assess", "criteria"]


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Result):
    """A fleet's risk of falling short. Each index is a sum over the whole load series.

    Attributes:
        lole_hours: The expected hours with a shortfall.
        lole_days: The expected days whose peak is not covered.
        eens_mwh: The expected energy not served, in MWh.

    Example:
        >>> risk = assess()  # the IEEE Reliability Test System
        >>> round(risk.lole_hours, 5), round(risk.at_peak(3135).lole_days, 5)
        (9.39418, 6.68051)
    """

    lole_hours: float
    lole_days: float
    eens_mwh: float
    system: System
    tables: Tables
    added_unit_mw: float | None
    added_outage_rate: float | None

    @property
    def indices(self) -> pd.DataFrame:
        """Every index, as `index` and `value`."""
        return self._indices.copy()

    @property
    def units(self) -> pd.DataFrame:
        """The fleet as it was understood: a row for each kind of unit."""
        return self.system.kinds.copy()

    @property
    def n_minus_k(self) -> pd.DataFrame:
        """The capacity left with the k largest units out, against the load."""
        return summaries.n_minus_k(self.system.fleet, self.system.load)

    @property
    def load_growth(self) -> pd.DataFrame:
        """The indices if every hour's load changes by the same percentage."""
        return summaries.growth(self.tables.estimate, self.system.load)

    def at_peak(self, peak_mw: float) -> Indices:
        """The three indices, with the whole load scaled to this peak."""
        require_range("peak_mw", peak_mw, 0, above=True)
        load = self.system.load.scaled(peak_mw / self.system.load.peak_mw)
        return indices_of(outage_tables(self.system.fleet, peak_mw).estimate, load)

    @cached_property
    def _indices(self) -> pd.DataFrame:
        added = self.added_unit_mw, self.added_outage_rate
        return summaries.index_table(self.system, self.tables, *added)

    def _notes(self) -> list[str]:
        return self.system.notes + summaries.rounding_notes(self.tables, self.system.load)

    def _overview(self) -> tuple[str, pd.DataFrame]:
        return "The risk of a shortfall, over the whole load series", self.indices


def assess(
    units: TableLike | None = None,
    load: "TableLike | pd.Series[float] | Sequence[float] | Floats | None" = None,
    *,
    added_unit_mw: float | None = None,
    added_outage_rate: float | None = None,
) -> Risk:
    """The exact risk that a fleet falls short of a load.

    Args:
        units: A table with `capacity_mw` and `outage_rate`, and optionally `count`, `name`,
            `derated_mw` and `derated_rate`. Without it, the IEEE test system's fleet.
        load: A table with `load_mw` and optionally `time`, or a sequence of hourly loads in MW.
            Without it, the test system's load.
        added_unit_mw: The size of one more unit, whose load-carrying capability is found. Without
            it, that of the largest unit.
        added_outage_rate: That unit's outage rate. Without it, the largest unit's.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        Two units of 100 MW cover 150 MW only while both work.

        >>> units = pd.DataFrame({"capacity_mw": [100, 100], "outage_rate": [0.1, 0.1]})
        >>> round(assess(units, [150] * 24).lole_hours, 2)
        4.56
    """
    if isinstance(load, pd.Series):
        load = load.to_frame("load_mw")
    elif isinstance(load, Sequence | np.ndarray) and not isinstance(load, str):
        load = pd.DataFrame({"load_mw": list(load)})
    added = {"added_unit_mw": added_unit_mw, "added_outage_rate": added_outage_rate}
    values, ledger = with_defaults("adequacy", {"units": units, "load": load} | added), Ledger()
    system = read(values, ledger)
    tables = outage_tables(system.fleet, system.load.peak_mw)
    found = indices_of(tables.estimate, system.load)
    return Risk(
        found.lole_hours,
        found.lole_days,
        found.eens_mwh,
        system,
        tables,
        values["added_unit_mw"],
        values["added_outage_rate"],
        ledger=ledger,
    )
