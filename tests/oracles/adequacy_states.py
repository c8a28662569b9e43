"""Adequacy by brute force: every state of every unit, and stores stepped through one history."""

from itertools import pairwise, product
from math import prod

import numpy as np

from helpers.adequacy.model.histories import TICK_BITS

WEIGHTS = dict(zip(range(-3, 4), (0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006), strict=True))


def enumerated(units, load, output=0, planned=(), sd=0.0):
    """LOLE, EENS and frequency for an hourly load.

    A unit is (MW, outage rate, derated MW, derated rate, mttr), and a planned outage is (unit,
    first hour, hour after the last). A unit fails from whole, and is repaired to whole.
    """
    ways = [[(mw, 1 - out - part), (0, out), (left, part)] for mw, out, left, part, _ in units]
    hours = np.arange(len(load))
    works = np.ones((len(units), len(load)))
    for unit, first, stop in planned:
        works[unit, (first <= hours) & (hours < stop)] = 0
    totals = np.zeros(3)
    for level, weight in WEIGHTS.items():
        net = np.asarray(load) * (1 + level * sd) - output

        def lacking(state, net=net):
            return net - np.array([way[s][0] for way, s in zip(ways, state, strict=True)]) @ works

        for state in product(range(3), repeat=len(units)):
            chance = weight * prod(way[s][1] for way, s in zip(ways, state, strict=True))
            if not chance:
                continue
            short = lacking(state) > 1e-9
            entries = float((short & ~np.roll(short, 1)).sum())
            for unit, worse in product(range(len(units)), (1, 2)):
                if state[unit] == 0:
                    rate = ways[unit][worse][1] / ways[unit][0][1] / units[unit][4]
                    after = (*state[:unit], worse, *state[unit + 1 :])
                    entries += rate * (~short & (lacking(after) > 1e-9)).sum()
            totals += chance * np.array([short.sum(), lacking(state)[short].sum(), entries])
    return totals


def stepped(batch, load_mw, stores):
    """The hours short and the MWh unserved in a batch of hourly passes, skipping nothing."""
    steps = len(load_mw)
    hours = np.arange(len(batch.case) * steps + 1) << TICK_BITS
    edges = np.union1d(batch.ticks, hours)
    short_hours = unserved = 0.0
    for start, end in pairwise(edges):
        if start % (steps << TICK_BITS) == 0:
            held = [store.energy_mwh for store in stores]
        span = (end - start) / 2**TICK_BITS
        capacity = batch.capacity[np.searchsorted(batch.ticks, start, "right") - 1] / 1e9
        lack = load_mw[(start >> TICK_BITS) % steps] - capacity
        for number, store in enumerate(stores):
            way = store.efficiency**0.5
            if lack > 0:
                given = min(lack, store.power_mw, held[number] * way / span)
                held[number] -= given * span / way
                lack -= given
            else:
                taken = min(-lack, store.power_mw, (store.energy_mwh - held[number]) / way / span)
                held[number] += taken * span * way
                lack += taken
        if lack > 1e-9:
            short_hours, unserved = short_hours + span, unserved + lack * span
    return short_hours, unserved
