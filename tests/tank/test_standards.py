"""API 653 and RD 08-95-95: published thicknesses, and schedules against the clauses as worded."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from helpers.tank import Tank, schedule
from helpers.tank.exhibits import on_advice
from helpers.tank.model import breaches, exact, standards
from helpers.tank.model.assessment import priced
from helpers.tank.model.problem import ACTIONS, Problem
from tests.tank import cases
from tests.tank.cases import LEVELS, RVS, worn

FOOT = 0.3048


def answer(tank, level=0.99):
    plans = schedule(tank, level)
    return on_advice.advice(plans.tank, plans.outcomes)


def keeps(tank, inspections):
    """The clauses, year by year, with no use of the model's deadlines."""
    done, last = dict([*tank.history, *inspections]), {"shell": 0, "bottom": 0, "full": 0}
    bottom = tank.plate("bottom")
    for age in range(tank.service_life):
        action = done.get(age, "none")
        kinds = {"partial": ["shell"], "bottom": ["bottom"], "none": []}.get(action, [*last])
        last |= dict.fromkeys(kinds, age)
        gap = {kind: age + 1 - then for kind, then in last.items()}
        if age < tank.start_age:
            continue
        if tank.rules == "rd_08_95" and gap["full"] > 10:
            return False
        if tank.rules == "api_653":
            quarters = [
                (p.design_mm - p.general_rate * last["shell"] - standards.api_653_least_mm(tank, p))
                / (4 * p.general_rate)
                for p in (*tank.courses, tank.plate("junction"))
            ]
            left_mm = 5 - bottom.general_rate * (age + 1) - bottom.local_rate * gap["bottom"]
            most = 20 if last["bottom"] else 10
            if gap["shell"] > min(5, *quarters) or gap["bottom"] > most or left_mm < 2.54:
                return False
    return True


def test_the_least_thicknesses_of_a_published_inspection_report_come_back():
    # A tank of water, 52 ft across and filled to 40 ft, in courses of 95 inches. E is 0.7.
    tank = Tank.rvs_5000(
        diameter_m=52 * FOOT,
        height_m=6 * 95 / 12 * FOOT,
        fill_m=40 * FOOT,
        course_mm=[9.5] * 6,
        density_kg_m3=1000,
        joint_efficiency=0.7,
    )
    inches = schedule(tank, 0.9).plates["api_653_least_mm"][:5] / 25.4
    assert inches.round(3).tolist() == [0.319, 0.254, 0.172, 0.113, 0.1]


def test_a_stronger_steel_needs_less_in_proportion():
    strong = replace(RVS, allowable_stress_mpa=2 * 23_600 * 0.006894757)
    assert standards.api_653_least_mm(RVS, RVS.courses[0]) == pytest.approx(7.88, abs=0.005)
    assert standards.api_653_least_mm(strong, RVS.courses[0]) == pytest.approx(3.94, abs=0.005)
    assert not schedule(strong, 0.99).too_thin


@pytest.mark.parametrize("rules", ["none", "api_653", "rd_08_95"])
def test_a_first_course_of_7_4_mm_is_the_first_thing_said(rules):
    tank = Tank.rvs_5000(start_age=30, measured=(("course_1", 7.4),), rules=rules)
    said = "Course 1 of the shell is 7.40 mm thick, below the 7.88 mm that API 653 asks"
    assert answer(tank).startswith(said)
    assert schedule(tank, 0.99).warnings[0].startswith(said)


def test_a_plate_that_will_be_too_thin_is_dated_and_the_advised_fill_saves_it():
    # It has lost 1.5 mm in 20 years, and has 8.5 − 7.66 mm to go: 11 years.
    tank = Tank.rvs_5000(built=2000, start_age=20, fill_m=13.8, measured=(("course_1", 8.5),))
    said = answer(tank)
    assert said.startswith("Course 1 of the shell, now 8.50 mm thick, falls below the 7.65 mm")
    assert "in 2031, at age 31" in said
    advised = float(said.partition("no more than ")[2].split()[0])
    assert not schedule(replace(tank, fill_m=advised), 0.99).too_thin
    ruled = schedule(replace(tank, rules="api_653"), 0.9)
    assert {*ruled.plan["fill_m"]} == {advised}
    assert f"this plan fills the tank to {advised:g} m" in ruled.warnings[0]


def test_a_roof_that_no_fill_can_save_leaves_no_schedule_under_api_653():
    tank = Tank.rvs_5000(start_age=20, roof_limit_mm=0, measured=(("roof", 2.5),), fill_m=13)
    assert schedule(tank, 0.9).best
    said = answer(replace(tank, rules="api_653"), 0.9)
    assert (
        "No schedule keeps API 653: in year 28, general wear leaves too little of the roof" in said
    )
    assert schedule(replace(tank, rules="api_653", service_life=28), 0.9).best


@pytest.mark.parametrize("rules", ["api_653", "rd_08_95"])
@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_exact_equals_brute_force_under_each_rule(rules, seed):
    """The rule falls due within the five years, and changes the optimum."""
    draw = np.random.default_rng(seed)
    start = int(draw.integers(7, 14))
    past = {start - int(draw.integers(6, 11)): "full", start - 3: "partial", start - 2: "bottom"}
    tank = worn(
        start_age=start,
        service_life=start + 5,
        inspections=tuple((age, kind) for age, kind in past.items() if age > 0),
        fill_m=13.9,
        general_wear=draw.choice([0.005, 0.02]),
        local_wear=draw.choice([0.02, 0.6]),
        relative_wear=(0.3, 0.05, 1, 1, 0.05),
        bottom_limit_mm=0,
        failure_loss=draw.choice([0, 1e4]),
        fixed_prices=tuple(draw.integers(0, 300, 4)),
    )
    free, tank = Problem.of(tank, 0.7), replace(tank, rules=rules)
    every = (priced(free, each) for each in product(range(len(ACTIONS)), repeat=5))
    ranked = sorted((each for each in every if each.feasible), key=lambda each: each.total_cost)
    best = next(each for each in ranked if keeps(tank, each.inspections))
    problem = Problem.of(tank, 0.7)
    assert best is not ranked[0]
    assert priced(problem, exact.solve(problem)).total_cost == pytest.approx(best.total_cost)
    for each in ranked[::50]:
        found = priced(problem, each.schedule)
        assert found.lawful == keeps(tank, each.inspections)
        assert found.lawful == (rules not in breaches.broken_standards(found))


@pytest.mark.parametrize("rules", ["api_653", "rd_08_95"])
@pytest.mark.parametrize("changes", [{}, {"local_wear": 0.01, "failure_loss": 0}])
def test_no_gap_in_40_years_exceeds_the_rule(rules, changes):
    for outcome in schedule(Tank.rvs_5000(rules=rules, **changes), LEVELS).outcomes:
        assert [*outcome.by_method] == ["greedy", "exact"]
        assert all(keeps(outcome.problem.tank, a.inspections) for a in outcome.by_method.values())


def test_partial_and_bottom_in_different_years_are_no_full_inspection():
    problem = Problem.of(replace(RVS, service_life=20), 0.5)
    found = priced(problem, cases.schedule(problem, full=[4, 16], partial=[9, 14], bottom=[10]))
    (said,) = breaches.broken_rules(found)
    assert said.startswith("RD 08-95-95") and said.endswith("12 years between ages 4 and 16.")


def test_with_no_rules_the_warnings_name_each_that_is_broken_and_the_advice_mends_it():
    tank = Tank.rvs_5000(fill_m=13, local_wear=0.01, failure_loss=0)
    plans = schedule(tank, 0.9)
    assert len(plans.broken_rules) == 3
    assert plans.warnings[0].startswith("This plan breaks API 653 and RD 08-95-95.")
    assert all(rule in plans.warnings[0] for rule in plans.broken_rules)
    for rules, title in standards.STANDARDS.items():
        assert title not in " ".join(schedule(replace(tank, rules=rules), 0.9).broken_rules)


def test_a_plan_of_one_year_is_not_blamed_for_the_years_before_it():
    tank = Tank.rvs_5000(start_age=149, service_life=150, local_wear=0, weld_factor=1, fill_m=13)
    plans = schedule(tank, 0.9)
    assert plans.best.longest_without_full == 1
    assert plans.broken_rules[-1].endswith(
        "none is on record, so one is due now, and the plan has none."
    )
    assert "149 years" not in " ".join(plans.notes)


def test_a_rule_that_the_cap_cannot_pay_for_is_named():
    tank = Tank.rvs_5000(rules="rd_08_95", local_wear=0.01, depreciation_rate=0)
    assert "In year 10 of its life RD 08-95-95 asks for work, and the full" in answer(tank)
