"""The hazard index, equation (1)."""

import numpy as np
from numpy.typing import ArrayLike

from helpers.arrays import Floats, Integers
from helpers.bogie.model.records import Records


def hazard_index(records: Records, frames: int, km: ArrayLike, days: ArrayLike) -> Floats:
    """The records with at least these km or at least these days left, per frame in service.

    `km` and `days` broadcast. Each point costs O(log m), so a whole fleet is one call.
    """
    at_km, at_days = np.broadcast_arrays(km, days)
    by_km = np.argsort(records.km)
    ordered_days = np.sort(records.days)
    fewer_of_both = _smaller_among_first(
        np.searchsorted(ordered_days, records.days[by_km]),
        first=np.searchsorted(records.km[by_km], at_km.ravel(), side="left"),
        limit=np.searchsorted(ordered_days, at_days.ravel(), side="left"),
    )
    return (len(records) - fewer_of_both).reshape(at_km.shape) / frames


def _smaller_among_first(ranks: Integers, first: Integers, limit: Integers) -> Integers:
    """For each pair of `first` and `limit`, how many of `ranks[:first]` are below `limit`.

    A wavelet matrix: going down the bits, each query follows the run of ranks that still share
    its limit's leading bits, and collects those that drop below it.
    """
    start, stop = np.zeros_like(first), first
    smaller = np.zeros_like(first)
    for bit in reversed(range(len(ranks).bit_length())):
        is_zero = (ranks >> bit) & 1 == 0
        zeros = np.append(0, np.cumsum(is_zero))
        limit_has_one = (limit >> bit) & 1 == 1
        at_start, at_stop = zeros[start], zeros[stop]
        smaller += limit_has_one * (at_stop - at_start)
        start = np.where(limit_has_one, zeros[-1] + start - at_start, at_start)
        stop = np.where(limit_has_one, zeros[-1] + stop - at_stop, at_stop)
        ranks = np.concatenate([ranks[is_zero], ranks[~is_zero]])
    return smaller
