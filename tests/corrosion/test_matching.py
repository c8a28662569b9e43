"""Welds and features from run to run, on lines where the right answer is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

from helpers import corrosion
from helpers.corrosion.model import matching
from helpers.corrosion.model.alignment import alignments
from helpers.corrosion.model.listing import Welds
from tests.oracles.corrosion_listings import Recipe, fitted, listing, rightly_matched

TWO_RUNS = Recipe(years=(2015, 2022))


def welds(seed, odd=0.1, joints=400):
    random = np.random.default_rng(seed)
    lengths = np.where(random.random(joints) < odd, random.uniform(2, 12, joints), 12.1)
    return np.cumsum(lengths + random.normal(0, 0.03, joints)), random


def pairs_right(old, new, old_kept, new_kept):
    """The share of the welds in both runs that are paired rightly, and the wrong pairs."""
    found = alignments(Welds.at(old[old_kept]), Welds.at(new[new_kept]))[0]
    same = np.searchsorted(old, found.earlier_m) == np.searchsorted(new, found.later_m)
    return same.sum() / (old_kept & new_kept).sum(), (~same).sum()


@pytest.mark.parametrize("seed", range(8))
def test_welds_align_despite_drift_another_origin_and_missed_welds(seed):
    true, random = welds(seed)
    new = true * random.uniform(0.99, 1.01) + random.uniform(-5000, 5000)
    new += random.normal(0, 0.03, len(true))
    kept = random.random((2, len(true))) > 0.05
    kept[1, :40] = False
    share, wrong = pairs_right(true, new, *kept)
    assert share > 0.99
    assert wrong == 0


@pytest.mark.parametrize("slip_m", [-1.5, 5, 130])
def test_the_walk_finds_its_place_again_after_the_odometer_slips(slip_m):
    true, _ = welds(1, odd=0.2)
    every = np.ones(len(true), dtype=bool)
    share, wrong = pairs_right(true, true + slip_m * (true > true[200]), every, every)
    assert share > 0.98
    assert wrong <= 1


def test_joints_that_are_all_alike_align_by_their_ends():
    true, every = 12.0 * np.arange(200), np.ones(200, dtype=bool)
    assert pairs_right(true, 1.003 * true + 31, every, every) == (1, 0)


@pytest.mark.parametrize(("share", "renumbered"), [(0.15, 0), (1, 3)])
def test_weld_numbers_are_used_when_they_fit_and_not_when_they_mislead(share, renumbered):
    true, random = welds(2)
    numbers, blank = np.arange(len(true), dtype=float), np.full(len(true), np.nan)
    old, new = random.random((2, len(true))) <= share
    found = alignments(
        Welds(true[old], numbers[old], blank[old]),
        Welds(1.004 * true[new] + 77, numbers[new] + renumbered, blank[new]),
    )
    considered = [each.later_m.tolist() for each in (found[:1] if renumbered else found)]
    assert (1.004 * true[old & new] + 77).tolist() in considered


def test_the_features_settle_an_alignment_that_like_joints_leave_open():
    places = np.sort(np.random.default_rng(0).uniform(30, 1100, 200))
    runs = [
        {"run": 2015, "distance_m": 12.0 * np.arange(1, 99), "feature": "weld"},
        {"run": 2020, "distance_m": 12.0 * np.arange(98) + 50, "feature": "weld"},
        {"run": 2015, "distance_m": places, "feature": "corrosion", "depth_pct": 15},
        {"run": 2020, "distance_m": places + 50, "feature": "corrosion", "depth_pct": 20},
    ]
    features = corrosion.fit(pd.concat(map(pd.DataFrame, runs), ignore_index=True)).features
    assert features["earlier_distance_m"].to_numpy() == pytest.approx(places)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("recipe", [TWO_RUNS, replace(TWO_RUNS, turn_deg=180, odd_joints=0)])
def test_95_percent_of_features_match_rightly(recipe, seed):
    rows = listing(recipe, seed)
    found, true = rightly_matched(rows, fitted(rows))
    assert min(found, true) >= 0.95


def test_a_listing_without_weld_rows_aligns_on_the_distance_from_each_weld():
    rows = listing(replace(TWO_RUNS, missed_welds=0), 0)
    upstream = (
        rows["distance_m"].where(rows["feature"] == "girth weld").groupby(rows["run"]).ffill()
    )
    rows = rows.assign(from_weld_m=rows["distance_m"] - upstream).dropna(subset="id")
    assert min(rightly_matched(rows, fitted(rows))) >= 0.95


def test_depth_plays_no_part_in_matching():
    rows = listing(TWO_RUNS, 0)
    mirrored = rows.assign(depth_pct=100 - rows["depth_pct"])
    matched = [fitted(each).features["earlier_distance_m"] for each in (rows, mirrored)]
    assert matched[0].equals(matched[1])


def test_the_assignment_is_the_best_of_all():
    random = np.random.default_rng(0)
    old, new = (
        matching._Places(random.uniform(0, 9, 90), random.uniform(0, 360, 90)) for _ in "ab"
    )
    along = (new.axial_m[:, None] - old.axial_m) / 0.05
    around = ((new.clock_deg[:, None] - old.clock_deg + 180) % 360 - 180) / 10
    costs = np.minimum(along**2 + around**2, matching.GATE**2)
    partners = matching._assign(old, new, matching.Scatter(0, 0, 0.05, 10))
    ours = np.where(partners >= 0, costs[np.arange(90), partners], matching.GATE**2).sum()
    assert ours == pytest.approx(costs[linear_sum_assignment(costs)].sum(), abs=0.05)


def test_two_different_lines_cannot_be_aligned_and_chance_explains_their_matches():
    recipe = replace(TWO_RUNS, features=6000, odd_joints=0)
    one, other = listing(recipe, 1), listing(recipe, 2)
    lines = fitted(
        pd.concat([one.query("run == 2015"), other.query("run == 2022")], ignore_index=True)
    )
    run = lines.runs.iloc[-1]
    assert run["matched"] == pytest.approx(run["by_chance"], rel=0.3)
    assert "Runs 2015 and 2022 cannot be aligned" in " ".join(lines.warnings)
    assert lines.features["earlier_distance_m"].isna().all()
    assert lines.depth_backtest().empty


def test_without_positions_there_is_no_dig_list():
    lines = corrosion.fit(listing(TWO_RUNS, 0).dropna()[["run", "depth_pct"]])
    with pytest.raises(ValueError, match="distance_m"):
        _ = lines.digs
