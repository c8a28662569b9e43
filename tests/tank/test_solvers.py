"""The judge against the paper's formulas, and the three solvers against it and one another."""

import numpy as np
import pytest
from hypothesis import given

from helpers.errors import InputError
from helpers.tank.model import calibration, exact, greedy, program
from helpers.tank.model.assessment import priced
from helpers.tank.model.comparison import compare
from helpers.tank.model.design import ELEMENTS
from helpers.tank.model.problem import ACTIONS, REACH, Problem
from helpers.tank.model.reliability import risks
from tests.tank.cases import LEVELS, RVS, feasible_schedules, rvs, schedule, short_problems

PRINTED = dict(zip(LEVELS, [4, 4, 5, 7, 7, 8], strict=True))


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
    problem = Problem.of(rvs(start_age=8), 0.5)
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
    assert Problem.of(RVS, 0).prices[10] == pytest.approx(expected)
    quoted = Problem.of(rvs(fixed_prices=(100, 200, 300, 400)), 0)
    assert quoted.prices[10] - expected == pytest.approx([0, 100, 200, 300, 400])


@pytest.mark.parametrize(
    "tank", [RVS, rvs(start_age=20, inspections=((9, "full"), (17, "partial")))]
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
    problem = Problem.of(rvs(budget=budget, depreciation_rate=0.0003, service_life=12), 0.5)
    assert priced(problem, schedule(problem, bottom=[10, 11])).overspent_steps == overspent


def test_past_inspections_have_drawn_on_the_fund_but_leave_no_debt():
    past = {"start_age": 20, "inspections": ((10, "bottom"),)}
    assert Problem.of(rvs(**past), 0).fund[0] == pytest.approx(21 * 2908.5 - 121.4, abs=1)
    assert Problem.of(rvs(depreciation_rate=1e-5, **past), 0).fund[0] == pytest.approx(0.5817, 1e-3)


@given(short_problems())
def test_exact_equals_brute_force(problem):
    costs = [found.total_cost for found in feasible_schedules(problem)]
    if costs:
        assert cost(problem, exact.solve) == pytest.approx(min(costs), rel=1e-9, abs=1e-9)
    else:
        assert exact.solve(problem) is None


@given(short_problems(longest=8))
def test_the_integer_program_equals_exact_on_short_horizons(problem):
    if exact.solve(problem):
        assert cost(problem, program.solve) == pytest.approx(cost(problem, exact.solve), abs=0.01)
    else:
        assert program.solve(problem) is None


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
    problem = Problem.of(rvs(budget=budget, depreciation_rate=rate, service_life=years), 0.97)
    free = Problem.of(rvs(budget="none", service_life=years), 0.97)
    assert cost(problem, exact.solve) == pytest.approx(cost(problem, program.solve), rel=1e-7)
    assert cost(problem, exact.solve) > cost(free, exact.solve) + 1


@given(short_problems(longest=15))
def test_exact_never_costs_more_than_greedy_nor_less_as_the_level_rises(problem):
    costs = []
    for stricter in map(problem.requiring, [0.6, 0.8, 0.9, 0.99, 0.999]):
        costs.append(cost(stricter, exact.solve) if exact.solve(stricter) else np.inf)
        if found := greedy.solve(stricter):
            by_greedy = priced(stricter, found)
            assert by_greedy.reliable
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
        exact.solve(Problem.of(rvs(depreciation_rate=0.0012), 0.99))


@pytest.mark.parametrize("required", LEVELS)
def test_greedy_inspects_at_the_last_moment_as_15_says(required):
    problem = Problem.of(RVS, required)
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
    problem = Problem.of(RVS, 0.99)
    assert 1 - risk_through_time(priced(problem, greedy.merged_afterwards(problem))).max() < 0.99


def test_the_default_wear_is_the_best_fit_and_is_within_one_of_each_printed_count():
    best = calibration.wear_fits(RVS, PRINTED)[0]
    fitted = best.general_wear, best.local_wear, best.wear_scatter
    assert fitted == (RVS.general_wear, RVS.local_wear, RVS.wear_scatter)
    assert best.counts == tuple(len(each.greedy.inspections) for each in compare(RVS, LEVELS))
    assert np.abs(np.subtract(best.counts, [*PRINTED.values()])).max() == 1


def test_the_fit_recovers_counts_that_the_model_itself_made():
    truth = rvs(general_wear=0.01, local_wear=0.14, wear_scatter=0.2)
    counts = {each.required: len(each.greedy.inspections) for each in compare(truth, LEVELS)}
    perfect = [fit for fit in calibration.wear_fits(RVS, counts) if fit.misfit == 0]
    assert (0.01, 0.14, 0.2) in [(f.general_wear, f.local_wear, f.wear_scatter) for f in perfect]
