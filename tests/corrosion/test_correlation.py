"""The fit by greatest r, against SciPy and against lines whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import differential_evolution, rosen
from scipy.stats import pearsonr

from helpers.corrosion.exhibits import on_fits
from helpers.corrosion.model import chain, refits
from helpers.corrosion.model.correlation import STARTS, Target, fit_all, pearson
from helpers.corrosion.model.histogram import Bins, Line
from helpers.corrosion.model.least_squares import minimise


def test_r_matches_scipy():
    x, y = np.random.default_rng(0).random((2, 12))
    assert pearson(x, y) == pytest.approx(pearsonr(x, y).statistic)


@pytest.mark.parametrize("observed", [[3, 1], [4, 4, 4]])
def test_r_is_undefined_on_two_bins_or_level_counts(observed):
    assert np.isnan(pearson(np.arange(len(observed), dtype=float), np.array(observed)))


def test_the_search_finds_the_minimum_of_rosenbrocks_valley_from_every_start():
    def residuals(values, _):
        x, y = values.T
        slopes = np.array([[-20 * x, -1 + 0 * x], [10 + 0 * x, 0 * x]]).transpose(2, 0, 1)
        return np.column_stack([10 * (y - x**2), 1 - x]), slopes

    best, cost, _ = minimise(residuals, np.array([[-1.2, 1], [3, -3], [0, 0]]), 1e-14, 200)
    assert best == pytest.approx(np.ones((3, 2)), abs=1e-5)
    assert cost == pytest.approx([rosen(each) for each in best], abs=1e-12)


def test_r_reaches_097_on_all_seven_public_runs_by_equation_6_itself(fits):
    assert len(fits) == 7
    for fit in fits:
        assert ((fit.rates >= 0) & (fit.rates <= 1)).all()
        model = chain.grown(fit.rates, fit.births, int(fit.target.years))[fit.target.fitted]
        assert model == pytest.approx(fit.model)
        assert pearsonr(model, fit.target.observed).statistic >= 0.9999
        assert model.sum() == pytest.approx(fit.target.observed.sum())


@pytest.mark.parametrize("age", [15, 25, 45, 55])
def test_r_reaches_097_at_other_ages_too(cases, age):
    fits = refits.fit_runs([replace(case, ages=np.array([float(age)])) for case in cases])
    assert min(fit.r for fit in fits) >= 0.99


def test_the_tie_break_keeps_the_model_near_the_counts(fits):
    for fit in fits:
        assert fit.model == pytest.approx(fit.target.observed, rel=0.01, abs=2)


@pytest.mark.parametrize("starts", [STARTS[:3], STARTS[3:], (0.01, 0.97), (0.15, 0.5, 0.8)])
def test_other_starting_points_give_the_same_fit(fits, starts):
    for fit, again in zip(fits, fit_all([fit.target for fit in fits], starts), strict=True):
        assert again.r == pytest.approx(fit.r, abs=1e-5)
        assert again.exceeding(10)[10] == pytest.approx(fit.exceeding(10)[10], rel=0.01)


@pytest.mark.parametrize("knots", [1, 2])
@pytest.mark.parametrize("run", [2, 4, 5])
def test_differential_evolution_finds_no_greater_r(fits, run, knots):
    target = replace(fits[run].target, knots=knots, lean=0.3)
    places = np.linspace(0, target.fitted.stop - 1, knots)

    def minus_r(odds):
        rates = chain.rates_of(np.interp(np.arange(25), places, odds))
        model = chain.grown(rates, 1, int(target.years))[target.fitted]
        return -np.nan_to_num(pearson(model, target.observed), nan=-1)

    best = differential_evolution(minus_r, [(-5, 4)] * knots, seed=0, tol=1e-5, polish=False)
    assert fit_all([target])[0].r >= -best.fun - 1e-4


def test_one_true_rate_and_its_births_are_recovered():
    counts = chain.grown(np.append(np.full(24, 0.2), 0), 500, 30).round()
    line = Line("", Bins(4, 12), np.zeros(1), counts[None])
    [fit] = fit_all([Target(line, 0, 30, knots=1)])
    assert (fit.rates[0], fit.births) == pytest.approx((0.2, 500), rel=0.005)
    future = chain.at_least(chain.grown(np.append(np.full(24, 0.2), 0), 500, 40))
    assert fit.exceeding(10)[:14] == pytest.approx(future[:14], rel=0.02)


def test_nothing_changes_is_scored_on_the_later_runs_bins(fits):
    scores = refits.r_by_parameters(fits)["r_nothing_changes"]
    in_2015 = [546, 260, 158, 88, 79, 55, 29, 26, 23, 13, 12, 6, 5, 3, 3, 1, 0]
    in_2022 = [827, 570, 402, 237, 141, 73, 58, 33, 19, 27, 11, 5, 5, 2, 1, 0, 1]
    assert scores.iloc[-1] == pytest.approx(pearsonr(in_2015, in_2022).statistic)
    assert scores.isna().tolist() == [True, False, False, False, True, False, False]


def test_fits_of_equal_r_part_severalfold(cases, fits):
    rivals = on_fits.rival_table(cases[1], refits.rivals(cases[1], fits))
    assert rivals["age"].unique().tolist() == [15, 35, 55]
    assert rivals["r"].min() > 0.999
    nearest = rivals.loc[rivals["tie_break"] == "nearest counts", "deep_at_horizon"]
    assert nearest.is_monotonic_decreasing
    assert nearest.max() > 2 * nearest.min()
