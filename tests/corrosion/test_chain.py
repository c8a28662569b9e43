"""The chain and the established method, against algebra and the paper's own numbers."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import binom

from helpers.corrosion.model import calibration, chain
from helpers.corrosion.model.exponential import Law, Trend
from helpers.corrosion.model.histogram import Bins, Line, spread

PRINTED_RATES = [1, 1, 0.14, 0.24, 0.25] + [0.6] * 10 + [1] * 3

RATES = st.lists(st.floats(0, 1), min_size=1, max_size=24).map(lambda k: np.array([*k, 0.0]))
BIRTHS = st.floats(0, 1e4)
STEPS = st.integers(0, 80)


@given(RATES, BIRTHS, STEPS)
def test_the_chain_conserves_defects(rates, births, steps):
    counts = chain.project(np.arange(len(rates), dtype=float), rates, births, steps)
    assert counts.sum() == pytest.approx(sum(range(len(rates))) + births * steps)
    assert (counts >= 0).all()


@given(RATES, BIRTHS, STEPS)
def test_the_chain_matches_a_matrix_power(rates, births, steps):
    # One more state, always 1, feeds the births into the first bin.
    matrix = np.diag([1, *(1 - rates)]) + np.diag([births, *rates[:-1]], -1)
    start = np.arange(len(rates), dtype=float)
    expected = (np.linalg.matrix_power(matrix, steps) @ [1, *start])[1:]
    assert chain.project(start, rates, births, steps) == pytest.approx(expected, abs=1e-7)


@given(RATES, BIRTHS, STEPS)
def test_no_count_of_deeper_defects_ever_falls(rates, births, steps):
    before, after = (chain.at_least(chain.grown(rates, births, n)) for n in (steps, steps + 1))
    assert (after >= before - 1e-7).all()


def test_one_rate_for_all_bins_gives_a_sum_of_binomial_laws():
    expected = 7 * sum(binom.pmf(np.arange(25), age, 0.3) for age in range(20))
    assert chain.grown(np.append(np.full(24, 0.3), 0), 7, 20) == pytest.approx(expected)


@given(st.integers(0, 2**32), st.floats(1, 40), st.floats(0, 12))
def test_histograms_interpolate_between_whole_years(seed, years, later):
    rates = chain.rates_of(np.random.default_rng(seed).normal(size=(1, 8)))
    for start, gap in [(years, round(later)), (round(years), later)]:
        counts, _ = chain.histograms(rates, np.array([float(start)]), np.array([0.0, gap]))
        whole, part = divmod(start + gap, 1)
        before, after = (chain.grown(rates[0], 1, int(whole) + more) for more in (0, 1))
        assert counts[0, 1] == pytest.approx(before + part * (after - before), abs=1e-9)


def test_slopes_match_finite_differences():
    odds = np.random.default_rng(0).normal(size=(2, 7))
    steps, later = np.array([9.0, 14.3]), np.array([0, 4.6])
    _, slopes = chain.histograms(chain.rates_of(odds), steps, later)
    for rate, nudge in enumerate(1e-6 * np.eye(7)):
        up, down = (
            chain.histograms(chain.rates_of(odds + s * nudge), steps, later)[0] for s in (1, -1)
        )
        assert slopes[:, :, rate] == pytest.approx((up - down) / 2e-6, abs=1e-7)


def test_rates_are_logistic_and_the_last_bin_absorbs():
    assert chain.rates_of(np.array([-1.0, 2.0, 5.0])) == pytest.approx([*expit([-1, 2]), 0])


@pytest.mark.parametrize(("coating", "onset"), [("film", 6), ("bitumen", 10)])
def test_the_year_of_onset_is_the_first_year_of_births(coating, onset):
    assert chain.years_of_births(onset, coating) == 1


def test_101_is_the_only_count_that_gives_the_printed_n():
    fitting = [m for m in range(1, 413) if abs(413 * (413 / m) ** (0.25 / 0.15) - 4318) <= 1]
    assert fitting == [calibration.deep_pipes(413, 4318)] == [101]
    assert Law.through(413, 101).scale == pytest.approx(0.106, abs=0.001)


@given(st.integers(1, 10_000), st.integers(1, 10_000))
def test_the_exponential_law_passes_through_both_counts(few, more):
    law = Law.through(few + more, few)
    assert [law.above(0.25), law.above(0.4)] == pytest.approx([few + more, few])


def test_a_trend_from_two_runs_is_linear_in_gamma_and_n():
    trend = Trend.between(Law(0.08, 3000), Law(0.1, 4000), years=5)
    assert trend.after(10).above(0.6) == pytest.approx(6000 * math.exp(-0.6 / 0.14))


def test_a_falling_trend_ends_at_no_pipes():
    assert Trend.between(Law(0.1, 4000), Law(0.1, 1000), years=2).after(5).above(0.3) == 0


def test_bins_from_0_give_both_printed_counts_with_a_rate_that_prints_as_014():
    section = calibration.section(2202, PRINTED_RATES, 4404, 14812)
    k = section.printed_rates[3]
    assert (section.width_pct, section.years, round(k, 2)) == (4, 14, 0.14)
    assert section.with_printed_digits().printed_rates == (1, *PRINTED_RATES)
    # Three bins hold a year's births each. Eleven batches have entered the fourth.
    assert section.counts()[:4] == pytest.approx([2202] * 3 + [2202 * (1 - (1 - k) ** 11) / k])
    assert section.between(12, 16) == pytest.approx(14812 - 2202, abs=0.1)


def test_a_count_out_of_reach_leaves_the_rate_within_its_rounding():
    section = calibration.section(2202, PRINTED_RATES, 4404, 30_000)
    assert section.printed_rates[3] == pytest.approx(0.135)


def test_bins_from_1_give_the_printed_4404_and_no_age_gives_14812():
    section = calibration.section_from_one(2202, PRINTED_RATES, 4404, 14812)
    assert (section.width_pct, section.years, section.between(0, 8)) == (4, 10, 4404)
    # A batch reaches the third bin two years after its birth, and then leaves it at 0.14 a year.
    third = [0.86**n for n in range(8)]
    fourth = [0.14 * (0.86**n - 0.76**n) / 0.1 for n in range(8)]
    assert section.between(8, 16) == pytest.approx(2202 * sum(third + fourth))
    assert section.rounded_otherwise(0.005).between(8, 16) > 14812 + 100


def test_a_depth_on_an_edge_belongs_to_the_deeper_bin_and_100_to_the_last():
    depths = np.array([0, 11.99, 12, 100 * 1.2 / 6, 100 * 2.32 / 5.8, 100])
    assert Bins(4, 12).holding(depths).tolist() == [0, 2, 3, 5, 10, 24]


@given(st.floats(1, 25), st.integers(1, 3))
def test_wider_bins_keep_every_defect(width, factor):
    bins = Bins(round(width, 2), 12)
    wide = Line("", bins, np.zeros(1), np.ones((1, len(bins)))).coarsened(factor)
    assert wide.counts.shape == (1, len(wide.bins))
    assert wide.counts.sum() == len(bins)
    assert wide.bins.edges[[0, -1]].tolist() == [0, 100]


def test_wide_bands_of_an_exponential_law_are_shared_out_close_to_it():
    def between(edges):
        return -np.diff(1e5 * np.exp(-(np.maximum(edges, 10) - 10) / 9))

    bands, bins = np.array([10.0, 15, 25, 35, 50, 100]), Bins(4, 12)
    counts = between(bands).round()
    shared = spread(bands[:-1], bands[1:], counts, bins)
    assert shared.sum() == counts.sum()
    assert shared[3:12] == pytest.approx(between(bins.edges)[3:12], rel=0.15)
