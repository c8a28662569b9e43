"""What the report says of a tank, and above all of one that has no schedule."""

import re

import pytest
from hypothesis import given

from helpers.tank.exhibits import on_schedule
from helpers.tank.model import comparison, exact, overdue
from helpers.tank.model.assessment import priced
from helpers.tank.model.comparison import compare
from helpers.tank.model.problem import Problem
from tests.tank.cases import LEVELS, RVS, rvs, schedule, short_problems


def answer(levels=(0.99,), **changes):
    return on_schedule.schedule_answer(compare(rvs(**changes), levels))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"roof_mm": 2},
            r"fails when new, in year 0: constraint \(12\).* roof \(2 mm, against 2.30",
        ),
        (
            {"vacuum_kpa": 0.5},
            r"year 0: constraint \(12\).*upper courses \(buckling.* 13% thicker",
        ),
        ({"strength_mpa": 170}, r"lower courses \(hoop strength.* course 2 \(7 mm, against 7.03\)"),
        ({"cycles_per_year": 10_000}, r"in year 0, .*\(12\) is broken by the junction \(fatigue"),
        (
            {"general_wear": 0.03},
            r"in year 22, .*\(12\) is broken by the roof .*service_life at 22",
        ),
        (
            {"start_age": 20, "measured": (("bottom", 2.4),)},
            r"fails as it stands at age 20: constraint \(12\) is broken by the bottom",
        ),
        ({"depreciation_rate": 0}, r"\(14\), read as “fund”. In year 9 the roof .*\$136, with \$0"),
        ({"budget": "yearly", "depreciation_rate": 0.001}, r"\(14\), read as “yearly”.* the roof"),
    ],
)
def test_a_tank_with_no_schedule_is_told_the_element_the_year_and_the_constraint(changes, message):
    assert re.search(message, answer(**changes))


def test_following_the_advice_removes_the_obstacle():
    assert answer(general_wear=0.03, service_life=22).startswith("To keep")
    assert answer(general_wear=0.03, service_life=23).startswith("No schedule")
    for percent, fails in ((12, True), (13, False)):
        courses = tuple(mm * (1 + percent / 100) for mm in RVS.course_mm)
        assert ("fails when new" in answer(vacuum_kpa=0.5, course_mm=courses)) == fails


@given(short_problems(longest=10))
def test_every_problem_gets_a_schedule_or_its_obstacle(problem):
    (outcome,) = compare(problem.tank, [problem.required])
    said = on_schedule.schedule_answer([outcome])
    if exact.solve(problem):
        assert said.startswith("To keep P ≥")
    else:
        assert re.search(r"constraint \(1[24]\)", said) and re.search(r"year \d+", said)
        assert re.search("the (lower courses|upper courses|junction|bottom|roof)", said)


def test_the_answer_is_for_the_strictest_level_met_and_says_why_the_next_is_not():
    said = answer(LEVELS, general_wear=0.015)
    assert said.startswith("To keep P ≥ 0.99 from")
    assert "No schedule keeps P ≥ 0.999: in year" in said


def test_a_greedy_schedule_that_breaks_the_cap_is_left_out_and_explained():
    outcomes = compare(rvs(budget="yearly", depreciation_rate=0.0095), [0.95])
    assert comparison.summary_table(outcomes)["method"].tolist() == ["exact"]
    assert "in year 31 it needs $844, with $553" in comparison.troubles(outcomes)[0]


def test_a_neglected_tank_is_overdue_and_a_kept_one_is_not():
    (warning,) = overdue.overdue(compare(rvs(start_age=20), [0.95]))
    assert warning.endswith("below 0.95 for the bottom and the roof.")
    assert not overdue.overdue(compare(rvs(start_age=20, last_overhaul=16), LEVELS))


def test_a_short_life_needs_no_inspection():
    assert "needs no inspection" in answer(service_life=2)


@pytest.mark.parametrize(
    ("full", "longest"), [([], 26), ([30], 16), ([21, 24], 16), ([22, 33], 11)]
)
def test_the_years_without_a_full_inspection_count_from_the_past_to_the_end(full, longest):
    problem = Problem.of(rvs(start_age=20, inspections=((14, "full"), (18, "partial"))), 0.5)
    found = priced(problem, schedule(problem, full=full, bottom=[27]))
    assert found.longest_without_full == longest
