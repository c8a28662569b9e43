"""The data behind each figure, which nbval does not compare."""

import numpy as np
import pytest

from helpers.corrosion.exhibits import figures, on_fits, paper_figures
from helpers.corrosion.model import outlook, refits
from helpers.corrosion.model.calibration import Section
from helpers.corrosion.model.exponential import Law, Trend

SECTION = Section(2202, (1, 1, 1, 0.14, 0.24, 0.25, *[0.6] * 10, 1, 1, 1), 4, 14)


def test_figure_1_draws_a_density_and_equation_3():
    left, right = paper_figures.established_method(Trend(Law(0.1, 4000), 0.01, 100), 10).axes
    ranks, density = left.lines[0].get_data()
    assert np.trapezoid(density, ranks) == pytest.approx(1, abs=0.002)
    ends = [line.get_ydata()[-1] for line in right.lines]
    assert ends == pytest.approx(5000 * np.exp(-np.array([0.3, 0.6, 1]) / 0.2))
    assert right.get_yscale() == "log"


def test_figure_2_labels_what_moves_and_what_stays():
    texts = {text.get_text() for text in paper_figures.chain_scheme().axes[0].texts}
    assert {"$N_0$ a year", "$k_1$", "$1-k_1$ stay", "all stay"} <= texts


def test_figure_3_holds_14_years_of_births_and_hatches_what_the_tool_misses():
    bars = paper_figures.printed_histogram(SECTION, 12).axes[0].patches
    assert [bar.get_height() for bar in bars[:3]] == [2202] * 3
    assert sum(bar.get_height() for bar in bars) == pytest.approx(14 * 2202)
    assert [bar.get_x() for bar in bars if bar.get_hatch()] == [0, 4, 8]


def test_figure_4s_bands_hold_every_defect_past_the_third_bin():
    panels = paper_figures.printed_forecast(SECTION, 10).axes
    curves = [axes.lines[0].get_ydata() for axes in panels]
    assert sum(curves) == pytest.approx(2202 * (np.arange(14, 25) - 3))
    for axes, curve in zip(panels, curves, strict=True):
        assert curve[-1] > 0.8 * axes.get_ylim()[1]


def test_each_runs_markers_are_its_counts_and_its_line_is_its_fit(cases, fits, outlooks):
    markers, model, _ = figures.fitted_runs(cases, fits).axes[0].lines[:3]
    assert markers.get_xdata().tolist() == list(range(14, 44, 4))
    assert markers.get_ydata().tolist() == [1071, 456, 212, 89, 47, 21, 4, 3]
    assert model.get_ydata() == pytest.approx(fits[0].model)
    markers, model, _ = figures.fitted_together(outlooks).axes[1].lines[-3:]
    assert markers.get_ydata()[:3].tolist() == [827, 570, 402]
    assert model.get_ydata() == pytest.approx(outlooks[1].posterior.model[-1, 3:20])


def test_the_rivals_forecasts_end_at_their_tables_values(cases, fits):
    rivals = refits.rivals(cases[1], fits)
    left, middle, right = figures.rival_fits(cases[1], rivals).axes
    table = on_fits.rival_table(cases[1], rivals).query("tie_break == 'nearest counts'")
    assert [line.get_ydata()[-1] for line in right.lines] == [*table["deep_at_horizon"], 104]
    assert [text.get_text() for text in right.texts] == ["age 15", "age 35", "age 55"]
    found, *models = (line.get_ydata() for line in left.lines)
    assert models[0] == pytest.approx(found, abs=5)
    assert np.ptp(models[1]) < 0.01 * np.ptp(found)
    assert middle.lines[0].get_ydata().tolist() == models[1].tolist()
    assert all(np.corrcoef(found, model)[0, 1] > 0.999 for model in models)


def test_the_fan_is_the_forecast_table(outlooks):
    axes = figures.forecasts(outlooks).axes[3]
    rows = outlook.forecast_table(outlooks).query("line == 'B' and min_depth_pct == 40")
    found, expected, repaired = axes.lines
    assert found.get_ydata().tolist() == [14, 94, 104]
    assert expected.get_xydata() == pytest.approx(rows[["year", "expected"]].to_numpy())
    outline = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert set(outline) == {*rows["low"], *rows["high"]}
    assert repaired.get_xdata()[repaired.get_ydata() == 0].tolist() == [2023, 2028]
