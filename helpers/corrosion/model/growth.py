"""Each feature's depth and pace, shrunk toward its joint's and the line's, and its forecast.

Depths are in % of the wall, on the scale of the last run's tool.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from helpers.arrays import Floats, Integers
from helpers.corrosion.model.forecast import LEVEL, Band
from helpers.corrosion.model.spreads import PACE_SPREAD, USUAL_NOISE_PCT, Spread, fit_spreads

TOOL_OFFSET_PCT = 4.0
"""How much deeper or shallower one tool usually reads than the one before."""
TOOL_SHARE = 0.3
"""The next tool is as noisy as the last, and errs by at least this share of a depth."""
FEWEST_MATCHES = 10
NORMAL_REACH = float(ndtri((1 + LEVEL) / 2))
"""Half the width of a 90% interval, in standard deviations."""


@dataclass(frozen=True)
class Tools:
    """For each run used: how much deeper it reads than the last, and one reading's noise."""

    offset_pct: Floats
    noise_pct: Floats


@dataclass(frozen=True)
class Growth:
    """`doubt` is [feature, 2, 2]: the covariance of each depth and pace."""

    depth_pct: Floats
    pace_pct: Floats
    doubt: Floats
    line_pace_pct: float
    tools: Tools

    @property
    def learnt(self) -> bool:
        """Whether pace and noise were measured between runs, and not assumed."""
        return len(self.tools.noise_pct) > 1

    def at(self, years: float) -> Floats:
        return np.clip(self.depth_pct + self.pace_pct * years, 0, 100)

    def true_sd(self, years: float) -> Floats:
        weights = np.array([1, years])
        return np.asarray(np.sqrt(np.maximum(self.doubt @ weights @ weights, 0)))

    def sd(self, years: float) -> Floats:
        """Of what another tool would read: the doubt about the feature, and that tool's errors."""
        misread = np.maximum(self.tools.noise_pct[-1], TOOL_SHARE * self.at(years))
        return np.asarray(np.sqrt(self.true_sd(years) ** 2 + misread**2 + TOOL_OFFSET_PCT**2))

    def band(self, years: float) -> Band:
        expected, reach = self.at(years), NORMAL_REACH * self.sd(years)
        return Band(expected, np.maximum(expected - reach, 0), np.minimum(expected + reach, 100))

    def chance_past(self, depth_pct: Floats | float, years: float) -> Floats:
        return np.asarray(ndtr((self.at(years) - depth_pct) / self.sd(years)))


def estimate(readings: Floats, years: Floats, joint: Integers, corroding_years: float) -> Growth:
    """From readings[feature, run], NaN where unmatched, of the features of the last run.

    `corroding_years` is how long the line has corroded by then. It gives the first guess of pace.
    """
    used = np.isfinite(readings).sum(axis=0) >= FEWEST_MATCHES
    if used.sum() < 2:
        return _from_one_run(readings[:, -1], corroding_years)
    readings, elapsed = readings[:, used], years[used] - years[used][0]
    steps = np.nanmean(np.diff(readings, axis=1), axis=0)
    mean = float(readings[:, -1].mean())
    pace, pace_doubt = _line_pace(steps, np.diff(elapsed), mean / corroding_years)
    means = mean - np.append(np.cumsum(steps[::-1])[::-1], 0)
    joints, own = fit_spreads(readings, joint, corroding_years + elapsed - elapsed[-1], pace)
    state, doubt = _shrink(readings - means, joint, joints, own)
    doubt[:, 1, 1] += pace_doubt
    tools = Tools(means - mean + pace * (elapsed[-1] - elapsed), np.sqrt(joints.noise + own.noise))
    depth = np.clip(mean + state[:, 0], 0, 100)
    return Growth(depth, np.maximum(pace + state[:, 1], 0), doubt, pace, tools)


def _from_one_run(depth_pct: Floats, corroding_years: float) -> Growth:
    """Nothing can be learnt of noise or pace. Each feature goes on as it has on average."""
    pace = depth_pct / corroding_years
    doubt = np.zeros((len(pace), 2, 2))
    doubt[:, 0, 0], doubt[:, 1, 1] = USUAL_NOISE_PCT**2, (1 + PACE_SPREAD**2) * pace**2
    line_pace = float(pace.mean()) if len(pace) else 0.0
    return Growth(
        depth_pct, pace, doubt, line_pace, Tools(np.zeros(1), np.array([USUAL_NOISE_PCT]))
    )


def _line_pace(steps: Floats, gaps: Floats, guess: float) -> tuple[float, float]:
    """The line's pace and its variance. A step between runs is growth plus a change of tool."""
    precision = 1 / (guess**2 + 1e-9) + (gaps**2).sum() / TOOL_OFFSET_PCT**2
    pace = (guess / (guess**2 + 1e-9) + gaps @ steps / TOOL_OFFSET_PCT**2) / precision
    return float(max(pace, guess / 4)), float(1 / precision)


def _shrink(strays: Floats, joint: Integers, joints: Spread, own: Spread) -> tuple[Floats, Floats]:
    """The best linear estimate of each feature's depth and pace about the line's, and its doubt."""
    runs = strays.shape[1]
    codes, pattern = np.unique(np.isfinite(strays) @ 2 ** np.arange(runs), return_inverse=True)
    precisions = np.zeros((len(codes), runs, runs))
    for precision, code in zip(precisions, codes, strict=True):
        seen = np.ix_(*[np.flatnonzero(code >> np.arange(runs) & 1)] * 2)
        precision[seen] = np.linalg.inv(own.of_readings[seen])
    precision, known = precisions[pattern], np.nan_to_num(strays)[:, :, None]

    weight, pull = np.zeros((joint.max() + 1, runs, runs)), np.zeros((joint.max() + 1, runs, 1))
    np.add.at(weight, joint, precision)
    np.add.at(pull, joint, precision @ known)
    shared = joints.of_readings
    damping = np.linalg.inv(np.eye(runs) + weight @ shared)
    evidence = (damping @ pull)[joint]

    of_joint, gain = joints.between, own.between @ precision
    passed_on = of_joint - gain @ shared
    state = passed_on @ evidence + gain @ known
    # What a feature's own readings leave in doubt, less what the rest of its joint settles.
    doubt = own.of_state - gain @ own.between.T + joints.of_state
    doubt += gain @ shared @ gain.mT - of_joint @ gain.mT - gain @ of_joint.T
    doubt -= passed_on @ (damping @ weight)[joint] @ passed_on.mT
    return state[:, :, 0], doubt
