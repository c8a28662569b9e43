"""The paper's solver, and whether its standard errors are honest."""

import math
from dataclasses import replace

import numpy as np
import pytest

from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import settled
from helpers.fuel.model.settlement import Design
from tests.oracles import fuel_reference as reference
from tests.oracles.fuel_cases import DESIGN, PAPER, coverage, synthetic_years

USED, MADE = synthetic_years(24, seed=1)


def standard_errors_off(run, place, expected):
    errors = np.array(list(run.errors.values())) / [1, place.nominal_demand, place.nominal_demand]
    return np.abs(reference.shares(run.indicators, place) - expected) / np.maximum(errors, 1e-12)


@pytest.mark.parametrize(
    ("place", "design", "seeds"),
    [(PAPER, DESIGN, 400), (replace(PAPER, storage_loss=0), Design(0.01, 1), 200)],
    ids=["the paper's design", "a stock with a long memory"],
)
def test_95_percent_intervals_cover_the_exact_value_95_percent_of_the_time(place, design, seeds):
    for share in coverage(place, design, 10_000, seeds).values():
        assert share == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / seeds))


def test_correlated_years_widen_the_error_beyond_the_binomial_one():
    run = simulate(PAPER, DESIGN, 1_000_000, seed=0)
    p = run.indicators.deficit_probability
    assert run.errors["deficit_probability"] > 1.3 * math.sqrt(p * (1 - p) / run.years)


def test_with_no_storage_the_simulation_matches_the_closed_form():
    place = replace(PAPER, truncate_at=12)
    expected = reference.without_store(0.05 - 0.0042, math.hypot(0.1135, 0.15))
    run = simulate(place, Design(0.05, 0), 2_000_000, seed=0)
    assert standard_errors_off(run, place, expected).max() < 3.5


@pytest.mark.parametrize(
    "changes",
    [
        {"truncate_at": 0.5},
        {"demand_sd": 0.8, "production_sd": 0},
        {"production_sd_of": "production", "storage_loss": 0},
        {"demand_years": USED},
        {"production_years": MADE},
        {"demand_years": USED, "production_years": MADE},
    ],
    ids=" and ".join,
)
def test_the_two_solvers_agree(changes):
    place, design = replace(PAPER, **changes), Design(0.01, 0.3)
    exact = reference.shares(settled(place, design).indicators, place)
    assert standard_errors_off(simulate(place, design, 1_000_000, 0), place, exact).max() < 3.5


def test_a_seed_repeats_its_run_and_another_does_not():
    first, again, other = (simulate(PAPER, DESIGN, 5000, seed) for seed in (7, 7, 8))
    assert first == again != other


def test_common_random_numbers_order_designs_far_closer_than_the_standard_error():
    designs = [Design(0.05 + 1e-5 * step, 0.6) for step in range(6)]
    deficits = [simulate(PAPER, d, 5000, 1).indicators.expected_deficit for d in designs]
    assert (np.diff(deficits) < 0).all()


def test_a_store_too_slow_to_forget_its_start_is_flagged():
    assert simulate(PAPER, DESIGN, 1000, 1).warmed_up
    assert not simulate(replace(PAPER, storage_loss=0), Design(0.0042, 100), 1000, 1).warmed_up


def test_certain_years_have_no_standard_error():
    run = simulate(replace(PAPER, demand_sd=0, production_sd=0), DESIGN, 1000, 1)
    assert list(run.errors.values()) == [0, 0, 0]
