"""Several tanks under one budget."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.tank import plan_farm
from helpers.tank.exhibits import on_farm
from helpers.tank.model import exact, farm, farm_study, overdue, packing, shadow_prices
from helpers.tank.model.assessment import priced
from helpers.tank.model.farm_study import Member
from helpers.tank.model.problem import Problem
from tests.oracles.tank_farms import mixed_farm
from tests.tank.cases import feasible_schedules, short_problems, worn


def least_by_brute_force(problems, budget):
    costs, spending = np.zeros(1), np.zeros((1, max(problem.steps for problem in problems)))
    for problem in problems:
        every = feasible_schedules(problem)
        own = np.array([np.pad(f.spending, (0, spending.shape[1] - problem.steps)) for f in every])
        costs = np.add.outer(costs, [found.total_cost for found in every]).ravel()
        spending = (spending[:, None] + own).reshape(len(costs), -1)
        within = (spending <= budget + 1e-6).all(axis=1)
        costs, spending = costs[within], spending[within]
        if not len(costs):
            return np.inf
    return costs.min()


def members(*ages, required=0.99):
    return [Member(f"T{age}", worn(start_age=age, last_overhaul=age - 4), required) for age in ages]


@settings(max_examples=40)
@given(
    st.lists(short_problems(longest=3).filter(exact.solve), min_size=2, max_size=3),
    st.sampled_from([0.8, 0.6, 0.95, 0.4]),
    st.sampled_from([3000, 3]),
)
def test_the_plan_and_its_bound_enclose_the_optimum_by_brute_force(problems, share, listed):
    """With room to list every schedule, the plan is that optimum."""
    alone = [priced(problem, exact.solve(problem)) for problem in problems]
    budget = max(share * farm.FarmPlan(alone, np.inf).spending.max(), 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(farm, "_LISTED", listed)
        plan = farm.plan(alone, budget, seconds=60)
    least = least_by_brute_force(problems, budget)
    assert all(tank.feasible for tank in plan.tanks)
    assert plan.bound <= least * (1 + 1e-7) + 1e-6
    assert plan.overspent_steps or plan.cost >= least * (1 - 1e-9)
    if listed > 3:
        assert bool(plan.overspent_steps) == (least == np.inf)
        assert plan.overspent_steps or (plan.cost, plan.gap) == pytest.approx(
            (least, 0), 1e-6, 1e-6
        )


def test_a_farm_of_20_keeps_its_budget_and_each_level_and_reports_its_gap():
    found = farm_study.study_farm(mixed_farm(20), budget=2000, seconds=30)
    assert found.unplanned.spending.max() > 2000 >= found.plan.spending.max()
    assert len(found.planned) == 20
    assert all(tank.feasible for tank in found.planned.values())
    (summary,) = farm_study.farm_summary_table(found).itertuples()
    assert found.unplanned.cost < summary.lower_bound <= summary.total_cost
    assert summary.gap_pct == pytest.approx(100 - 100 * summary.lower_bound / summary.total_cost)
    assert summary.gap_pct < 2


def test_without_a_budget_the_allowances_are_pooled():
    found = farm_study.study_farm(members(27, 28), None, 10)
    assert found.plan.budget == pytest.approx(2 * 2908.5, abs=1)
    assert (found.plan.cost, found.plan.gap) == (found.unplanned.cost, 0)


def test_a_budget_too_small_is_proven_so_and_the_budget_advised_is_enough():
    found = farm_study.study_farm(members(27, 28), 300, 10)
    said = on_farm.farm_answer(found)
    assert said.startswith("No plan exists within the farm's budget of $300 a year.")
    assert "the roof of tank T2" in said
    assert farm_study.farm_schedule_table(found).empty
    advised = float(said.rpartition("$")[2].split()[0].replace(",", ""))
    assert farm_study.study_farm(members(27, 28), advised, 10).planned


def test_a_tank_with_no_schedule_is_named_and_the_rest_are_planned():
    broken = Member("Old", worn(roof_mm=2), 0.99)
    found = farm_study.study_farm([*members(27, 28), broken], 1000, 10)
    assert [*found.planned] == ["T27", "T28"]
    assert "2 of the 3 tanks" in on_farm.farm_answer(found)
    assert farm_study.left_out_notes(found)[0].startswith(
        "Tank Old is left out of the plan. The tank"
    )
    assert on_farm.farm_answer(farm_study.study_farm([broken], None, 10)).startswith("No tank")


def test_an_overdue_tank_is_named_wherever_it_stands_in_the_farm():
    members = [Member("New", worn(service_life=5), 0.95), Member("Old", worn(start_age=20), 0.95)]
    (note,) = overdue.overdue_tanks(farm_study.study_farm(members, budget=1e6, seconds=5))
    assert note.startswith("Tank Old is overdue for inspection: at age 20")


def test_passing_messages_packs_a_tight_budget_and_comes_near_the_bound():
    tanks = [replace(m.tank, service_life=34) for m in members(22, 23, 24, 25, 26)]
    menus = [shadow_prices.Menu(Problem.of(tank, 0.99), 720) for tank in tanks]
    pricing = shadow_prices.best_pricing(menus, 720)
    assert farm.FarmPlan(pricing.favourites, 720).overspent_steps
    found = packing.packed(menus, pricing, np.inf, seed=0)
    assert not found.overspent_steps and all(tank.feasible for tank in found.tanks)
    assert pricing.bound < found.cost < 1.15 * pricing.bound


def test_the_plan_is_the_same_however_small_the_unit_of_money():
    def plan(scale):
        tanks = [replace(m, tank=replace(m.tank, steel_price=300 * scale)) for m in members(30, 31)]
        return farm_study.study_farm(tanks, 500 * scale, 10).plan

    assert plan(1e-3).cost == pytest.approx(1e-3 * plan(1).cost, rel=1e-7)


@pytest.mark.parametrize(
    ("rules", "kinds", "most"), [("rd_08_95", "full", 10), ("api_653", "full|partial", 5)]
)
def test_a_farm_keeps_its_rules_and_its_budget_and_lists_the_soonest_work_first(rules, kinds, most):
    tanks = pd.DataFrame({"tank": ["A", "B"], "built": [2000, 2002], "start_age": [24, 22]})
    given = {"last_overhaul": 21, "fixed_prices": [500, 500, 900, 950], "farm_budget": 1100}
    found = plan_farm(tanks, required_reliability=0.99, rules=rules, farm_seconds=2, **given)
    work = found.farm_plan
    assert (work["calendar_year"] == 2024 + work["years_from_now"]).all()
    assert work["years_from_now"].is_monotonic_increasing
    assert work.groupby("calendar_year")["cost"].sum().max() <= 1100
    for name in "AB":
        ages = work["year"][(work["tank"] == name) & work["inspection"].str.contains(kinds)]
        assert np.diff([21, *ages, 40]).max() <= most
    assert on_farm.farm_advice(found).startswith("Tank A: course 2 of the shell is 7.00 mm")
    thin = found.farm_thin_plates[["tank", "plate", "years_left", "highest_fill_m"]]
    assert thin.to_numpy().tolist() == [[name, "course_2", 0, 14.1] for name in "AB"]
