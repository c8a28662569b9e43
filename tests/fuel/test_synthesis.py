"""The searches, against brute force, closed forms and another optimiser."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from scipy import optimize, stats

from helpers.fuel.model import synthesis
from helpers.fuel.model.laws import Observed
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import on_mesh, settled
from helpers.fuel.model.sensitivity import sensitivities, without_worst_year
from helpers.fuel.model.settlement import Design
from tests.oracles.fuel_cases import DESIGN, PAPER, synthetic_years

USED, MADE = synthetic_years(24, seed=1)
PLACES = {
    "the paper's": PAPER,
    "a linear cost": replace(PAPER, storage_exponent=1),
    "no loss": replace(PAPER, storage_loss=0),
    "a history": replace(PAPER, demand_years=USED, production_years=MADE),
}


def total(place, design):
    return on_mesh(place, design).expected_total


def best_of(place):
    return settled(place, synthesis.optimum(place)).indicators


def test_a_search_of_the_grid_finds_the_printed_optimum_by_both_solvers():
    grid = [step / 100 for step in range(11)], [step / 10 for step in range(11)]
    assert synthesis.on_grid(partial(on_mesh, PAPER), *grid).best == DESIGN
    simulated = synthesis.on_grid(
        lambda design: simulate(PAPER, design, 300_000, 1).indicators, grid[0][3:8], grid[1][4:9]
    )
    assert simulated.best == DESIGN


@pytest.mark.parametrize(("lowest", "expected"), [(0.3, 0.3), (-1, 0), (5, 2)])
def test_golden_section_finds_a_parabolas_lowest_point_within_its_range(lowest, expected):
    found = synthesis.golden_section(lambda x: (x - lowest) ** 2, 2)
    assert found == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("name", PLACES)
def test_descent_and_brent_agree_with_nelder_mead(name):
    place = PLACES[name]
    other = optimize.minimize(
        lambda x: total(place, Design(*np.abs(x))),
        [0.1, 1],
        method="Nelder-Mead",
        options={"xatol": 1e-4, "fatol": 1},
    )
    for found in synthesis.optimum(place), synthesis.coordinate_descent(place)[-1]:
        assert total(place, found) == pytest.approx(other.fun, rel=1e-4)
        assert [found.reserve, found.storage] == pytest.approx(np.abs(other.x), rel=0.03)


def test_the_descent_changes_one_thing_at_a_time_and_never_climbs():
    for before, after in pairwise(synthesis.coordinate_descent(PAPER)):
        assert before.reserve == after.reserve or before.storage == after.storage
        assert total(PAPER, after) <= total(PAPER, before) + 0.1


def test_with_a_useless_store_the_reserve_is_the_newsvendors():
    found = synthesis.optimum(replace(PAPER, storage_loss=1, truncate_at=12))
    reserve = 0.0042 + math.hypot(0.1135, 0.15) * stats.norm.isf(2600 / 9000)
    assert (found.reserve, found.storage) == (round(reserve, 4), 0)


def test_with_certain_years_the_optimum_just_meets_the_demand():
    found = best_of(replace(PAPER, demand_sd=0, production_sd=0))
    assert (found.design, found.deficit_probability) == (Design(0.0042, 0), 0)


def test_a_free_deficit_is_worth_no_reserve_and_no_store():
    assert synthesis.optimum(replace(PAPER, deficit_price=0)) == Design(0, 0)


@pytest.mark.parametrize(("name", "cap"), [("the paper's", 0.05), ("a history", 0.01)])
def test_no_design_of_a_fine_grid_meets_the_cap_for_less(name, cap):
    place = PLACES[name]
    capped = synthesis.cheapest_under_cap(place, cap, best_of(place))
    grid = synthesis.on_grid(
        partial(on_mesh, place, level=1),
        (capped.reserve * np.linspace(0.8, 1.2, 20)).tolist(),
        (capped.storage * np.linspace(0.6, 1.4, 12)).tolist(),
    )
    assert 0.98 * cap < capped.deficit_probability <= cap
    assert capped.expected_total <= grid.totals[grid.probabilities <= cap].min() * 1.002


def test_a_cap_that_the_optimum_meets_changes_nothing():
    assert synthesis.cheapest_under_cap(PAPER, 0.2, best_of(PAPER)) == best_of(PAPER)


def test_a_cap_out_of_reach_gives_no_design():
    place = replace(PAPER, demand_sd=1, production_sd=1, storage_loss=1)
    assert synthesis.cheapest_under_cap(place, 1e-9, best_of(place)) is None


def test_each_input_moves_the_optimum_the_way_that_economics_says():
    shifts = sensitivities(PAPER, synthesis.optimum(PAPER))

    def steps(name, result):
        return np.diff([getattr(s.best, result) for s in shifts if s.name == name])

    assert [s.value for s in shifts if s.name == "demand_sd"] == [0.05, 0.1, 0.15, 0.2]
    for name in {shift.name for shift in shifts}:
        assert (steps(name, "expected_total") > 0).all()
    assert (steps("demand_sd", "storage") > 0).all() and (steps("demand_sd", "reserve") > 0).all()
    assert steps("reserve_price", "reserve") < 0 < steps("deficit_price", "reserve")
    assert steps("storage_price", "storage") < 0 and steps("storage_loss", "storage") < 0
    first, changed = shifts[0], replace(PAPER, demand_sd=0.05)
    kept = total(changed, synthesis.optimum(PAPER))
    assert first.regret == pytest.approx(kept / best_of(changed).expected_total - 1, abs=1e-4)


def test_the_worst_year_is_that_of_the_lowest_balance_and_not_of_the_highest_demand():
    place = replace(
        PAPER, demand_years=Observed((9, 12, 10)), production_years=Observed((6, 14, 9))
    )
    rest = without_worst_year(place)
    assert (rest.demand_years.values, rest.production_years.values) == ((12, 10), (14, 9))
