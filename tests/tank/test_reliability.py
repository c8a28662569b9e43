"""The tank's steel, stresses and probabilities, against worked figures and a simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp
from scipy.stats import norm

from helpers.tank.model import limit_states
from helpers.tank.model.design import ELEMENTS
from helpers.tank.model.problem import Problem
from helpers.tank.model.reliability import risks
from tests.tank.cases import WORN, worn


def risk_of(tank, element, age, repaired):
    return risks(tank, [age], [[repaired]] * 5)[ELEMENTS.index(element), 0]


def test_masses_and_costs_match_a_worked_calculation():
    # Shell: π × 20.92 m × 1.49 m × 56 mm. Bottom and roof: π × 10.46² m² × 5 and 3 mm.
    *shell, bottom, roof = (plate.mass_t for plate in WORN.plates)
    assert (sum(shell), bottom, roof) == pytest.approx((43.05, 13.49, 8.09), abs=0.01)
    assert WORN.design_cost == WORN.loss_per_failure == pytest.approx(64.634 * 900, abs=1)
    assert WORN.allowance == pytest.approx(2908.5, abs=0.1)


@pytest.mark.parametrize(
    ("plate", "pressure_kpa"),
    [("course_1", 127.372), ("junction", 127.372), ("course_5", 74.751), ("course_6", 61.596)],
)
def test_a_course_is_least_where_its_hoop_stress_is_the_design_strength(plate, pressure_kpa):
    # The pressure is 8.829 kN/m³ × (14.2 m − 1.49 m × the courses below) + 2 kPa.
    least_mm = limit_states.least_thickness_mm(WORN, WORN.plate(plate))
    assert pressure_kpa * 10.46 / least_mm == pytest.approx(230, abs=0.01)


def test_a_course_above_the_product_bears_only_the_gas_and_keeps_the_shells_limit():
    tank = worn(fill_m=5)
    top = tank.plate("course_10")
    assert limit_states.hoop_thickness_mm(tank, top) == pytest.approx(2 * 10.46 / 230)
    assert limit_states.least_thickness_mm(tank, top) == 2.5


def test_a_stepped_shell_buckles_like_a_shorter_shell_of_its_thinnest_plate():
    height_m = 1.49 * (0.4**2.5 + 2 * (4 / 7) ** 2.5 + (4 / 6) ** 2.5 + 2 * 0.8**2.5 + 4)
    hoop_mpa = 0.55 * 206_000 * (10.46 / height_m) * (0.004 / 10.46) ** 1.5
    expected_kpa = 1000 * hoop_mpa * 0.004 / 10.46
    assert expected_kpa == pytest.approx(0.373, abs=5e-4)
    assert limit_states.buckling_pressure_kpa(WORN, WORN.course_mm) == pytest.approx(expected_kpa)


@pytest.mark.parametrize("wall_m", [0.010, 0.007])
def test_the_junctions_stress_matches_a_numerical_solution_of_the_shell_equation(wall_m):
    young_kpa = 206e6
    rigidity = young_kpa * wall_m**3 / (12 * (1 - 0.3**2))

    def slopes(z, w):  # D w⁗ + E h w / r² = p
        load = 8.829 * (14.2 - z) + 2 - young_kpa * wall_m * w[0] / 10.46**2
        return np.vstack([w[1:], load / rigidity])

    def clamped_and_free(foot, top):
        return np.array([foot[0], foot[1], top[2], top[3]])

    z = np.linspace(0, 4, 400)
    shape = solve_bvp(slopes, clamped_and_free, z, np.zeros((4, len(z))), tol=1e-7)
    stress_mpa = 6 * rigidity * shape.y[2, 0] / wall_m**2 / 1000
    assert limit_states.junction_stress_mpa(WORN, 1000 * wall_m) == pytest.approx(stress_mpa, 1e-5)


def test_the_welds_life_lies_on_langers_curve():
    life = 1 / limit_states.damage_per_cycle(WORN, 10)
    amplitude = 4 * limit_states.junction_stress_mpa(WORN, 10) / 2
    assert 206_000 * np.log(2) / (4 * np.sqrt(life)) + 150 == pytest.approx(amplitude)
    assert limit_states.damage_per_cycle(worn(weld_factor=1), 10) == 0


@pytest.mark.parametrize(
    ("element", "spare_mm", "wear_mm"),
    [
        ("roof", 3 - 2.3, 0.002 * 30 + 0.032 * 12),
        ("bottom", 5 - 2.5, 0.005 * 30 + 0.08 * 12),
        ("upper_courses", 4 - 2.5, 0.002 * 30 + 0.032 * 12),
        ("lower_courses", 5 - 74.7512 * 10.46 / 230, 0.001 * 30 + 0.016 * 12),
    ],
)
def test_a_plates_risk_at_30_after_a_repair_at_18_matches_a_worked_calculation(
    element, spare_mm, wear_mm
):
    variance = np.log(1 + 0.4**2)
    expected = norm.sf(np.log(spare_mm / wear_mm), -variance / 2, np.sqrt(variance))
    assert risk_of(WORN, element, 30, 18) == pytest.approx(expected, rel=1e-4)


def test_the_junctions_risk_without_wear_matches_a_worked_calculation():
    # 237.69 MPa × 4 / 2 is 325.37 MPa above the endurance limit: a life of (35,697 / 325.37)².
    expected = norm.cdf(np.log(60 * 30 / 12_037) / 0.7)
    assert risk_of(worn(general_wear=1e-9), "junction", 35, 5) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("age", "repaired"), [(30, 22), (34, 33)])
def test_each_elements_risk_matches_a_simulation_of_its_limit_states(age, repaired):
    """Buckling governs the upper courses just after a repair, and thinning later."""
    tank = worn(
        general_wear=0.03,
        local_wear=0.2,
        wear_scatter=0.5,
        cycles_per_year=1500,
        relative_wear=(0.6, 0.4, 1, 1, 0.4),
    )
    draws, generator = 200_000, np.random.default_rng(1)
    factor = generator.lognormal(-np.log(1.25) / 2, np.sqrt(np.log(1.25)), (draws, 1))
    general, local = 0.03 * age * factor, 0.2 * (age - repaired) * factor
    shares, design = np.repeat([0.6, 0.4], 5), np.array(WORN.course_mm)
    pressure = 8.829 * (14.2 - 1.49 * np.arange(10)) + 2

    spot = design - shares * (general + local)
    burst = (spot < 2.5) | (pressure * 10.46 > 230 * spot)
    foot_burst = pressure[0] * 10.46 > 230 * (10 - general[:, 0])
    thinned = np.maximum(design - shares * general, 1e-3)
    buckled = 0.55 * 206e6 * 10.46 / (1.49 * ((10_460 / thinned) ** 2.5).sum(axis=1)) < 0.25
    fillings = np.arange(repaired, age, 1 / 1500)
    used_up = limit_states.damage_per_cycle(tank, 10 - 0.03 * fillings).sum()
    failed = [
        burst[:, :5].any(axis=1) | foot_burst,
        burst[:, 5:].any(axis=1) | buckled,
        used_up > generator.lognormal(0, 0.7, draws),
        5 - general - local < 2.5,
        3 - 0.4 * (general + local) < 2.3,
    ]
    for element, sample in zip(ELEMENTS, failed, strict=True):
        risk = risk_of(tank, element, age, repaired)
        assert risk > 0.005, element
        assert sample.mean() == pytest.approx(risk, abs=4 * np.sqrt(risk * (1 - risk) / draws))


@pytest.mark.parametrize(
    ("change", "elements"),
    [
        ({"vacuum_kpa": 0.26}, {"upper_courses"}),
        ({"overpressure_kpa": 2.5}, {"lower_courses", "junction"}),
        ({"fill_m": 14.4}, {"lower_courses", "junction"}),
        ({"density_kg_m3": 920}, {"lower_courses", "junction"}),
        ({"strength_mpa": 225}, {"lower_courses"}),
        ({"cycles_per_year": 61}, {"junction"}),
        ({"bottom_mm": 4.9}, {"bottom"}),
        ({"roof_mm": 2.9}, {"roof"}),
    ],
)
def test_each_of_the_papers_inputs_acts_on_its_elements_and_no_other(change, elements):
    before, after = (Problem.of(tank, 0).risk for tank in (WORN, worn(**change)))
    assert (after >= before).all()
    assert {e for e, a, b in zip(ELEMENTS, after, before, strict=True) if (a > b).any()} == elements


@given(
    general=st.floats(0.001, 0.3),
    local=st.floats(0, 0.5),
    scatter=st.floats(0.05, 1),
    vacuum=st.floats(0, 0.4),
    extra_mm=st.lists(st.sampled_from([0, 0.1, 3]), min_size=12, max_size=12),
    slower=st.tuples(st.floats(0.1, 1), st.floats(0, 1)),
)
def test_thicker_plate_or_slower_corrosion_never_lowers_reliability(
    general, local, scatter, vacuum, extra_mm, slower
):
    shared = {"wear_scatter": scatter, "vacuum_kpa": vacuum}
    tank = worn(general_wear=general, local_wear=local, **shared)
    better = worn(
        general_wear=general * slower[0],
        local_wear=local * slower[1],
        course_mm=tuple(np.add(WORN.course_mm, extra_mm[2:])),
        bottom_mm=5 + extra_mm[0],
        roof_mm=3 + extra_mm[1],
        **shared,
    )
    assert (Problem.of(better, 0).risk <= Problem.of(tank, 0).risk + 1e-12).all()


@given(general=st.floats(0.001, 0.3), local=st.floats(0, 0.5), start=st.integers(0, 30))
def test_risk_rises_through_each_year_and_with_the_time_since_repair(general, local, start):
    """So (12) need only be tested at a year's end, and an earlier repair is never the safer."""
    risk = Problem.of(worn(general_wear=general, local_wear=local, start_age=start), 0).risk
    assert np.diff(risk, axis=3).min() >= -1e-12
    assert np.diff(risk, axis=2).min() >= -1e-12


def test_a_repair_restores_local_wear_and_leaves_general_wear():
    assert risk_of(worn(general_wear=1e-4), "roof", 30, 30) < 1e-30
    with_none = risk_of(worn(general_wear=0.04, local_wear=0), "roof", 30, 0)
    assert risk_of(worn(general_wear=0.04), "roof", 30, 30) == with_none > 0.1


def test_a_measured_plate_goes_on_from_its_reading_at_its_own_rate():
    tank = worn(start_age=20, measured=(("bottom", 4.0),))
    variance, wear_mm = np.log(1.16), 10 * 1.0 / 20 + 0.08 * 4
    expected = norm.sf(np.log((4.0 - 2.5) / wear_mm), -variance / 2, np.sqrt(variance))
    assert risk_of(tank, "bottom", 30, 26) == pytest.approx(expected)


def test_a_reading_that_shows_no_loss_does_not_stop_the_wear():
    plate = worn(start_age=20, measured=(("bottom", 5.2),)).plate("bottom")
    assert (plate.known_mm, plate.general_rate) == (5, 0.005)


@pytest.mark.parametrize(
    ("measured", "junction_mm"),
    [({"course_1": 8}, 8), ({"course_1": 8, "junction": 9}, 9), ({"course_1": 9.95}, 10)],
)
def test_a_poor_reading_of_the_first_course_counts_for_the_junction(measured, junction_mm):
    tank = worn(start_age=20, measured=tuple(measured.items()))
    assert tank.plate("junction").known_mm == junction_mm
