"""Stores run through a batch of histories: serving shortfalls, and charging from any surplus.

Nothing happens while every store is full and the units cover the load, which is nearly always. So
each pass jumps to its next shortfall, and is followed only until its stores are full again. All
passes move together, a stretch at a time. A stretch ends with a step of the load, a failure or a
repair, and a store's output is steady within it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from helpers.adequacy.model.fleet import STEPS_PER_MW, milliwatts
from helpers.adequacy.model.histories import TICK_BITS, Batch
from helpers.adequacy.model.resources import Store
from helpers.adequacy.model.system import System
from helpers.arrays import Floats, Integers

_BLOCKS = 2**16
_CHUNK_STEPS = 500_000
_NOTHING_MW = 0.5 / STEPS_PER_MW


@dataclass(frozen=True)
class Shortfalls:
    """Stretches in which load goes unserved: their ticks on the batch's clock, and by how much."""

    start: Integers
    end: Integers
    mw: Floats


class Demand:
    """What the units must cover in each step, maintenance included, with the cases end to end."""

    def __init__(self, system: System) -> None:
        self.steps, self.step_hours = len(system.load.mw), system.load.step_hours
        whole = milliwatts(system.fleet.changing().capacity_mw)
        planned = np.zeros(self.steps, dtype=np.int64)
        for outage in system.maintenance:
            planned[outage.first : outage.stop] += whole[outage.unit]
        self.load = np.concatenate([milliwatts(mw) + planned for _, mw in system.cases()])
        self._block = -(-len(self.load) // _BLOCKS)
        peaks = [np.maximum.reduceat(self.load, np.arange(0, len(self.load), self._block))]
        while (reach := 2 ** (len(peaks) - 1)) < len(peaks[0]):
            peaks.append(np.maximum(peaks[-1], np.roll(peaks[-1], -reach)))
        self._peaks = np.array(peaks)  # row k: the peak of the 2**k blocks from each one on

    def ceiling(self, first: Integers, last: Integers) -> Integers:
        """No load from the step `first` to the step `last` is higher than this."""
        first, last = first // self._block, last // self._block
        row = np.frexp(last - first + 1)[1].astype(np.int64) - 1
        ends = self._peaks[row, first], self._peaks[row, last + 1 - (1 << row)]
        return np.asarray(np.maximum(*ends))


def dispatch(batch: Batch, demand: Demand, stores: Sequence[Store], added_mw: float) -> Shortfalls:
    """What is left unserved with `added_mw` on every step's load."""
    capacity = batch.capacity - milliwatts(added_mw)
    to_load = (batch.case - np.arange(len(batch.case))) * demand.steps  # from a batch's step
    length, hours_per_tick = demand.steps << TICK_BITS, demand.step_hours / 2**TICK_BITS
    onsets = np.concatenate([*_onsets(batch.ticks, capacity, demand, to_load), batch.ticks[-1:]])
    onset_states = np.searchsorted(batch.ticks, onsets, side="right") - 1
    passes, firsts = np.unique(onsets[:-1] // length, return_index=True)
    now, state = onsets[firsts], onset_states[firsts]
    finish, to_load = (passes + 1) * length, to_load[passes]
    stores = _in_order_of_use(stores)
    used_mwh = np.zeros((len(stores), len(now)))
    found: list[tuple[Integers, Integers, Floats]] = [(now[:0], now[:0], np.zeros(0))]
    while len(now):
        step, change = now >> TICK_BITS, batch.ticks[state + 1]
        end = np.minimum((step + 1) << TICK_BITS, change)
        lacking_mw = (demand.load[step + to_load] - capacity[state]) / STEPS_PER_MW
        covered = lacking_mw <= 0
        hours = (end - now) * hours_per_tick
        for store, used in zip(stores, used_mwh, strict=True):
            lacking_mw -= _output_mw(store, used, lacking_mw, hours)
        short = np.flatnonzero(lacking_mw > _NOTHING_MW)
        found.append((now[short], end[short], lacking_mw[short]))
        now, state = end, state + (end == change)
        resting = np.flatnonzero(covered & (used_mwh.sum(axis=0) < 1e-9))
        following = np.searchsorted(onsets, now[resting])
        now[resting], state[resting] = onsets[following], onset_states[following]
        if not (going := now < finish).all():
            now, state, finish, to_load = now[going], state[going], finish[going], to_load[going]
            used_mwh = used_mwh[:, going]
    start, end, mw = (np.concatenate(part) for part in zip(*found, strict=True))
    order = np.argsort(start)
    return Shortfalls(start[order], end[order], mw[order])


def _output_mw(store: Store, used_mwh: Floats, lacking_mw: Floats, hours: Floats) -> Floats:
    """What a store gives, or takes if negative. `used_mwh`, its room, is brought up to date."""
    one_way = store.efficiency**0.5
    most = np.minimum((store.energy_mwh - used_mwh) * one_way / hours, store.power_mw)
    least = np.maximum(used_mwh / (-one_way * hours), -store.power_mw)
    output = np.maximum(np.minimum(lacking_mw, most), least)
    used_mwh += output * hours * np.where(output > 0, 1 / one_way, one_way)
    return np.asarray(output)


def _in_order_of_use(stores: Sequence[Store]) -> list[Store]:
    """The longest-lasting first. Those of one duration and efficiency act as one."""
    power: dict[tuple[float, float], float] = {}
    for store in stores:
        if store.can_serve:
            kind = store.energy_mwh / store.power_mw, store.efficiency
            power[kind] = power.get(kind, 0) + store.power_mw
    ordered = sorted(power.items(), reverse=True)
    return [Store("", mw, mw * hours, efficiency) for (hours, efficiency), mw in ordered]


def _onsets(
    ticks: Integers, capacity: Integers, demand: Demand, to_load: Integers
) -> Iterator[Integers]:
    """In order, every tick at which the units alone may start to fall short."""
    states = np.flatnonzero(capacity[:-1] < demand.load.max())
    first, last = ticks[states] >> TICK_BITS, (ticks[states + 1] - 1) >> TICK_BITS
    offset = to_load[first // demand.steps]
    risky = capacity[states] < demand.ceiling(first + offset, last + offset)
    states, first, offset, count = (a[risky] for a in (states, first, offset, last - first + 1))
    cuts = np.flatnonzero(np.diff(np.cumsum(count) // _CHUNK_STEPS)) + 1
    for chunk in np.split(np.arange(len(states)), cuts):
        which = np.repeat(chunk, count[chunk])
        within = np.arange(len(which)) - np.repeat(
            np.cumsum(count[chunk]) - count[chunk], count[chunk]
        )
        step = first[which] + within
        short = demand.load[step + offset[which]] > capacity[states[which]]
        begins = short & ((within == 0) | ~np.roll(short, 1))
        yield np.maximum(step[begins] << TICK_BITS, ticks[states[which[begins]]])
