"""The data behind each figure, which nbval does not compare."""

from dataclasses import replace

import numpy as np
import pytest

from helpers.bogie import find_zones
from helpers.bogie.exhibits import figures, on_paper
from helpers.bogie.model import bootstrap
from helpers.bogie.model.records import Records
from helpers.bogie.model.sweep import nested_optima, zones_by_area
from helpers.bogie.model.thresholds import zones_by_threshold
from helpers.study import Study

OURS = [[104506, 620], [54148, 276], [27410, 114]]
PRINTED = [[104561.9, 620.27], [51974, 297], [27410, 114]]


@pytest.fixture
def printed():
    return on_paper.printed_corners(Study("bogie", {}))


def lines(axes, label):
    return [line.get_xydata() for line in axes.lines if line.get_label() == label]


def count(records, km, days):
    return ((records.km >= km[..., None]) | (records.days >= days[..., None])).sum(axis=-1)


def painted_zone(axes, km, days):
    steps = [patch.get_data() for patch in axes.patches]
    return 1 + sum(days < values[np.searchsorted(edges, km) - 1] for values, edges, _ in steps)


def anywhere():
    return np.random.default_rng(0).random((2, 3000)) * [[210_000], [1095]]


def test_figure_1_writes_each_name_in_its_zone():
    (axes,) = figures.scheme().axes
    assert [painted_zone(axes, *text.get_position()) for text in axes.texts] == [1, 2, 3, 4]
    assert [text.get_text()[3] for text in axes.texts] == ["1", "2", "3", "4"]


def test_figure_2_shows_equation_1_with_km_across_and_days_up(example):
    (image,) = figures.index_map(example).axes[0].images
    middles = (np.arange(200) + 0.5) / 200
    direct = count(example.records, *np.meshgrid(middles * 210_000, middles * 1095))
    assert np.array_equal(image.get_array(), direct / 100_000)
    assert (image.origin, list(image.get_extent())) == ("lower", [0, 210_000, 0, 1095])


def test_figure_3_paints_both_printed_sets_of_thresholds(example):
    figure = figures.zone_maps(
        find_zones().audit([], Study("bogie", {}).inputs["thresholds"]).figure_3, example.records
    )
    km, days = anywhere()
    for axes, limits in zip(figure.axes, [(40, 90, 100), (10, 50, 100)], strict=True):
        expected = 1 + np.digitize(count(example.records, km, days), limits)
        assert np.array_equal(painted_zone(axes, km, days), expected)


def test_figure_4_shows_the_rectangles_both_sets_of_corners_and_the_areas(example, printed):
    (axes,) = figures.rectangles(example, nested_optima(example), printed).axes
    km, days = anywhere()
    expected = 4 - sum((km > s) & (days > t) for s, t in OURS)
    assert np.array_equal(painted_zone(axes, km, days), expected)
    assert lines(axes, "our corner")[0].tolist() == OURS
    assert lines(axes, "printed corner")[0].tolist() == PRINTED
    for curve, area in zip(lines(axes, "area limit"), [5e7, 1.25e8, 1.75e8], strict=True):
        assert np.prod([210_000, 1095] - curve, axis=1) == pytest.approx(area)


def test_the_shaded_patches_hold_only_optimal_corners(example, printed):
    panels = figures.optimal_sets(example.plane, nested_optima(example), printed).axes
    assert [len(axes.collections) for axes in panels] == [1, 2, 2]
    records = example.records
    for axes, area, least in zip(panels, example.zone_areas, [28, 80, 98], strict=True):
        outline = np.concatenate([patch.get_paths()[0].vertices for patch in axes.collections])
        km, days = outline.T + 1e-6
        assert ((210_000 - km) * (1095 - days)).min() == pytest.approx(area)
        assert set(count(records, km, days)) == {least}


def test_identical_records_leave_the_bands_no_width(example):
    records = Records(np.full(100, 21_000.0), np.full(100, 100.0))
    batch = replace(example, records=records)
    resamples = bootstrap.resample(batch, 20, seed=1)
    figure = figures.bootstrap_bands(zones_by_threshold(batch), zones_by_area(batch), resamples)
    for axes in figure.axes:
        assert len(axes.patches) == 3
        for high, edges, low in (patch.get_data() for patch in axes.patches):
            assert np.array_equal(high, low)
            assert np.array_equal(high, np.where(edges[1:] > 21_001, 100, 1095))
        drawn = lines(axes, "D1 to D2")[0].tolist()
        assert drawn == [[21_000, 1095], [21_000, 100], [210_000, 100]]


def test_the_first_eight_wagons_are_numbered_at_their_places_on_both_methods_zones(example):
    km, days = anywhere()
    zonings = zones_by_threshold(example), zones_by_area(example)
    wagons, names = Records(km[:10], days[:10]), list("abcdefghij")
    figure = figures.wagon_map(*zonings, wagons, names)
    for axes, zoning in zip(figure.axes, zonings, strict=True):
        assert np.array_equal(painted_zone(axes, km, days), zoning.zone(km, days))
        numbered = [(text.get_text(), *text.get_position()) for text in axes.texts]
        assert numbered == list(zip("12345678", km, days, strict=False))
        assert len(lines(axes, "records")[0]) == 10
    key = [text.get_text() for text in figure.legends[-1].texts]
    assert key == [f"{number}: {name}" for number, name in enumerate("abcdefgh", start=1)]
    assert figures.wagon_caption(wagons) == "Dots are the wagons. The 8 worst are numbered."


@pytest.mark.parametrize("letters", [1, 9, 13, 21, 48, 500])
def test_the_key_of_wagons_fits_the_page_with_the_widest_names(example, letters):
    zoning, wagons = zones_by_area(example), example.records.take(np.arange(8))
    figure = figures.wagon_map(zoning, zoning, wagons, ["W" * letters] * 8)
    figure.draw_without_rendering()
    key = figure.legends[-1].get_window_extent()
    assert 0 <= key.x0 < key.x1 <= figure.bbox.width


def test_a_large_batch_is_drawn_with_few_dots_and_steps_and_says_so(example):
    km, days = np.random.default_rng(1).random((2, 20_000)) * [[210_000], [1095]]
    batch = replace(example, records=Records(km, days), thresholds=(0.05, 0.1, 0.15))
    (axes,) = figures.zone_maps({"": zones_by_threshold(batch)}, batch.records).axes
    assert len(lines(axes, "records")[0]) == 1000
    assert max(len(patch.get_data().edges) for patch in axes.patches) == 500
    assert figures.dots_note(batch.records) == "Dots are 1,000 of the 20,000 records."
