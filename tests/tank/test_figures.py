"""The data behind each figure, which nbval does not compare."""

import numpy as np
import pytest

from helpers.plots import to_svg
from helpers.tank.exhibits import figures
from helpers.tank.model import comparison, farm_study
from helpers.tank.model.comparison import compare
from helpers.tank.model.farm_study import Member
from helpers.tank.model.reliability import risks
from tests.tank.cases import LEVELS, WORN, worn


@pytest.fixture(scope="module")
def outcomes():
    return compare(WORN, LEVELS)


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_the_timeline_has_one_marker_for_each_row_of_the_schedules(outcomes):
    drawn = {
        (LEVELS[int(row)], axes.get_title("left").lower(), year, label.replace(" with", ""))
        for axes in figures.timeline(outcomes).axes
        for label, points in lines(axes).items()
        for year, row in points
    }
    table = comparison.schedule_table(outcomes)
    assert drawn == {(*row[:3], row[3].replace("_", " ")) for row in table.to_numpy().tolist()}


def test_each_element_has_a_panel_whose_curves_stay_under_the_limit_and_drop_at_a_repair(outcomes):
    panels = {a.get_title("left"): lines(a) for a in figures.element_risks(outcomes[-1]).axes}
    assert [*panels] == ["Lower courses", "Upper courses", "Junction", "Bottom", "Roof"]
    for curves in panels.values():
        assert curves.pop("the most allowed")[:, 1] == pytest.approx(0.001)
        assert len(curves) == 2
        assert max(points[:, 1].max() for points in curves.values()) <= 0.001
    year, roof = outcomes[-1].greedy.inspections[0][0], next(iter(panels["Roof"].values()))
    before, after = roof[roof[:, 0] == year, 1]
    assert before == pytest.approx(risks(WORN, [year], [[0]] * 5)[-1, 0])
    assert after < before / 1e6


def test_the_area_under_the_tanks_risk_is_the_expected_loss(outcomes):
    (axes,) = figures.tank_risk(outcomes[0]).axes
    (ages, percent) = axes.lines[0].get_xydata().T
    loss = WORN.design_cost * np.trapezoid(percent / 100, ages)
    assert loss == pytest.approx(outcomes[0].greedy.expected_loss, rel=0.03)
    assert list(axes.lines[1].get_xdata()) == [age for age, _ in outcomes[0].greedy.inspections]


def test_the_cost_curve_passes_through_the_summary_and_ends_where_schedules_do(outcomes):
    (axes,) = figures.cost_against_reliability(comparison.cost_curve(WORN, LEVELS)).axes
    curves = lines(axes)
    for row in comparison.summary_table(outcomes).itertuples():
        nines, costs = curves[f"{row.method}, in all"].T
        here = np.isclose(1 - 10**-nines, row.required_reliability, rtol=0, atol=1e-9)
        assert costs[here] == pytest.approx([row.total_cost])
    assert np.diff(curves["exact, in all"][:, 1]).min() >= 0
    assert not axes.patches
    faster = comparison.cost_curve(worn(general_wear=0.015), LEVELS)
    (shaded,) = figures.cost_against_reliability(faster).axes[0].patches
    assert 2 < shaded.get_x() <= 3


def test_the_farms_bars_are_the_prices_of_its_inspections():
    members = [Member(str(age), worn(start_age=age, last_overhaul=26), 0.99) for age in (30, 31)]
    found = farm_study.study_farm(members, 500, 10)
    (axes,) = figures.farm_spending(found.unplanned, found.plan).axes
    alone, together = (bars.datavalues for bars in axes.containers)
    assert alone.max() > 500 >= together.max()
    assert together.sum() == pytest.approx(sum(t.spending.sum() for t in found.planned.values()))
    years = farm_study.farm_schedule_table(found)["years_from_now"]
    assert {*np.flatnonzero(together)} == {*years}


# A ResourceWarning comes whenever the collector runs, and may be of any earlier test.
@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
@pytest.mark.parametrize(
    "changes",
    [{"service_life": 1}, {"service_life": 3, "failure_loss": 0}, {"depreciation_rate": 0.0012}],
)
def test_the_figures_draw_without_warning_when_there_is_little_to_draw(changes):
    found = comparison.cost_curve(worn(**changes), [0.5])
    for drawing in (figures.timeline, figures.cost_against_reliability):
        to_svg(drawing(found), "figure")
    to_svg(figures.element_risks(found[0]), "figure")
