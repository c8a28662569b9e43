"""Checks of sense: numbers that are possible, but more likely a slip than a system."""

import numpy as np

from helpers.adequacy.inputs.words import Vocabulary
from helpers.adequacy.model.fleet import Fleet, Load
from helpers.tables import Table
from helpers.text.words import counted, plain

_REGISTER = Vocabulary("cumulative, register, meter reading, index, показани*, нарастающ*")


def check_load(table: Table, load: Load) -> None:
    shown = table.account.shown
    rows = (table.frame if shown is None else shown).index
    usual = float(np.median(load.mw[:: max(len(load.mw) // 10_000, 1)]))
    if load.peak_mw <= 0:
        table.warn(f"{table.name}: the load is never above zero, so nothing can fall short.")
    elif (dropped := load.mw <= 0).any():
        table.warn(
            f"{table.name}: the load is zero or less in {counted(int(dropped.sum()), 'step')}, "
            f"first at row {rows[int(dropped.argmax())]}. If those are missing readings, the risk "
            "is understated."
        )
    if len(load.mw) >= 24 and (rises := np.diff(load.mw)).min() >= 0 and (rises > 0).mean() > 0.5:
        cause = (
            "the load never falls, like the running total on a meter. If it is one, give the "
            "difference between each reading and the one before"
        )
        if any(map(_REGISTER.found_in, [*table.headers.values(), *table.account.taken])):
            raise table.error(cause)
        table.warn(f"{table.name}: {cause}.")
    if usual > 0 and load.peak_mw > 5 * usual:
        table.warn(
            f"{table.name}, row {rows[int(load.mw.argmax())]}: the peak of {plain(load.peak_mw)} "
            f"MW is {load.peak_mw / usual:.0f} times the usual load. It may be a slip or a total."
        )


def check_fleet(table: Table, fleet: Fleet) -> None:
    if (high := fleet.outage_rate > 0.5).any():
        table.warn(
            f"{table.name} has an outage rate above 0.5 for {counted(int(high.sum()), 'unit')}. "
            "It is the share of time that a unit is out, as a fraction. Check that these are "
            "neither availabilities nor percentages."
        )
    elif not (fleet.outage_rate + fleet.derated_rate).any():
        table.warn(f"Every outage rate in {table.name} is 0, so no unit ever fails.")


def check_sizes(table: Table, fleet: Fleet, load: Load) -> None:
    ratio = fleet.installed_mw / load.peak_mw if load.peak_mw > 0 else 1
    if not 0.2 < ratio < 10:
        table.warn(
            f"The fleet has {plain(fleet.installed_mw)} MW, and the load peaks at "
            f"{plain(load.peak_mw)} MW. Check that both are in MW, and are of one system."
        )
