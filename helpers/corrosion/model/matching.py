"""The same corrosion feature in two runs, told by its place alone. Depth is never looked at."""

from dataclasses import dataclass, replace

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.corrosion.model.alignment import Alignment, alignments
from helpers.corrosion.model.listing import Listing

GATE = 4.0
"""Two features may be one if they lie within so many standard deviations of each other."""
LEAST_WELD_SHARE = 0.5

_NEIGHBOURS = 5
_BLOCK = 2000
_AXIAL_SD_M, _CLOCK_SD_DEG = (0.02, 0.15), (3.0, 15.0)
"""The least and the most scatter of position that is believed."""
_FALSE_SHIFT_M = 0.7


@dataclass(frozen=True)
class Scatter:
    """How the later run's positions differ from the earlier's, once the welds are aligned."""

    shift_m: float
    turn_deg: float
    axial_sd_m: float
    clock_sd_deg: float


@dataclass(frozen=True)
class Match:
    """`earlier` has, for each feature of the later run, its index in the earlier run, or -1."""

    earlier: Integers
    alignment: Alignment
    scatter: Scatter
    by_chance: float
    """The matches that remain when one run is moved along the pipe on purpose."""

    @property
    def count(self) -> int:
        return int((self.earlier >= 0).sum())

    @property
    def trusted(self) -> bool:
        """Joints are much alike, so even two different lines pair many welds. Features decide."""
        beyond_chance = self.count - self.by_chance > 3 * np.sqrt(self.by_chance + 0.5)
        enough = self.count > 1.25 * self.by_chance
        return bool(beyond_chance and enough and not self.alignment.share < LEAST_WELD_SHARE)


@dataclass(frozen=True)
class _Places:
    axial_m: Floats
    clock_deg: Floats


def match(earlier: Listing, later: Listing) -> Match:
    alignment = _best_alignment(earlier, later)
    old = _Places(alignment.carried(earlier.distance_m), earlier.clock_deg)
    new = _Places(later.distance_m, later.clock_deg)
    if not (len(earlier) and len(later)):
        return Match(np.full(len(later), -1), alignment, Scatter(0, 0, np.nan, np.nan), 0)
    scatter = _scatter(old, new)
    away = max(_FALSE_SHIFT_M, 2 * GATE * scatter.axial_sd_m)
    false = [replace(scatter, shift_m=scatter.shift_m + side * away) for side in (-1, 1)]
    by_chance = np.mean([(_assign(old, new, each) >= 0).sum() for each in false])
    return Match(_assign(old, new, scatter), alignment, scatter, float(by_chance))


def _best_alignment(earlier: Listing, later: Listing) -> Alignment:
    """The welds' favourite, unless another brings clearly more features together."""
    rivals, places = alignments(earlier.welds, later.welds), np.sort(later.distance_m)
    together = []
    for rival in rivals:
        carried = rival.carried(earlier.distance_m)
        near = np.searchsorted(places, carried + 0.1) > np.searchsorted(places, carried - 0.1)
        together.append(near.sum())
    enough = max(together) - 2 * np.sqrt(max(together))
    return next(rival for rival, count in zip(rivals, together, strict=True) if count >= enough)


def _scatter(old: _Places, new: _Places) -> Scatter:
    """The commonest turn and shift between near neighbours, refined on the matches they give."""
    rows, near = _neighbours(old.axial_m[:, None], new.axial_m[:, None], 0.5)
    along, around = _offsets(old, new, near, rows, 0)
    turn = _commonest(np.concatenate([around - 360, around, around + 360]), 15, 180)
    shift = _commonest(along[~(np.abs(_wrapped(around - turn)) > 30)], 0.05, 0.5)
    scatter = Scatter(shift, turn, _AXIAL_SD_M[1], _CLOCK_SD_DEG[1])
    for _ in range(2):
        partners = _assign(old, new, scatter)
        rows = np.flatnonzero(partners >= 0)
        along, around = _offsets(old, new, partners[rows], rows, scatter.turn_deg)
        shift, axial_sd = _middle_and_sd(along, _AXIAL_SD_M)
        turn, clock_sd = _middle_and_sd(around, _CLOCK_SD_DEG)
        scatter = Scatter(shift, scatter.turn_deg + turn, axial_sd, clock_sd)
    return scatter


def _offsets(
    old: _Places, new: _Places, olds: Integers, news: Integers, turn_deg: float
) -> tuple[Floats, Floats]:
    around = new.clock_deg[news] - old.clock_deg[olds] - turn_deg
    return new.axial_m[news] - old.axial_m[olds], _wrapped(around)


def _wrapped(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def _commonest(values: Floats, width: float, most: float) -> float:
    """The middle of the window that holds most values. With too few to tell, 0."""
    ordered = np.sort(values[np.isfinite(values)])
    middles = np.linspace(-most, most, 181)
    held = np.searchsorted(ordered, middles + width) - np.searchsorted(ordered, middles - width)
    return float(middles[np.argmax(held - 1e-3 * np.abs(middles) / most)]) if held.max() > 3 else 0


def _middle_and_sd(values: Floats, limits: tuple[float, float]) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    if len(values) < 10:
        return 0, limits[1] / 2
    middle = float(np.median(values))
    return middle, float(np.clip(1.4826 * np.median(np.abs(values - middle)), *limits))


def _assign(old: _Places, new: _Places, scatter: Scatter) -> Integers:
    """The pairing with the least sum of squared offsets, where no partner costs the gate's."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    rows, columns = _candidates(old, new, scatter)
    along, around = _offsets(old, new, columns, rows, scatter.turn_deg)
    costs = ((along - scatter.shift_m) / scatter.axial_sd_m) ** 2
    costs += np.nan_to_num((around / scatter.clock_sd_deg) ** 2, nan=1)
    near = costs < GATE**2
    rows, columns, costs = rows[near], columns[near], costs[near]
    partners = np.full(len(new.axial_m), -1)
    for edges in _blocks(rows, columns + len(partners)):
        news, row = np.unique(rows[edges], return_inverse=True)
        olds, column = np.unique(columns[edges], return_inverse=True)
        alone = np.arange(len(news))
        weights = 1 + np.append(costs[edges], np.full(len(news), GATE**2))
        cells = np.array([np.append(row, alone), np.append(column, len(olds) + alone)], np.int32)
        # Whole weights: the solver can cycle for ever on ties between floats.
        graph = coo_array((np.rint(1000 * weights), (cells[0], cells[1]))).tocsr()
        chosen, partner = min_weight_full_bipartite_matching(graph)
        paired = partner < len(olds)
        partners[news[chosen[paired]]] = olds[partner[paired]]
    return partners


def _candidates(old: _Places, new: _Places, scatter: Scatter) -> tuple[Integers, Integers]:
    """Each new feature's nearest old ones. A feature with no clock lies on the pipe's axis."""
    radius = 180 / np.pi / scatter.clock_sd_deg
    known = np.concatenate([np.isfinite(old.clock_deg), np.isfinite(new.clock_deg)])
    if not (np.isfinite(old.clock_deg).any() and np.isfinite(new.clock_deg).any()):
        radius = 0

    def points(axial_m: Floats, clock_deg: Floats) -> Floats:
        angle = np.radians(clock_deg)
        across = radius * np.nan_to_num([np.cos(angle), np.sin(angle)])
        return np.column_stack([axial_m / scatter.axial_sd_m, *across])

    olds = points(old.axial_m + scatter.shift_m, old.clock_deg + scatter.turn_deg)
    reach = GATE if known.all() else GATE + radius
    return _neighbours(olds, points(new.axial_m, new.clock_deg), reach)


def _neighbours(olds: Floats, news: Floats, reach: float) -> tuple[Integers, Integers]:
    from scipy.spatial import KDTree

    gaps, near = KDTree(olds).query(news, k=_NEIGHBOURS, distance_upper_bound=reach)
    rows, ranks = np.nonzero(np.isfinite(gaps))
    return rows, np.asarray(near)[rows, ranks]


def _blocks(rows: Integers, columns: Integers) -> list[Integers]:
    """The candidate pairs, in small groups that share no feature. So the work grows linearly."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not len(rows):
        return []
    size = int(columns.max()) + 1
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    cluster = connected_components(graph, directed=False)[1][rows]
    block = (np.cumsum(np.bincount(cluster)) // _BLOCK)[cluster]
    order = np.argsort(block, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(block[order])) + 1)
