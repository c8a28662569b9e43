"""Random histories of the available capacity, each one pass over the load series.

A unit works for an exponential time, and is then out or derated for another. Each pass starts from
the long-run probabilities, so that passes are independent. A batch lays its passes end to end, on
a clock of whole ticks: half a million to each step of the load.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from helpers.adequacy.model.fleet import Fleet, milliwatts
from helpers.adequacy.model.system import System
from helpers.arrays import Floats, Integers
from helpers.errors import InputError

TICK_BITS = 19
_SIZE_BITS = 19  # a tick and the size of a change share one integer, which sorts fast
_BATCH_STEPS = 2**25 - 1
_BATCH_CHANGES = 1_000_000
_KEPT_CHANGES = 6_000_000
_MOST_CHANGES = 4_000_000


@dataclass(frozen=True, eq=False)
class Batch:
    """`capacity[i]` milliwatts are available from `ticks[i]` until `ticks[i + 1]`.

    Maintenance is not taken off it. `case` is each pass's case of the load. `capacity_before` is
    what each pass's first state would give under the maintenance of the series' last step.
    """

    ticks: Integers
    capacity: Integers
    case: Integers
    capacity_before: Integers


@dataclass(frozen=True)
class _Outages:
    """Each one's pass and unit, its ticks within that pass, and which of the losses it is."""

    passes: Integers
    unit: Integers
    start: Integers
    end: Integers
    loss: Integers


def changes_per_pass(system: System) -> float:
    """The expected number of failures and repairs."""
    fleet = _with_repairs(system.fleet)
    assert fleet.mttr_hours is not None
    down = fleet.outage_rate + fleet.derated_rate
    return float(2 * (down * (1 + system.load.hours / fleet.mttr_hours)).sum())


class Histories:
    """The same batches each time that it is iterated. The first few are kept, the rest redrawn."""

    def __init__(self, system: System, passes: int, seed: int) -> None:
        self.system, self.passes, self._seed = system, passes, seed
        self._fleet = _with_repairs(system.fleet)
        changes = changes_per_pass(system)
        if changes > _MOST_CHANGES:
            raise InputError(
                f"units: one pass over the load has {changes:,.0f} failures and repairs, and at "
                f"most {_MOST_CHANGES:,} can be simulated. Check mttr_hours, or shorten the load."
            )
        by_work = _BATCH_CHANGES / max(changes, len(self._fleet), 10)
        self._size = max(int(min(by_work, _BATCH_STEPS / len(system.load.mw))), 1)
        self._most_kept = _KEPT_CHANGES / (self._size * (changes + 3))
        self._kept: dict[int, Batch] = {}

    def __iter__(self) -> Iterator[Batch]:
        for number, first in enumerate(range(0, self.passes, self._size)):
            batch = self._kept.get(number)
            if batch is None:
                random = np.random.default_rng([self._seed, number])
                batch = self._draw(min(self._size, self.passes - first), random)
            if number < self._most_kept:
                self._kept[number] = batch
            yield batch

    def _draw(self, passes: int, random: np.random.Generator) -> Batch:
        fleet, steps = self._fleet, len(self.system.load.mw)
        whole = milliwatts(fleet.capacity_mw)
        losses = np.concatenate([whole, whole - milliwatts(fleet.derated_mw)])
        outages = self._outages(passes, random)
        at_start = np.flatnonzero(outages.start == 0)
        at_start = at_start[self.system.in_service(steps - 1)[outages.unit[at_start]]]
        before = np.full(passes, whole.sum())
        np.subtract.at(before, outages.passes[at_start], losses[outages.loss[at_start]])

        length, repair = steps << TICK_BITS, len(losses)
        origin = outages.passes * length
        keys = [
            (origin + outages.start) << _SIZE_BITS | outages.loss,
            (origin + outages.end) << _SIZE_BITS | outages.loss + repair,
            (np.arange(passes + 1) * length) << _SIZE_BITS | 2 * repair,  # no change
        ]
        for which, start, end in self._during_maintenance(outages):  # these take nothing more away
            keys.append((origin[which] + start) << _SIZE_BITS | outages.loss[which] + repair)
            keys.append((origin[which] + end) << _SIZE_BITS | outages.loss[which])
        ordered = np.concatenate(keys)
        ordered.sort()
        changes = np.concatenate([-losses, losses, [0]])[ordered & (2**_SIZE_BITS - 1)]
        ticks, capacity = ordered >> _SIZE_BITS, whole.sum() + np.cumsum(changes)
        last_of_its_tick = np.append(ticks[1:] != ticks[:-1], True)
        weights = self.system.case_weights
        case = random.choice(len(weights), passes, p=weights)
        return Batch(ticks[last_of_its_tick], capacity[last_of_its_tick], case, before)

    def _outages(self, passes: int, random: np.random.Generator) -> _Outages:
        """Each round draws the next outage of every unit, in each pass not yet finished."""
        fleet, load = self._fleet, self.system.load
        assert fleet.mttr_hours is not None
        length = len(load.mw) << TICK_BITS
        down = fleet.outage_rate + fleet.derated_rate
        repair = fleet.mttr_hours / load.step_hours * 2**TICK_BITS
        working = repair * (1 - down) / np.maximum(down, 1e-100)
        failing = np.flatnonzero(down > 0)
        unit, lane = np.repeat(failing, passes), np.tile(np.arange(passes), len(failing))
        start: Floats = working[unit] * random.standard_exponential(len(unit))
        start[random.random(len(unit)) < down[unit]] = 0
        rounds = []
        while True:
            within = np.flatnonzero(start < length)
            unit, lane, start = unit[within], lane[within], start[within]
            end = start + repair[unit] * random.standard_exponential(len(unit))
            rounds.append((lane, unit, start, np.minimum(end, length)))
            if not len(unit):
                break
            start = end + working[unit] * random.standard_exponential(len(unit))
        lanes, units, starts, ends = (
            np.concatenate(part, dtype=np.int64, casting="unsafe")
            for part in zip(*rounds, strict=True)
        )
        loss = units
        if fleet.derated_rate.any():
            derated = random.random(len(units)) * down[units] < fleet.derated_rate[units]
            loss = units + len(fleet) * derated
        return _Outages(lanes, units, starts, ends, loss)

    def _during_maintenance(
        self, outages: _Outages
    ) -> Iterator[tuple[Integers, Integers, Integers]]:
        """The forced outages that overlap a planned one of the same unit, cut to that overlap."""
        if not self.system.maintenance:
            return
        order = np.argsort(outages.unit, kind="stable")
        edges = np.searchsorted(outages.unit[order], np.arange(len(self._fleet) + 1))
        for planned in self.system.maintenance:
            own = order[edges[planned.unit] : edges[planned.unit + 1]]
            start = np.maximum(outages.start[own], planned.first << TICK_BITS)
            end = np.minimum(outages.end[own], planned.stop << TICK_BITS)
            overlaps = start < end
            yield own[overlaps], start[overlaps], end[overlaps]


def _with_repairs(fleet: Fleet) -> Fleet:
    if fleet.mttr_hours is None:
        raise InputError("units: a simulation needs each unit's mttr_hours.")
    return fleet.changing()
