"""The calibration, the data behind each figure, and the numbers that the prose states."""

from dataclasses import replace

import numpy as np
import pytest

from helpers.fuel import assess
from helpers.fuel.exhibits import figures, on_paper
from helpers.fuel.model import calibration, readings, synthesis
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.planning import Plan
from helpers.fuel.model.reliability import settled
from helpers.fuel.model.settlement import Design
from helpers.study import Study
from tests.oracles import fuel_reference as reference
from tests.oracles.fuel_cases import DESIGN, PAPER

STUDY = Study("fuel", {})
TARGETS, PRINTED = on_paper.targets_of(STUDY), on_paper.printed_table(STUDY)


@pytest.fixture(scope="module")
def fitted():
    return calibration.demand_fits(PAPER, TARGETS)


def lines_of(figure):
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


def total_by_lattice(place, design):
    deficit = reference.by_lattice(place, design, steps=100)[1]
    return 9000 * 6350 * deficit + place.cost(design)


def test_the_defaults_are_the_fits_rounded(fitted):
    joint = fitted["sd and mean"]
    assert round(joint.demand_sd, 4) == PAPER.demand_sd
    assert round(joint.demand_shift, 4) == PAPER.demand_shift
    assert round(calibration.fit_storage_price(PAPER, TARGETS), 2) == PAPER.storage_price


def test_the_fit_recovers_the_inputs_of_a_table_made_by_another_solver():
    truth = replace(PAPER, demand_sd=0.08, demand_shift=-0.01, storage_price=100)
    rows = [reference.by_lattice(truth, Design(r, 0.6), steps=100) for r in TARGETS.reserves]
    _, deficit, stock = 6350 * np.array(rows).T
    cost = 6350 * (2600 * TARGETS.reserves + 60)
    targets = replace(TARGETS, damage=9000 * deficit, stock=stock, cost=cost)
    found = calibration.fit_demand(PAPER, targets)
    assert [found.demand_sd, found.demand_shift] == pytest.approx([0.08, -0.01], abs=1e-5)
    assert calibration.fit_storage_price(PAPER, targets) == pytest.approx(100)


def test_the_sd_alone_fits_the_damage_but_leaves_every_stock_high(fitted):
    damage, stock = calibration.misses(fitted["sd alone"], TARGETS)
    assert np.abs(damage).max() < 0.01e6
    assert stock.min() > 15 and stock.max() < 85


def test_the_weights_of_the_fit_are_the_standard_errors_of_10_000_years():
    run = simulate(PAPER, DESIGN, 4_000_000, seed=0)
    assert 20 * 9000 * run.errors["expected_deficit"] == pytest.approx(
        TARGETS.damage_noise, rel=0.06
    )
    assert 20 * run.errors["expected_stock"] == pytest.approx(TARGETS.stock_noise, rel=0.06)


def test_each_other_reading_moves_the_optimum_of_the_grid(fitted):
    found = readings.readings_of(PAPER, fitted)
    assert [r.on_grid for r in found.values()] == [DESIGN, Design(0.05, 0.7), Design(0.04, 0.6)]
    assert readings.readings_table(found, DESIGN)["saving_pct"].between(0, 1.1).all()


def test_every_probability_is_below_the_printed_one_and_no_stock_meets_its_last_digit():
    for found, printed in zip(
        [assess(PAPER, r, 0.6).means for r in PRINTED["reserve"]], PRINTED.itertuples(), strict=True
    ):
        assert found.deficit_probability < printed.probability
        assert abs(found.expected_stock - printed.stock) > 1
        assert abs(found.expected_resources - printed.resources) > 1


def test_figure_1_nests_three_boxes():
    outer, middle, inner = (box.get_bbox() for box in figures.nested_models().axes[0].patches)
    for around, within in (outer, middle), (middle, inner):
        assert around.count_contains(within.corners()) == 4


def test_figures_2_and_3_draw_table_1_beside_the_model():
    drawn = figures.against_reserve(
        assess(PAPER, 0.05, 0.6).curve(0.03, 0.08), PRINTED, ["cost", "damage", "total"]
    )
    lines = lines_of(drawn)
    assert lines["cost, printed"][:, 1].tolist() == [0.75, 0.91, 1.03, 1.24, 1.39, 1.57]
    assert lines["damage, printed"][:, 1].tolist() == [0.99, 0.79, 0.62, 0.48, 0.36, 0.27]
    assert lines["total, printed"][:, 1].tolist() == [1.73, 1.70, 1.69, 1.71, 1.76, 1.84]
    reserves, totals = lines["total, recomputed"][::5].T
    expected = [total_by_lattice(PAPER, Design(reserve, 0.6)) / 1e6 for reserve in reserves]
    assert reserves == pytest.approx(PRINTED["reserve"])
    assert totals == pytest.approx(expected, rel=1e-4)
    parts = lines["cost, recomputed"] + lines["damage, recomputed"]
    assert parts[::5, 1] == pytest.approx(totals)


def test_the_figure_on_page_one_draws_each_printed_row_on_its_line():
    drawn = figures.trade_off(assess(PAPER, 0.05, 0.6).curve(0.03, 0.08), PRINTED).axes[0].lines
    for row, line, circles in zip(
        ["total", "cost", "damage"], drawn[::2], drawn[1::2], strict=True
    ):
        assert circles.get_ydata().tolist() == PRINTED[row].tolist()
        assert line.get_xydata()[::5] == pytest.approx(circles.get_xydata(), abs=0.045)


def test_the_valleys_cross_at_the_papers_storage_and_the_linear_one_bottoms_out_later():
    lines = lines_of(figures.valleys(readings.valley_floors(PAPER), 0.6))
    square, linear = dict(lines["p = 2"]), dict(lines["p = 1"])
    assert square[0.6] == pytest.approx(linear[0.6])
    assert (min(square, key=square.get), min(linear, key=linear.get)) == (0.55, 0.75)
    reserves = np.linspace(0.04, 0.06, 11)
    least = min(total_by_lattice(PAPER, Design(reserve, 1)) for reserve in reserves)
    assert square[1] == pytest.approx(least / 1e6, rel=1e-4)


def test_the_cost_surface_holds_the_designs_and_its_contours_are_where_they_say():
    best = settled(PAPER, synthesis.optimum(PAPER)).indicators
    capped = synthesis.cheapest_under_cap(PAPER, 0.05, best)
    plan = Plan(PAPER, settled(PAPER, DESIGN).indicators, best, capped, 0.05)
    path = synthesis.coordinate_descent(PAPER)
    figure = figures.cost_surface(plan.surface(max(d.reserve for d in path)), plan, path)
    lines, (totals, cap) = lines_of(figure), figure.axes[0].collections
    for name, found in plan.designs.items():
        assert lines[name].tolist() == [[found.reserve, found.storage]]
    assert lines["descent"][0].tolist() == [0, 0]
    assert lines["descent"][-1] == pytest.approx(lines["optimum"][0], abs=2e-3)
    for point in totals.get_paths()[list(totals.levels).index(10)].vertices[:-1:8]:
        excess = total_by_lattice(PAPER, Design(*point)) / best.expected_total - 1
        assert excess == pytest.approx(0.1, abs=0.005)
    for point in cap.get_paths()[0].vertices[::5]:
        assert reference.by_lattice(PAPER, Design(*point), 100)[0] == pytest.approx(0.05, rel=0.01)
