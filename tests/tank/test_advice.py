"""What the report says of a tank, and above all of one that has no schedule."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import norm

from helpers import tank as tanks
from helpers.tank import Tank
from helpers.tank.exhibits import on_advice
from helpers.tank.model import comparison, exact, overdue
from helpers.tank.model.assessment import priced
from helpers.tank.model.comparison import compare
from helpers.tank.model.problem import Problem
from tests.tank.cases import LEVELS, RVS, WORN, schedule, short_problems, worn


def answer(levels=(0.99,), **changes):
    """The fill is low enough for API 653."""
    tank = worn(**{"fill_m": 13.5} | changes)
    return on_advice.advice(tank, compare(tank, levels))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"roof_mm": 2},
            r"fails when new, in year 0: .*constraint \(12\).* roof \(2 mm, against 2.30",
        ),
        (
            {"vacuum_kpa": 0.5},
            r"year 0: .*constraint \(12\).*upper courses \(buckling.* 13% thicker",
        ),
        (
            {"strength_mpa": 170, "fill_m": 14.2},
            r"lower courses \(hoop strength.* course 2 \(7 mm, against 7.03\)",
        ),
        ({"cycles_per_year": 10_000}, r"in year 0 .*\(12\), is broken by the junction \(fatigue"),
        (
            {"general_wear": 0.03},
            r"in year 22 .*\(12\), is broken by the roof .*service_life at 22",
        ),
        (
            {"start_age": 20, "measured": (("bottom", 2.4),)},
            r"fails as it stands at age 20: .*\(12\), is broken by the bottom",
        ),
        (
            {"depreciation_rate": 0},
            r"\(14\), read as “fund”. In year 9 of its life the roof .*\$136, with \$0",
        ),
        ({"budget": "yearly", "depreciation_rate": 0.001}, r"\(14\), read as “yearly”.* the roof"),
    ],
)
def test_a_tank_with_no_schedule_is_told_the_element_the_year_and_the_constraint(changes, message):
    assert re.search(message, answer(**changes))


def test_following_the_advice_removes_the_obstacle():
    assert "The next inspection is due" in answer(general_wear=0.03, service_life=22)
    assert "No schedule" in answer(general_wear=0.03, service_life=23)
    for percent, fails in ((12, True), (13, False)):
        courses = tuple(mm * (1 + percent / 100) for mm in WORN.course_mm)
        assert ("fails when new" in answer(vacuum_kpa=0.5, course_mm=courses)) == fails


@given(short_problems(longest=10))
def test_every_problem_gets_a_schedule_or_its_obstacle(problem):
    (outcome,) = compare(problem.tank, [problem.required])
    said = on_advice.advice(problem.tank, [outcome])
    if exact.solve(problem):
        assert f"a probability of at least {problem.required:g} that the tank is sound" in said
    else:
        assert re.search(r"constraint \(1[24]\)", said) and re.search(r"year \d+", said)
        assert re.search("the (lower courses|upper courses|junction|bottom|roof)", said)


def test_the_answer_is_for_the_strictest_level_met_and_says_why_the_next_is_not():
    said = answer(LEVELS, general_wear=0.015)
    assert "at least 0.99 that the tank is sound" in said
    assert "No schedule keeps the tank sound with a probability of 0.999: in year" in said


def test_a_greedy_schedule_that_breaks_the_cap_is_left_out_and_explained():
    outcomes = compare(worn(budget="yearly", depreciation_rate=0.0095), [0.95])
    assert comparison.summary_table(outcomes)["method"].tolist() == ["exact"]
    assert "in year 31 it needs $844, with $553" in comparison.troubles(outcomes)[0]


def test_a_neglected_tank_is_overdue_and_a_kept_one_is_not():
    (warning,) = overdue.overdue(compare(worn(start_age=20), [0.95]))
    assert warning.endswith("below 0.95 for the bottom and the roof.")
    assert not overdue.overdue(compare(worn(start_age=20, last_overhaul=16), LEVELS))


def test_a_short_life_needs_no_inspection():
    assert "needs no inspection" in answer(service_life=2)


@pytest.mark.parametrize(
    ("full", "longest"), [([], 26), ([30], 16), ([21, 24], 16), ([22, 33], 11)]
)
def test_the_years_without_a_full_inspection_count_from_the_past_to_the_end(full, longest):
    problem = Problem.of(worn(start_age=20, inspections=((14, "full"), (18, "partial"))), 0.5)
    found = priced(problem, schedule(problem, full=full, bottom=[27]))
    assert found.longest_without_full == longest


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0.9597, "0.959"), (0.9999697, "0.999969"), (1 - 2.55e-12, "0.9999999999974"), (0.5, "0.50")],
)
def test_a_reliability_is_rounded_down_and_never_to_one(value, shown):
    assert on_advice.probability(value) == shown
    assert float(on_advice.probability(value)) <= value
    assert on_advice.probability(1).startswith("over 0.9")


def test_no_advice_is_to_move_a_parameter_that_is_at_its_limit():
    assert "lower required_reliability" not in answer([0.5], general_wear=0.1)
    assert "lower required_reliability" in answer([0.6], general_wear=0.1)
    assert "depreciation_rate" not in answer(depreciation_rate=1, fixed_prices=(1e9,) * 4)


def test_the_plan_is_dated_priced_and_says_what_drives_each_inspection():
    tank = Tank.rvs_5000(built=2000, fixed_prices=(900, 1000, 1500, 2000), failure_loss=0)
    plan = tanks.schedule(replace(tank, rules="rd_08_95"), 0.99).plan
    assert (plan["calendar_year"] == 2000 + plan["year"]).all()
    # The bottom's steel is worth 13.491 t × $900, and it loses 0.0005 mm of its 5 mm a year.
    bottoms = plan[plan["inspection"] == "bottom"]
    assert list(bottoms["cost"]) == pytest.approx(list(1000 + 1.2142 * bottoms["year"]), rel=1e-5)
    assert {*bottoms["driver"]} == {"the required reliability of the bottom"}
    assert plan["driver"][plan["inspection"] == "full"].str.startswith("RD 08-95-95's").any()
    assert tanks.schedule(RVS, 0.5).plan["driver"][0] == "the expected loss from the bottom"


def test_plates_that_were_measured_today_are_not_inspected_again_today():
    neglected = Tank.rvs_5000(start_age=20, fill_m=13.5)
    assert tanks.schedule(neglected, 0.99).plan["year"][0] == 20
    readings = tuple((plate.name, plate.design_mm - 0.1) for plate in RVS.plates)
    for rules in ("none", "api_653", "rd_08_95"):
        plans = tanks.schedule(replace(neglected, measured=readings, rules=rules), 0.99)
        assert plans.schedules["year"].min() > 20
        assert any("pits and other local damage" in warning for warning in plans.warnings)
    plans = tanks.schedule(replace(neglected, measured=(("roof", 2.95),)), 0.99)
    assert "leaving out the plates just measured" in on_advice.advice(plans.tank, plans.outcomes)


def test_the_answer_says_what_faster_wear_would_do():
    # Over four years the bottom loses 1.5 × (0.134 × 4 + 0.0005 × 4) mm of the 2.5 that it may.
    variance = np.log1p(0.41**2)
    expected = norm.cdf(np.log(2.5 / (1.5 * 0.538)), -variance / 2, np.sqrt(variance))
    tank = Tank.rvs_5000(service_life=4, fill_m=13.5, failure_loss=0)
    said = on_advice.advice(tank, compare(tank, [0.9999]))
    assert said.endswith(f"faster than assumed, that falls to {np.floor(1e4 * expected) / 1e4}.")
