"""How much of the scatter in matched readings is depth, how much is pace, and how much is noise.

A reading strays from its run's mean by a part that its joint shares, and a part of its own. Each
part is a fixed depth, plus steady growth, plus the tool's noise. Their variances are fitted to
the covariances between runs, and they decide how far a reading is shrunk.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from helpers.arrays import Floats, Integers

USUAL_NOISE_PCT = 7.8
"""A tool that is within 10% of the wall four times in five. Assumed until runs are matched."""
PACE_SPREAD = 0.6
"""Two runs cannot tell pace from noise, so paces are first taken to differ by this share."""
_FEWEST_PAIRS = 3
_MISFIT = 0.05
"""No moment is trusted to better than this share, however many features there are."""
_LEAST_NOISE_PCT = 0.5


@dataclass(frozen=True)
class Spread:
    """Variances, in (% of the wall)²: of a fixed depth, of two paces, and of each run's noise.

    One pace has acted since corrosion began, so that deeper features grow faster. The other has
    acted since the first run. `spans` is [pace, run]: the years that each has had by each run.
    """

    fixed: float
    paces: Floats
    noise: Floats
    spans: Floats

    @property
    def of_readings(self) -> Floats:
        return self.fixed + (self.paces * self.spans.T) @ self.spans + np.diag(self.noise)

    @property
    def of_state(self) -> Floats:
        """The covariance of the true depth at the last run, and the pace."""
        return np.diag([self.fixed, 0]) + (self.paces * self._loads) @ self._loads.T

    @property
    def between(self) -> Floats:
        """The covariance of that depth and pace with each reading."""
        return np.asarray((self.paces * self._loads) @ self.spans + np.array([[self.fixed], [0]]))

    @property
    def _loads(self) -> Floats:
        return np.stack([self.spans[:, -1], np.ones(2)])


def fit_spreads(
    readings: Floats, joint: Integers, ages: Floats, pace: float
) -> tuple[Spread, Spread]:
    """The joints' spread and the features' own.

    `readings` is [feature, run], NaN if unmatched. `ages` are the years of corrosion by each run.
    """
    spans, runs = np.stack([ages, ages - ages[0]]), np.eye(len(ages))
    shared, own, errors, terms = [], [], [], []
    for both_runs in combinations(range(len(ages)), 2):
        both = np.isfinite(readings[:, both_runs]).all(axis=1)
        pair = readings[both][:, both_runs]
        pair = pair - pair.mean(axis=0)
        total, in_joints = pair.T @ pair / (len(pair) - 1), _within_joints(pair, joint[both])
        # The two readings' covariance, and each one's excess over it. These err almost apart.
        apart = total[0, 0] + total[1, 1] - 2 * total[0, 1] + 1
        relative = np.sqrt(2 / len(pair) + _MISFIT**2)
        for weights in ([[0, 1], [0, 0]], [[1, -1], [-1, 1]], [[-1, 0], [0, 1]]):
            cells = runs[:, both_runs] @ weights @ runs[both_runs, :]
            terms.append([cells.sum(), *np.diag(spans @ cells @ spans.T), *cells.diagonal()])
            shared.append((weights * in_joints).sum())
            own.append((weights * total).sum() - shared[-1])
        size = total.trace() / 2 + 1
        errors += [relative * size, relative * apart, relative * np.sqrt(2 * size * apart)]
    usual = (PACE_SPREAD * pace) ** 2 / 4
    joints, features = (
        _fit(np.array(terms), np.array(moments), np.array(errors), usual)
        for moments in (shared, own)
    )
    noise = np.maximum(features[3:], _LEAST_NOISE_PCT**2)
    return (
        Spread(joints[0], joints[1:3], joints[3:], spans),
        Spread(features[0], features[1:3], noise, spans),
    )


def _within_joints(pair: Floats, joint: Integers) -> Floats:
    """The covariance between different features of one joint. Each feature has one vote."""
    sizes = np.bincount(joint)[joint]
    if (sizes > 1).sum() < 2 * _FEWEST_PAIRS:
        return np.zeros((2, 2))
    sums = np.column_stack([np.bincount(joint, column) for column in pair.T])
    others = (sums[joint] - pair)[sizes > 1] / (sizes[sizes > 1, None] - 1)
    products: Floats = pair[sizes > 1].T @ others / len(others)
    return (products + products.T) / 2


def _fit(terms: Floats, moments: Floats, errors: Floats, usual_pace: float) -> Floats:
    """Least squares with no negative variance, and weak pulls: to the usual pace, to like tools."""
    from scipy.optimize import nnls

    unknowns = np.eye(terms.shape[1])
    alike = np.diff(unknowns[3:], axis=0) / (3 * np.median(errors))
    paces = unknowns[1:3] / (usual_pace + 1e-9)
    rows = np.vstack([terms / errors[:, None], paces, alike])
    goals = np.concatenate([moments / errors, np.ones(2), np.zeros(len(alike))])
    return np.asarray(nnls(rows, goals)[0])
