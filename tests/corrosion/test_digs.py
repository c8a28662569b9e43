"""Failure pressure, the forecast of each feature, and the dig list."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from helpers import corrosion
from helpers.corrosion.exhibits import on_digs
from helpers.corrosion.model import depth_scores, growth
from helpers.corrosion.model.burst import Strength
from helpers.corrosion.model.spreads import Spread
from helpers.errors import InputError
from tests.oracles.corrosion_listings import Recipe, fitted, listing, next_run

PSI = 0.006894757
PIPE = {"diameter_mm": 610, "wall_mm": 8, "smys_mpa": 359, "pressure_mpa": 6.5}


def test_modified_b31g_gives_a_value_worked_by_hand():
    # 30 in by 0.438 in, X52, 0.1 in deep and 7.5 in long: z = 4.2808, M = 1.9038.
    found = corrosion.burst_mpa(100 * 0.1 / 0.438, 7.5 * 25.4, 762, 0.438 * 25.4, 52_000 * PSI)
    assert found / PSI == pytest.approx(1624.68, abs=0.05)


def test_a_sound_pipe_fails_by_barlows_formula_and_an_endless_groove_by_its_ligament():
    barlow = 2 * 8 / 610 * (359 + 68.95)
    assert corrosion.burst_mpa(0, 500, 610, 8, 359) == pytest.approx(barlow)
    assert corrosion.burst_mpa(60, 0, 610, 8, 359) == pytest.approx(barlow)
    assert corrosion.burst_mpa(60, 1e7, 610, 8, 359) == pytest.approx(barlow * (1 - 0.85 * 0.6))
    with pytest.raises(InputError, match="wall_mm"):
        corrosion.burst_mpa(60, 100, 610, 0, 359)


@given(st.floats(1, 100), st.floats(20, 5000))
def test_the_limiting_depth_undoes_the_failure_pressure(depth, length):
    strength = Strength.of(*np.array([610, 8, 359, length]))
    assert strength.depth_pct_at(strength.burst_mpa(np.array(depth))) == pytest.approx(depth)


def test_shrinking_equals_conditioning_one_large_normal_law():
    random, spans = np.random.default_rng(0), np.array([[20.0, 25, 32], [0, 5, 12]])
    joints = Spread(4, np.array([0.01, 0.05]), np.array([1, 0.5, 2]), spans)
    own = Spread(9, np.array([0.03, 0.1]), np.array([6, 4, 8]), spans)
    joint, strays = np.array([0, 0, 0, 1, 1, 2]), random.normal(0, 6, (6, 3))
    strays[[1, 3, 3], [0, 0, 1]] = np.nan
    same, each, seen = joint[:, None] == joint, np.eye(6), np.isfinite(strays).ravel()
    readings = (np.kron(same, joints.of_readings) + np.kron(each, own.of_readings))[seen][:, seen]
    between = (np.kron(same, joints.between) + np.kron(each, own.between))[:, seen]
    gain = between @ np.linalg.inv(readings)
    left = np.kron(same, joints.of_state) + np.kron(each, own.of_state) - gain @ between.T
    state, doubt = growth._shrink(strays, joint, joints, own)
    assert state.ravel() == pytest.approx(gain @ strays.ravel()[seen])
    assert doubt == pytest.approx(left.reshape(6, 2, 6, 2)[range(6), :, range(6)])


@pytest.mark.parametrize("noise", [2, 6])
def test_the_noise_and_a_tool_that_reads_deep_are_found(noise):
    random, years = np.random.default_rng(noise), np.array([0.0, 6, 12])
    true = random.uniform(20, 40, (4000, 1)) + random.gamma(4, 0.2, (4000, 1)) * years
    readings = true + np.array([0, 5, 0]) + random.normal(0, noise, true.shape)
    found = growth.estimate(readings, years, np.arange(4000) // 4, 40)
    assert found.tools.noise_pct == pytest.approx([noise] * 3, rel=0.25)
    assert found.tools.offset_pct == pytest.approx([0, 5, 0], abs=0.6)
    assert np.std(found.depth_pct - true[:, -1]) < np.std(readings[:, -1] - true[:, -1])


@pytest.mark.parametrize("recipe", [Recipe(), Recipe(noise=7, offset=4, pace=1.4)])
def test_the_interval_covers_the_next_run_and_beats_no_change(recipe):
    short = replace(recipe, joints=120, features=600)
    scored = pd.concat(next_run(listing(short, seed)) for seed in range(20))
    assert scored["next"].between(scored["forecast_low"], scored["forecast_high"]).mean() >= 0.85
    errors = scored[["forecast_pct", "depth_pct"]].sub(scored["next"], axis=0).abs().mean()
    assert errors["forecast_pct"] < 0.9 * errors["depth_pct"]


def test_the_backtest_scores_what_a_user_would_have_had_before_that_run():
    rows = listing(Recipe(), 0)
    before = fitted(rows[rows["run"] < 2023], horizon=7).features
    after = fitted(rows)
    pairs = before.query("depth_pct >= 12").merge(
        after.features, left_on="distance_m", right_on="earlier_distance_m", suffixes=("", "_next")
    )
    scores = after.depth_backtest().query("run == 2023").set_index("method")["mean_error_pct"]
    for method, guess in {
        "this forecast": pairs["forecast_pct"],
        "nothing changes": pairs["depth_pct"],
        "constant rate": pairs["depth_pct"] + 7,
    }.items():
        assert scores[method] == pytest.approx(
            (guess - pairs["depth_pct_next"]).abs().mean(), rel=0.01
        )


def test_crps_is_the_integral_that_defines_it():
    x = np.linspace(-60, 60, 240_001)
    integral = np.trapezoid((norm.cdf(x, 0, 4) - (x >= 3)) ** 2, x)
    assert depth_scores.crps(np.array(3), np.array(4)) == pytest.approx(integral, rel=1e-3)


def test_a_line_that_stopped_corroding_is_told_that_we_lost_and_counts_no_change():
    rows = listing(Recipe(offset=0), 0)
    again = rows[rows["run"] == 2016].assign(run=2023)
    lines = fitted(pd.concat([rows[rows["run"] < 2023], again], ignore_index=True))
    assert "lost its backtest: assuming no change" in " ".join(lines.warnings)
    chosen = lines.counts().query("chosen")
    assert set(chosen["method"]) == {"nothing changes"}
    assert chosen["expected"].tolist() == [(again["depth_pct"] >= d).sum() for d in (20, 40)]


@pytest.fixture
def one_run():
    """Thirty years of corrosion by 2020, so each feature gains a thirtieth of its depth a year."""
    features = {
        5: (85, 10),
        17: (58, 1500),
        29: (66, 10),
        41: (36, 1500),
        53: (30, 10),
        54: (14, 9),
    }
    rows = [(12.0 * n, "weld", None, None) for n in range(6)]
    rows += [(at, "corrosion", *size) for at, size in features.items()]
    return pd.DataFrame(rows, columns=["distance_m", "feature", "depth_pct", "length_mm"]).assign(
        run=2020
    )


def test_each_joint_is_due_when_stepping_through_the_years_says(one_run):
    digs = corrosion.fit(one_run, age=35, **PIPE).digs
    assert list(digs.columns[:5]) == ["rank", "from_m", "to_m", "due_year", "reason"]
    assert (digs["to_m"] - digs["from_m"] == 12).all()
    for dig in digs.itertuples():
        feature = one_run[one_run["distance_m"] == dig.worst_at_m].iloc[0]
        waits = [
            wait
            for wait in np.arange(0, 10, 0.01)
            if (depth := min(feature["depth_pct"] * (1 + wait / 30), 100)) >= 80
            or corrosion.burst_mpa(depth, feature["length_mm"], 610, 8, 359) <= 1.1 * 6.5
        ]
        assert pd.isna(dig.due_year) if not waits else dig.due_year == 2020 + int(waits[0])
    assert digs["from_m"].tolist() == [12, 0, 24, 36, 48]
    assert digs["due_now"].tolist() == [True, True, False, False, False]
    assert (digs["earliest_year"] <= digs["due_year"]).all()


def test_the_limits_are_parameters(one_run):
    digs = corrosion.fit(one_run, age=35, **PIPE, dig_depth_pct=60, dig_pressure_ratio=1.3).digs
    assert sorted(digs.query("due_now")["from_m"]) == [0, 12, 24, 36]


def test_without_the_pipe_the_answer_says_that_it_goes_by_depth(one_run):
    lines = corrosion.fit(one_run.query("depth_pct != 85"), age=35, wall_mm=8)
    assert on_digs.dig_answer(lines).startswith("Going by depth alone, no joint")
    assert "Give diameter_mm, smys_mpa and pressure_mpa" in lines.warnings[0]


def test_a_repaired_feature_is_not_dug_but_is_pointed_out(one_run):
    lines = corrosion.fit(one_run.assign(repaired=one_run["depth_pct"] == 85), age=35, **PIPE)
    assert 0 not in lines.digs["from_m"].tolist()
    assert "leaves out 1 repaired feature that would be due now" in " ".join(lines.warnings)


def test_a_last_run_with_all_repaired_has_an_empty_list(one_run):
    later = one_run.assign(run=2025, repaired="yes")
    lines = corrosion.fit(pd.concat([one_run, later], ignore_index=True), age=35, **PIPE)
    assert lines.digs.empty
    assert on_digs.dig_answer(lines).startswith("No joint of pipe was due")
    assert len(lines.plot().axes) == 1


def test_the_figure_marks_each_joint_that_is_due(one_run):
    strokes, _, later, now = corrosion.fit(one_run, age=35, **PIPE).plot().axes[0].lines
    assert now.get_xdata().tolist() == [0.017, 0.005]
    assert later.get_xdata().tolist() == [0.029, 0.041]
    assert np.nanmin(strokes.get_ydata()) == corrosion.burst_mpa(58, 1500, 610, 8, 359) / 6.5


def test_every_feature_lies_in_its_joint_with_or_without_welds():
    rows = listing(replace(Recipe(), years=(2020,)), 3)
    for given_rows in (rows, rows.dropna(subset="id"), rows.iloc[40:-40]):
        survey = fitted(given_rows).survey
        joints, places = survey.joints, survey.live.distance_m
        assert (joints.from_m[joints.of_feature] <= places).all()
        assert (places <= joints.to_m[joints.of_feature]).all()
        assert (joints.to_m[:-1] <= joints.from_m[1:] + 1e-9).all()
