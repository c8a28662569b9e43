"""The index and both methods, against the definitions applied by brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import example as also
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.bogie.model import bootstrap
from helpers.bogie.model.index import hazard_index
from helpers.bogie.model.program import solve_program
from helpers.bogie.model.records import Batch, Corner, Plane, Records
from helpers.bogie.model.sweep import best_corner, nested_optima, zones_by_area
from helpers.bogie.model.thresholds import thresholds_from_costs, zones_by_threshold
from helpers.bogie.model.zones import Zoning, disagreement, overlap

# So small a plane makes duplicates, ties, and records on the axes and edges the usual case.
PLANE = Plane(8, 6)
LATTICE = [Corner(km / 2, days / 2) for km in range(17) for days in range(13)]
points = st.lists(st.tuples(st.integers(0, 8), st.integers(0, 6)), min_size=1, max_size=14)
areas = st.lists(st.integers(1, 48), min_size=3, max_size=3, unique=True).map(sorted)
counts = st.lists(st.integers(1, 16), min_size=3, max_size=3, unique=True).map(sorted)


def batch_of(pairs, zone_areas=(12, 24, 36), thresholds=(2, 4, 6)):
    records = Records(*np.array(pairs, dtype=float).T)
    return Batch(records, 100, PLANE, tuple(n / 100 for n in thresholds), tuple(zone_areas))


def counted(pairs, km, days):
    return sum(s >= km or t >= days for s, t in pairs)


def beyond(pairs, corner):
    return sum(s > corner.km or t > corner.days for s, t in pairs)


def area_of(corner):
    return (8 - corner.km) * (6 - corner.days)


def feasible(area, ceiling):
    within = [c for c in LATTICE if c.km <= ceiling.km and c.days <= ceiling.days]
    return [corner for corner in within if area_of(corner) >= area]


def test_table_1_has_its_column_sums(example):
    records = example.records
    assert (len(records), records.km.sum(), records.days.sum()) == (105, 7_289_417, 43_905)


@pytest.mark.parametrize(
    ("km", "days", "count"),
    [(0, 500, 105), (50_000, 300, 83), (100_000, 600, 32), (150_000, 900, 5), (200_000, 1030, 0)],
)
def test_index_of_table_1_matches_a_count_of_its_rows(example, km, days, count):
    assert counted(zip(example.records.km, example.records.days, strict=True), km, days) == count
    assert hazard_index(example.records, 100_000, km, days) == count / 100_000


@given(points)
def test_index_is_equation_1_at_every_point(pairs):
    index = hazard_index(batch_of(pairs).records, 100, *np.transpose(LATTICE))
    assert index.tolist() == [counted(pairs, *point) / 100 for point in LATTICE]


@pytest.mark.parametrize("size", [255, 256, 257, 5000])
def test_index_of_many_records_matches_a_direct_count(size):
    generator = np.random.default_rng(size)
    (s, t), (km, days) = generator.random((2, size)), generator.uniform(-0.1, 1.1, (2, 400, 1))
    direct = ((s >= km) | (t >= days)).mean(axis=1, keepdims=True)
    assert np.array_equal(hazard_index(Records(s, t), size, km, days), direct)


@given(points, counts)
def test_staircases_give_the_zone_that_the_index_gives(pairs, limits):
    zoning = zones_by_threshold(batch_of(pairs, thresholds=limits))
    expected = [1 + sum(counted(pairs, *point) >= n for n in limits) for point in LATTICE]
    assert zoning.zone(*np.transpose(LATTICE)).tolist() == expected


def test_costs_give_exactly_the_decimal_thresholds():
    assert (0.1 + 0.2) / 1000 != 0.0003
    assert thresholds_from_costs(0.1, 0.2, 1000) == (0.00015, 0.0003, 0.00045)


@settings(max_examples=300)
@given(points, areas)
@also([(3, 2)], [1, 20, 21])
@also([(2, 2)] * 5, [12, 24, 25])
@also([(0, 0), (0, 5), (7, 0), (8, 6)], [6, 8, 48])
@also([(4, 0), (0, 3)], [23, 24, 25])
def test_sweep_matches_brute_force_in_count_tie_break_and_optimal_set(pairs, zone_areas):
    ceiling = Corner(8, 6)
    for area, best in zip(zone_areas, nested_optima(batch_of(pairs, zone_areas)), strict=True):
        candidates = feasible(area, ceiling)
        least = min(beyond(pairs, corner) for corner in candidates)
        optimal = [corner for corner in candidates if beyond(pairs, corner) == least]
        assert best.records_beyond == least
        assert best.corner == max(optimal, key=lambda corner: (area_of(corner), corner.km))
        tight = list(map(Corner, best.tight_km, best.tight_days))
        assert set(tight) <= set(optimal)
        above = [c for c in candidates if any(c.km >= t.km and c.days >= t.days for t in tight)]
        assert above == optimal
        ceiling = best.corner


@settings(max_examples=200)
@given(points, st.integers(0, 7), st.integers(0, 5), st.sampled_from([0, None, np.inf]))
def test_sweep_decides_an_area_met_to_the_last_bit_as_the_constraint_does(pairs, km, days, nudge):
    plane, records = Plane(0.8, 0.6 * 7), Records(*(np.array(pairs) * [0.1, 0.7]).T)
    area = plane.area_above(Corner(km * 0.1, days * 0.7))
    area = area if nudge is None else min(np.nextafter(area, nudge), plane.area)
    corners = [Corner(*pair) for pair in product([0, *records.km], [0, *records.days])]
    least = min(records.beyond(c) for c in corners if plane.area_above(c) >= area)
    best = best_corner(records, plane, area, plane.far_corner)
    assert best.records_beyond == least
    assert plane.area_above(best.corner) >= area


@given(points, st.integers(1, 48), st.sampled_from(LATTICE))
def test_program_matches_brute_force(pairs, area, ceiling):
    corner, count = solve_program(batch_of(pairs).records, PLANE, area, ceiling)
    candidates = feasible(area, ceiling)
    assert corner in candidates
    assert count == beyond(pairs, corner) == min(beyond(pairs, c) for c in candidates)


@pytest.mark.parametrize("solve", [best_corner, solve_program])
def test_an_area_larger_than_the_plane_has_no_corner(solve):
    with pytest.raises(ValueError, match="49"):
        solve(batch_of([(1, 1)]).records, PLANE, 49, PLANE.far_corner)


def test_both_solvers_match_the_counts_at_the_printed_corners(example):
    printed = [Corner(104561.9, 620.27), Corner(51974, 297), Corner(27410, 114)]
    optima, records = nested_optima(example), example.records
    solved = [solve_program(records, example.plane, o.least_area, o.ceiling)[1] for o in optima]
    assert [records.beyond(corner) for corner in printed] == [28, 80, 98]
    assert [best.records_beyond for best in optima] == solved == [28, 80, 98]
    assert [best.corner for best in optima] == [(104506, 620), (54148, 276), (27410, 114)]


def test_the_index_at_a_printed_corner_also_counts_the_records_on_its_edges(example):
    km, days = [104561.9, 51974, 27410], [620.27, 297, 114]
    assert hazard_index(example.records, 1, km, days).tolist() == [28, 82, 100]


def test_a_wagon_on_a_rectangles_edge_takes_the_worse_zone():
    zoning = Zoning.of_rectangles(PLANE, [Corner(6, 4), Corner(4, 2), Corner(0, 0)])
    km, days = [8, 6, 7, 4.5, 4, 0.5, 0, 8], [6, 5, 4, 2.5, 6, 0.5, 6, 0]
    assert zoning.zone(km, days).tolist() == [1, 2, 2, 2, 3, 3, 4, 4]


@given(points, areas, counts)
def test_overlap_matches_a_count_of_unit_squares(pairs, zone_areas, limits):
    batch = batch_of(pairs, zone_areas, limits)
    one, two = zones_by_threshold(batch), zones_by_area(batch)
    squares = np.zeros((4, 4))
    for middle in product(np.arange(8) + 0.5, np.arange(6) + 0.5):
        squares[one.zone(*middle) - 1, two.zone(*middle) - 1] += 1
    assert overlap(one, two) * 48 == pytest.approx(squares)
    assert one.shares() * 48 == pytest.approx(squares.sum(axis=1))
    assert disagreement(one, two) * 48 == pytest.approx(48 - squares.trace())


def test_bootstrap_share_matches_the_binomial_law():
    # A wagon between two clusters counts only the far one's draws, which are Binomial(10, 1/2).
    batch = batch_of([(1, 1)] * 5 + [(7, 5)] * 5, (1, 2, 3), thresholds=(1, 7, 11))
    resamples = bootstrap.resample(batch, 2000, seed=3)
    zones = np.array([zoning.zone(4, 3) for zoning in resamples.by_threshold])
    assert (zones == 3).mean() == pytest.approx(176 / 1024, abs=0.03)


def test_a_wagon_is_flagged_by_the_worse_of_its_two_zones():
    low, high = (Zoning.of_rectangles(PLANE, [Corner(n, n)] * 3) for n in (1, 3))
    resamples = bootstrap.Resamples([low, low, high, low], [low, high, low, low])
    wagons = np.array([0.5, 2, 4])
    assert resamples.share_at_least(3, wagons, wagons).tolist() == [1, 0.5, 0]


def test_a_band_holds_the_middle_nine_tenths():
    zonings = [Zoning.of_rectangles(Plane(8, 100), [Corner(4, n)] * 3) for n in range(101)]
    band = bootstrap.bands(zonings)
    right = band.edges_km[1:] > 4.01
    assert (set(band.low_days[0, right]), set(band.high_days[0, right])) == ({5}, {95})
    assert set(band.low_days[0, ~right]) == {100}


def test_bootstrap_follows_the_seed_and_not_the_order_of_rows(example):
    def heights(batch, seed):
        return bootstrap.bands(bootstrap.resample(batch, 20, seed).by_area).high_days

    reverse = replace(example, records=example.records.take(np.arange(105)[::-1]))
    assert np.array_equal(heights(example, 1), heights(reverse, 1))
    assert not np.array_equal(heights(example, 1), heights(example, 2))


def test_on_table_1_no_choice_among_tied_corners_changes_the_next_count(example):
    # Raising a ceiling cannot worsen the next problem, so the tight corners are the hardest ones.
    records, plane, ceilings = example.records, example.plane, [example.plane.far_corner]
    for area, least in zip(example.zone_areas, [28, 80, 98], strict=True):
        optima = [best_corner(records, plane, area, ceiling) for ceiling in ceilings]
        unbounded = best_corner(records, plane, area, plane.far_corner)
        assert {best.records_beyond for best in [*optima, unbounded]} == {least}
        ceilings = list(map(Corner, unbounded.tight_km, unbounded.tight_days))
