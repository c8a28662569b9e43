"""Two runs' girth welds, paired despite odometer drift and welds that were missed or added.

A stretch of joint lengths that fits in one place only gives a first pair. From there we walk both
ways, and carry the difference between the odometers from each pair to the next.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.corrosion.model.listing import Welds

_SLACK_M, _DRIFT, _MOST_SLACK_M = 0.35, 0.02, 4.0
"""A weld is sought within this slack, plus this share of the way from the last pair."""
_STRETCH = 16
_PROBES = 8
_LOST_AFTER = 3
_REACH = 150
"""After so many welds in a row with no partner, the walk seeks its place so many welds around."""
_RIVAL = 0.6


@dataclass(frozen=True)
class Alignment:
    """The paired welds' distances in each run, and the most pairs that there could be."""

    earlier_m: Floats
    later_m: Floats
    possible: int

    @property
    def share(self) -> float:
        return len(self.earlier_m) / self.possible if self.possible else np.nan

    def carried(self, distance_m: Floats) -> Floats:
        """The earlier run's distances on the later run's odometer. With no pair, as they are."""
        if not len(self.earlier_m):
            return distance_m
        return distance_m + np.interp(distance_m, self.earlier_m, self.later_m - self.earlier_m)


def alignments(earlier: Welds, later: Welds) -> list[Alignment]:
    """The pairings that fit well, the best first. Weld numbers give one, but not on trust.

    Where joints are much alike, a pairing that is a joint out fits almost as well as the true one.
    """
    a, b = earlier.distance_m, later.distance_m
    if min(len(a), len(b)) < 2:
        return [Alignment(np.empty(0), np.empty(0), 0)]
    pairings = [_by_number(earlier, later)]
    walked: set[tuple[int, int]] = set()
    for seed in _seeds(a, b):
        if seed not in walked:
            pairs = _walk_both_ways(a, b, seed)
            pairings.append(np.array(pairs))
            gaps, others = np.diff(a[pairings[-1][:, 0]]), np.diff(b[pairings[-1][:, 1]])
            if (np.abs(others - gaps) < _slack(gaps)).all():  # never lost, so any pair gives it
                walked.update(pairs)
    found = [Alignment(a[i], b[j], min(len(a), len(b))) for i, j in map(np.transpose, pairings)]
    merits = np.array([_merit(each.earlier_m, each.later_m) for each in found])
    order = np.argsort(-merits, kind="stable")
    return [found[each] for each in order if merits[each] >= _RIVAL * merits.max()]


def _merit(a: Floats, b: Floats) -> float:
    """About 1 for each pair whose distance from the pair before is the same in both runs."""
    if len(a) < 2:
        return 0
    gaps, others = np.diff(a), np.diff(b)
    misfit = others - gaps * np.median(others / gaps).clip(1 - _DRIFT, 1 + _DRIFT)
    return float((1 / (1 + (misfit / (0.1 + 0.003 * gaps)) ** 2)).sum().round(6))


def _by_number(earlier: Welds, later: Welds) -> Integers:
    _, i, j = np.intersect1d(earlier.numbers, later.numbers, return_indices=True)
    pairs = np.column_stack([i, j])[np.argsort(i)]
    return pairs if (np.diff(pairs[:, 1]) > 0).all() else pairs[:0]


def _seeds(a: Floats, b: Floats) -> list[tuple[int, int]]:
    """The best place for the oddest stretch in each part of the line. The ends may tell too."""
    gaps = np.diff(a)
    joints = gaps / np.median(gaps)
    odd = np.abs(joints - np.round(joints)) > 0.1
    ahead = np.convolve(odd, np.ones(_STRETCH))[_STRETCH - 1 :][: max(len(a) - _STRETCH, 1)]
    parts = [part for part in np.array_split(np.arange(len(ahead)), _PROBES) if len(part)]
    starts = [int(part[np.argmax(ahead[part])]) for part in parts]
    placed = [(i, _place(a, b, i, np.arange(len(b)), float(a[i]))[1]) for i in starts]
    ends = [(len(a) - 1, len(b) - 1), (0, 0), (0, 1), (1, 0)]
    return list(dict.fromkeys(placed + ends))


def _place(a: Floats, b: Floats, i: int, among: Integers, near_m: float) -> tuple[float, int]:
    """The misfit, from 0 to 1, and the partner of weld i, judged by the stretch that follows it."""
    stretch = a[i + 1 : i + 1 + _STRETCH]
    last_a, last_b = np.full(len(among), a[i]), b[among]
    misfit = np.zeros(len(among))
    for weld in stretch:
        expected = last_b + weld - last_a
        nearest = _nearest(b, expected)
        off = np.abs(nearest - expected) / _slack(weld - last_a)
        misfit += np.minimum(off, 1) ** 2
        last_a, last_b = np.where(off < 1, weld, last_a), np.where(off < 1, nearest, last_b)
    best = int(np.argmin(misfit + 1e-4 * np.log1p(np.abs(b[among] - near_m))))
    return float(misfit[best]) / len(stretch) if len(stretch) else 1.0, int(among[best])


def _walk_both_ways(a: Floats, b: Floats, seed: tuple[int, int]) -> list[tuple[int, int]]:
    last_a, last_b = len(a) - 1, len(b) - 1
    back = _walk(-a[::-1], -b[::-1], (last_a - seed[0], last_b - seed[1]))
    return [(last_a - i, last_b - j) for i, j in reversed(back[1:])] + _walk(a, b, seed)


def _walk(a: Floats, b: Floats, seed: tuple[int, int]) -> list[tuple[int, int]]:
    these, those = a.tolist(), b.tolist()
    pairs, next_search = [seed], 0
    for i in range(seed[0] + 1, len(these)):
        last_i, last_j = pairs[-1]
        if last_j == len(those) - 1:
            break
        gap = these[i] - these[last_i]
        expected = those[last_j] + gap
        j = min(bisect_left(those, expected, last_j + 1), len(those) - 1)
        if j > last_j + 1 and expected - those[j - 1] < those[j] - expected:
            j -= 1
        off = abs(those[j] - expected)
        next_fits_better = i + 1 < len(these) and (
            abs(those[j] - expected - these[i + 1] + these[i]) < off
        )
        if off < min(_SLACK_M + _DRIFT * gap, _MOST_SLACK_M) and not next_fits_better:
            pairs.append((i, j))
        elif i - last_i >= _LOST_AFTER and i >= next_search and _is_lost(a, b, pairs[-1], i):
            among = np.arange(max(last_j + 1, j - _REACH), min(j + _REACH, len(those)))
            misfit, partner = _place(a, b, i, among, expected)
            if misfit < 0.25:
                pairs += [*_walk_back(a, b, pairs[-1], (i, partner)), (i, partner)]
            else:
                next_search = i + _LOST_AFTER + (i - last_i) // 4
    return pairs


def _is_lost(a: Floats, b: Floats, last: tuple[int, int], i: int) -> bool:
    """A few welds in a row may just have been missed. Then those after them still fit."""
    gaps = a[i + 1 : i + 1 + 2 * _LOST_AFTER] - a[last[0]]
    off = np.abs(_nearest(b, b[last[1]] + gaps) - b[last[1]] - gaps)
    return bool((off < _slack(gaps)).sum() < min(_LOST_AFTER, len(gaps)))


def _nearest(welds_m: Floats, places_m: Floats) -> Floats:
    above = np.searchsorted(welds_m, places_m).clip(1, len(welds_m) - 1)
    before, after = welds_m[above - 1], welds_m[above]
    return np.asarray(np.where(after - places_m < places_m - before, after, before))


def _slack(gaps_m: Floats) -> Floats:
    return np.asarray(np.minimum(_SLACK_M + _DRIFT * gaps_m, _MOST_SLACK_M))


def _walk_back(
    a: Floats, b: Floats, lost: tuple[int, int], found: tuple[int, int]
) -> list[tuple[int, int]]:
    """The pairs between the last one before the walk was lost, and the one that it found again."""
    pairs, (i, j) = [], found
    while i - 1 > lost[0] and j - 1 > lost[1]:
        gap = a[i] - a[i - 1]
        if abs(b[j] - b[j - 1] - gap) >= _slack(gap):
            break
        i, j = i - 1, j - 1
        pairs.append((i, j))
    return pairs[::-1]
