"""The exact solver, against closed forms and solvers that share none of its code."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from helpers.fuel.model import year
from helpers.fuel.model.laws import Observed, truncated_normal
from helpers.fuel.model.reliability import NEGLIGIBLE, on_mesh, settled
from helpers.fuel.model.settlement import Design
from helpers.fuel.model.wide_stock import WIDE
from tests.oracles import fuel_cases as accuracy
from tests.oracles import fuel_reference as reference
from tests.oracles.fuel_cases import DESIGN, PAPER, synthetic_years

UNCUT = replace(PAPER, demand_shift=0, truncate_at=12)
CERTAIN = replace(UNCUT, demand_sd=0, production_sd=0)


def means(place, reserve, storage):
    return reference.shares(settled(place, Design(reserve, storage)).indicators, place)


def test_three_years_follow_equations_10_to_13_by_hand():
    stocks, balances = np.array([0.2, 0.2, 0.5]), np.array([0.1, -0.3, 0.4])
    assert year.deficit(stocks, balances) == pytest.approx([0, 0.1, 0])
    assert year.next_stock(stocks, balances, storage=0.6, loss=0.1) == pytest.approx([0.27, 0, 0.6])


def test_a_normal_law_is_renormalised_and_never_goes_below_zero():
    law, expected = truncated_normal(1, 0.5, 3), stats.truncnorm(-2, 3, 1, 0.5)
    points, levels = np.array([-0.1, 0.1, 1, 2.4, 2.6]), np.array([0, 0.3, 1])
    assert law.mean == pytest.approx(expected.mean())
    assert law.density(points) == pytest.approx(expected.pdf(points))
    assert law.quantile(levels) == pytest.approx(expected.ppf(levels), abs=1e-9)


@pytest.mark.parametrize(
    ("reserve", "damage", "total", "probability", "stock"),
    [
        (0.03, 1.0030, 1.7453, 0.1416, 1779.1),
        (0.04, 0.7921, 1.6995, 0.1152, 1946.3),
        (0.05, 0.6153, 1.6878, 0.0923, 2112.7),
        (0.06, 0.4702, 1.7078, 0.0727, 2275.3),
        (0.07, 0.3537, 1.7564, 0.0564, 2431.4),
        (0.08, 0.2620, 1.8298, 0.0430, 2578.7),
    ],
)
def test_a_cut_at_8_sd_gives_a_separate_solution_for_uncut_normals(
    reserve, damage, total, probability, stock
):
    found = settled(replace(PAPER, truncate_at=8), Design(reserve, 0.6)).indicators
    assert found.expected_damage / 1e6 == pytest.approx(damage, abs=1e-4)
    assert found.expected_total / 1e6 == pytest.approx(total, abs=1e-4)
    assert found.deficit_probability == pytest.approx(probability, abs=1e-4)
    assert found.expected_stock == pytest.approx(stock, abs=0.1)


def test_closed_forms_hold_from_no_store_to_one_of_a_billion_sd():
    assert max(accuracy.error_of(case, NEGLIGIBLE) for case in accuracy.closed_forms()) < 2e-4


@pytest.mark.parametrize(
    ("family", "count"),
    [(accuracy.normal_laws, 60), (accuracy.one_column, 12), (accuracy.both_columns, 6)],
)
def test_random_settlements_agree_with_another_solver(family, count):
    assert max(map(accuracy.error_of, family(count))) < 5e-4


@pytest.mark.parametrize("loss", [0, 0.1])
@pytest.mark.parametrize("sds", [(0, 0.15), (0.11, 0), (1e-7, 0.15), (1, 1)])
@pytest.mark.parametrize("reserve", [-0.05, 0.05])
def test_the_edges_agree_with_the_lattice(loss, sds, reserve):
    place = replace(PAPER, storage_loss=loss, demand_sd=sds[0], production_sd=sds[1])
    expected = reference.by_lattice(place, Design(reserve, 0.6), steps=200)
    assert means(place, reserve, 0.6) == pytest.approx(expected, rel=2e-4)


def test_a_store_that_never_fills_is_as_good_as_any_larger_one():
    expected = reference.by_lattice(PAPER, Design(0.05, 4))
    assert means(PAPER, 0.05, 100) == pytest.approx(expected, rel=1e-5)


def test_a_store_that_loses_everything_is_no_store():
    place = replace(UNCUT, storage_loss=1)
    expected = reference.without_store(0.05, math.hypot(0.1135, 0.15))
    assert means(place, 0.05, 0.6) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("sd", [0, 1e-12, 1e-8, 1e-5, 1e-3])
@pytest.mark.parametrize(
    ("reserve", "storage", "loss", "expected"),
    [
        (0.05, 0.6, 0.1, [0, 0, 0.05 * 0.9 / 0.1]),
        (0.05, 100, 0.1, [0, 0, 0.05 * 0.9 / 0.1]),
        (0.05, 0.3, 0.1, [0, 0, 0.3]),
        (0.05, 100, 0, [0, 0, 100]),
        (0.05, 0, 0.1, [0, 0, 0]),
        (-0.05, 0.6, 0.1, [1, 0.05, 0]),
    ],
)
def test_as_the_sd_vanishes_the_stock_settles_where_the_loss_takes_the_surplus(
    sd, reserve, storage, loss, expected
):
    place = replace(CERTAIN, demand_sd=sd, production_sd=sd, storage_loss=loss)
    assert means(place, reserve, storage) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("drift", "loss"), [(2, 0), (-5, 0), (0, 3), (10, 20)])
def test_the_mesh_and_the_diffusion_agree_where_one_hands_over_to_the_other(drift, loss):
    place = replace(CERTAIN, production_sd=1e-4, storage_loss=loss * 1e-12, truncate_at=2)
    handover = WIDE * 1e-4 * stats.truncnorm(-2, 2).std()
    below, above = (means(place, drift * 1e-10, handover * k) for k in (1 - 1e-6, 1 + 1e-6))
    assert above == pytest.approx(below, rel=2e-4)


def test_production_that_just_equals_a_certain_demand_meets_it():
    assert means(replace(CERTAIN, demand_shift=0.1 + 0.2), 0.3, 0.6).tolist() == [0, 0, 0]


def test_with_no_production_the_whole_demand_is_short():
    assert means(replace(UNCUT, production_sd=0), -1, 0.6) == pytest.approx([1, 1, 0])


def test_two_kinds_of_year_make_a_fair_walk_on_four_stocks():
    # The stock is 0, 0.1, 0.2 or 0.3 with equal chance, and only a bad year from 0 falls short.
    place = replace(CERTAIN, demand_years=Observed((90, 110)), storage_loss=0)
    assert means(place, 0, 0.3) == pytest.approx([1 / 8, 0.1 / 8, 0.15])


def test_a_years_demand_and_production_stay_together():
    years = Observed((50, 80, 100, 120, 150))
    place = replace(PAPER, demand_years=years, production_years=years)
    assert means(place, 0, 0).tolist() == [0, 0, 0]


def test_a_history_beside_a_tiny_sd_is_that_history_beside_a_constant():
    place = replace(CERTAIN, demand_years=synthetic_years(10, seed=3)[0])
    low, high = reference.bounds(place, Design(0.01, 0.3), steps=100_000)
    found = means(replace(place, production_sd=1e-6), 0.01, 0.3)
    assert (found > low * 0.999).all() and (found < high * 1.001).all()


def test_the_stated_error_is_no_smaller_than_the_true_one():
    exact, expected = settled(PAPER, DESIGN), reference.by_lattice(PAPER, DESIGN)
    error = np.abs(reference.shares(exact.indicators, PAPER) / expected - 1).max()
    assert error < exact.error < 1e-4


def test_the_sd_of_production_can_follow_its_mean():
    place = replace(UNCUT, production_sd_of="production")
    expected = reference.without_store(0.4, math.hypot(0.1135, 0.15 * 1.4))
    assert means(place, 0.4, 0) == pytest.approx(expected, rel=1e-6)


def test_money_follows_equations_9_and_s1():
    found = settled(PAPER, Design(0.1, 1.2)).indicators
    assert found.expected_cost == pytest.approx(6350 * (2600 * 0.1 + 64.82 * 0.6 * 4))
    assert found.expected_total == pytest.approx(
        found.expected_cost + 9000 * found.expected_deficit
    )
    assert found.expected_resources == pytest.approx(6350 * 1.1 + found.expected_stock)


@pytest.mark.parametrize(("reserve", "storage"), [(-1.1, 0), (0, -0.1), (math.nan, 0)])
def test_an_impossible_design_is_refused(reserve, storage):
    with pytest.raises(ValueError, match="negative"):
        Design(reserve, storage)


settlements = st.builds(
    lambda **changes: replace(PAPER, **changes),
    demand_sd=st.floats(0, 0.2),
    production_sd=st.floats(0.01, 0.2),
    storage_loss=st.floats(0, 1),
    truncate_at=st.floats(0.1, 4),
)
reserves, storages = st.floats(-0.2, 0.3), st.floats(0, 3)


@given(settlements, reserves, storages, st.floats(0, 0.1), st.floats(0, 1))
def test_more_reserve_and_storage_never_bring_more_deficit_or_less_stock(place, g, z, more, room):
    gains = (means(place, g + more, z + room) - means(place, g, z)) * [-1, -1, 1]
    assert (gains >= -1e-5).all()


@given(settlements, reserves, storages)
def test_the_store_makes_no_fuel_and_holds_no_more_than_its_size(place, reserve, storage):
    probability, deficit, stock = means(place, reserve, storage)
    lost = stock * place.storage_loss
    assert 0 <= probability <= 1
    assert 0 <= stock <= storage + 1e-12
    assert deficit >= place.demand_shift - reserve + lost - 1e-6


@given(settlements, reserves, storages)
def test_the_mesh_that_steers_a_search_gives_the_total_to_a_thousandth(place, reserve, storage):
    design = Design(abs(reserve), storage)
    total = settled(place, design).indicators.expected_total
    assert on_mesh(place, design).expected_total == pytest.approx(total, rel=1e-3, abs=1e-3)
