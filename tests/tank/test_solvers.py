"""The judge against the paper's formulas, and the three solvers against it and one another."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from helpers.errors import InputError
from helpers.tank.model import exact, greedy, program, states
from helpers.tank.model.assessment import priced
from helpers.tank.model.comparison import compare
from helpers.tank.model.design import ELEMENTS
from helpers.tank.model.problem import ACTIONS, REACH, Problem
from helpers.tank.model.reliability import risks
from tests.oracles import tank_plain
from tests.tank.cases import LEVELS, RVS, WORN, feasible_schedules, schedule, short_problems, worn

RULES = ("none", "rd_08_95", "api_653")


def cost(problem, solve):
    found = priced(problem, solve(problem))
    assert found.feasible
    return found.total_cost


def risk_through_time(found, points=200):
    """1 − P at many moments of each year, with no use of the problem's arrays."""
    tank, planned = found.problem.tank, dict(found.inspections)
    repaired, years = dict.fromkeys(ELEMENTS, 0), []
    for year in range(tank.service_life):
        for action in (dict(tank.history).get(year, "none"), planned.get(year, "none")):
            repaired |= dict.fromkeys(REACH[action], year)
        years.append([repaired[element] for element in ELEMENTS])
    ages = np.arange(tank.service_life)[:, None] + np.linspace(0, 1, points + 1)
    return risks(tank, ages, np.transpose(years)[..., None]).max(axis=0)[tank.start_age :]


def test_inspections_cost_the_papers_share_of_the_design_cost_discounted():
    # The bottom costs 13.491 t × $900, and has lost 0.005 mm × 20 of its 5 mm.
    problem = Problem.of(worn(start_age=8), 0.5)
    found = priced(problem, schedule(problem, bottom=[20]))
    assert found.spending[12] == pytest.approx(13.491 * 900 * 0.02, rel=1e-4)
    assert found.inspection_cost == pytest.approx(found.spending[12] / 1.03**12)


def test_an_action_costs_the_sum_of_the_elements_that_it_reaches():
    # A millimetre of any plate weighs 7.85 kg a square metre, so the thickness cancels.
    ring, disc = np.pi * 20.92 * 1.49, np.pi * 10.46**2
    dollars = 900 * 7.85e-3 * 0.005 * 10
    partial = dollars * (4.8 * ring * 0.2 + 5 * ring * 0.4 + disc * 0.4)
    bottom, junction = dollars * disc, dollars * 0.2 * ring
    expected = [0, partial, bottom, partial + bottom, partial + bottom + junction]
    assert Problem.of(WORN, 0).prices[10] == pytest.approx(expected)
    quoted = Problem.of(worn(fixed_prices=(100, 200, 300, 400)), 0)
    assert quoted.prices[10] - expected == pytest.approx([0, 100, 200, 300, 400])


@pytest.mark.parametrize(
    "tank", [WORN, worn(start_age=20, inspections=((9, "full"), (17, "partial")))]
)
def test_every_schedule_keeps_its_level_at_every_moment_and_its_loss_is_the_integral(tank):
    for outcome in compare(tank, LEVELS):
        for found in (outcome.greedy, outcome.exact):
            risk = risk_through_time(found)
            assert 1 - risk.max() == pytest.approx(found.min_reliability, abs=1e-12)
            assert found.min_reliability >= outcome.required
            integral = tank.design_cost * np.trapezoid(risk, dx=1 / 200).sum()
            assert found.expected_loss == pytest.approx(integral, rel=0.005)


@pytest.mark.parametrize(
    ("budget", "overspent"), [("none", []), ("fund", [11]), ("yearly", [10, 11])]
)
def test_the_three_readings_of_the_cap(budget, overspent):
    # The allowance is $17.45 a year. The bottom costs $121 at 10 and $134 at 11, of $209 saved.
    problem = Problem.of(worn(budget=budget, depreciation_rate=0.0003, service_life=12), 0.5)
    assert priced(problem, schedule(problem, bottom=[10, 11])).overspent_steps == overspent


def test_past_inspections_have_drawn_on_the_fund_but_leave_no_debt():
    past = {"start_age": 20, "inspections": ((10, "bottom"),)}
    assert Problem.of(worn(**past), 0).fund[0] == pytest.approx(21 * 2908.5 - 121.4, abs=1)
    assert Problem.of(worn(depreciation_rate=1e-5, **past), 0).fund[0] == pytest.approx(
        0.5817, 1e-3
    )


@given(short_problems())
def test_exact_equals_brute_force(problem):
    costs = [found.total_cost for found in feasible_schedules(problem)]
    if costs:
        assert cost(problem, exact.solve) == pytest.approx(min(costs), rel=1e-9, abs=1e-9)
    else:
        assert exact.solve(problem) is None


@given(short_problems(longest=12, rules=RULES))
def test_the_integer_program_equals_exact_on_short_horizons(problem):
    if exact.solve(problem):
        assert cost(problem, program.solve) == pytest.approx(cost(problem, exact.solve), abs=0.01)
    else:
        assert program.solve(problem) is None


@pytest.mark.parametrize("tank", [RVS, WORN, worn(start_age=20, last_overhaul=16)])
def test_exact_equals_a_plain_dynamic_program_over_every_state(tank):
    problem = Problem.of(replace(tank, budget="none"), 0.99)
    assert cost(problem, exact.solve) == pytest.approx(tank_plain.least_cost(problem), rel=1e-9)


def test_exact_equals_pulps_proven_optimum_over_40_years_at_all_six_levels():
    """An optimum that meets a stricter level is the optimum there too, and needs no new proof."""
    proven = None
    for problem in map(Problem.of(RVS, 0).requiring, LEVELS):
        if proven is None or not priced(problem, proven).feasible:
            proven = program.solve(problem)
        assert len(proven) == 40
        assert priced(problem, proven).feasible
        assert cost(problem, exact.solve) == pytest.approx(priced(problem, proven).total_cost, 1e-7)


@pytest.mark.parametrize(("budget", "rate"), [("fund", 0.0006), ("yearly", 0.0085)])
def test_exact_equals_pulps_proven_optimum_where_the_cap_binds(budget, rate):
    years = 24 if budget == "fund" else 40
    problem = Problem.of(worn(budget=budget, depreciation_rate=rate, service_life=years), 0.97)
    free = Problem.of(worn(budget="none", service_life=years), 0.97)
    assert cost(problem, exact.solve) == pytest.approx(cost(problem, program.solve), rel=1e-7)
    assert cost(problem, exact.solve) > cost(free, exact.solve) + 1


@given(short_problems(longest=15, rules=RULES))
def test_exact_never_costs_more_than_greedy_nor_less_as_the_level_rises(problem):
    costs = []
    for stricter in map(problem.requiring, [0.6, 0.8, 0.9, 0.99, 0.999]):
        costs.append(cost(stricter, exact.solve) if exact.solve(stricter) else np.inf)
        if found := greedy.solve(stricter):
            by_greedy = priced(stricter, found)
            assert by_greedy.reliable and by_greedy.lawful
            assert not by_greedy.feasible or costs[-1] <= by_greedy.total_cost + 1e-9
    assert all(np.greater_equal(costs[1:], np.multiply(costs[:-1], 1 - 1e-12)))


@given(short_problems(longest=4))
def test_a_shortlist_leaves_out_nothing_cheaper_than_its_floor(problem):
    if problem.tank.start_age:  # a new tank's free inspections in year 0 are never listed
        shortlist = exact.Planner(problem).shortlist(5)
        every = {found.schedule: found.total_cost for found in feasible_schedules(problem)}
        assert shortlist.costs == pytest.approx([every.pop(each) for each in shortlist.schedules])
        assert min(every.values(), default=np.inf) >= shortlist.floor * (1 - 1e-12)


def test_a_search_past_its_limit_is_refused_with_advice(monkeypatch):
    monkeypatch.setattr(exact, "MAX_LABELS", 200)
    with pytest.raises(InputError, match="set budget to yearly or none"):
        exact.solve(Problem.of(worn(depreciation_rate=0.0012), 0.99))


@pytest.mark.parametrize("required", LEVELS)
def test_greedy_inspects_at_the_last_moment_as_15_says(required):
    problem = Problem.of(WORN, required)
    found = greedy.solve(problem)
    for step in np.flatnonzero(found):
        skipped = priced(problem.first(step + 1), (*found[:step], 0))
        assert 1 - skipped.risk[:, step, 0].max() >= required > 1 - skipped.risk[:, step, -1].max()


@pytest.mark.parametrize(
    ("bottom_lasts", "expected"),
    [(5, {4: "full", 8: "partial"}), (6, {4: "partial", 6: "bottom", 8: "partial"})],
)
def test_greedy_merges_work_in_adjacent_years_into_the_earlier(bottom_lasts, expected):
    lasts = [99, 99, 99, bottom_lasts, 4]
    deadlines = [[min(max(last, 0) + years, 9) for last in range(-1, 9)] for years in lasts]
    found = greedy.from_deadlines(deadlines)
    assert {step: ACTIONS[action] for step, action in enumerate(found) if action} == expected


def test_merging_to_the_letter_can_break_the_constraint():
    problem = Problem.of(WORN, 0.99)
    assert 1 - risk_through_time(priced(problem, greedy.merged_afterwards(problem))).max() < 0.99


@given(short_problems(longest=15, rules=RULES))
def test_working_large_arrays_out_again_gives_what_keeping_them_does(problem):
    kept = exact.Planner(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(states, "KEPT_STATES", 40)
        again = exact.Planner(problem)
        found = again.best(), again.shortlist(3)
    assert found == (kept.best(), kept.shortlist(3))


def test_a_century_with_almost_no_wear_keeps_few_of_its_25_million_states():
    problem = Problem.of(
        worn(service_life=100, general_wear=1e-4, local_wear=0, weld_factor=1), 0.9
    )
    tracemalloc.start()
    found = exact.solve(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not any(found)
    assert peak < 8 * problem.windows.prod(axis=0).sum() / 2


@given(short_problems(longest=4))
def test_a_regret_is_what_the_best_schedule_with_that_action_costs_over_the_best(problem):
    problem = Problem.of(replace(problem.tank, budget="none"), problem.required)
    if problem.tank.start_age and (every := feasible_schedules(problem)):
        least = np.full((problem.steps, len(ACTIONS)), np.inf)
        for found in every:
            np.minimum.at(least, (range(problem.steps), found.schedule), found.total_cost)
        regrets = exact.Planner(problem).regrets(0 * least.clip(max=1))
        assert regrets == pytest.approx(least - least.min(), abs=1e-6)


def test_the_integer_program_finds_the_optimum_however_small_the_unit_of_money():
    tiny = Problem.of(worn(steel_price=3e-6, service_life=12), 0.99)
    assert cost(tiny, program.solve) / cost(tiny, exact.solve) == pytest.approx(1, abs=1e-7)
