"""The test against pulling at random, on fleets whose hazard is known."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import binomtest

from helpers.bogie import find_zones
from helpers.bogie.model.lift import Lift
from tests.oracles.bogie_fleets import defects_among, hazard_near_repair, wagons_in_service

THRESHOLDS = [0.025, 0.055, 0.085]


@pytest.fixture(scope="module")
def fleet():
    return wagons_in_service(20_000, np.random.default_rng(1))


def records_of(fleet, times, size=3000):
    return defects_among(fleet, hazard_near_repair(fleet, times), size, np.random.default_rng(2))


def wilson(hits, among):
    return binomtest(hits, among).proportion_ci(method="wilson")


def test_the_papers_two_worst_zones_hold_hardly_more_than_their_share(example):
    km, days = example.records.km, example.records.days
    of_plane = 1 - (210_000 - 54_148) * (1095 - 276) / (210_000 * 1095)
    test = find_zones().against_random
    assert test.share_of_fleet == pytest.approx(of_plane, abs=0.005)
    assert test.share_of_defects == pytest.approx(np.mean((km <= 54_148) | (days <= 276)), abs=0.01)
    assert test.outcome == "no better"


def test_records_drawn_like_the_fleet_give_lifts_near_1(fleet):
    settings = {"frames_in_service": 10_000, "thresholds": [0.1, 0.2, 0.25]}
    zones = find_zones(records_of(fleet, 1), fleet=fleet, **settings)
    rates = zones.zone_rates
    assert ",".join(rates) == "method,zone,share_of_fleet,share_of_defects,lift,lift_low,lift_high"
    assert rates["method"].tolist() == ["threshold"] * 4 + ["area"] * 4
    assert rates["lift"].tolist() == pytest.approx([1] * 8, abs=0.12)
    sums = rates.groupby("method")[["share_of_fleet", "share_of_defects"]].sum()
    assert sums.to_numpy() == pytest.approx(1)
    assert zones.pull_rates["against_random"].tolist() == ["no better"] * 3


@pytest.mark.parametrize(("times", "outcome"), [(4, "better"), (0.3, "worse")])
def test_a_planted_hazard_gives_the_planted_lift(fleet, times, outcome):
    settings = {"frames_in_service": 10_000, "thresholds": [0.1, 0.2, 0.25]}
    zones = find_zones(records_of(fleet, times), fleet=fleet, **settings)
    hazard, zoned = hazard_near_repair(fleet, times), zones.classify(fleet)
    for row in zones.zone_rates.itertuples():
        inside = zoned[f"zone_by_{row.method}"] == row.zone
        assert row.share_of_fleet == pytest.approx(inside.mean(), abs=0.01)
        planted = hazard[inside].mean() / hazard.mean()
        assert row.lift == pytest.approx(planted, abs=row.lift_high - row.lift_low)
        assert row.lift_high - row.lift_low < 0.5
    assert zones.against_random.outcome == outcome


def test_an_even_spread_can_hide_what_the_fleet_shows(fleet):
    records = records_of(fleet, 2, size=400)
    assert find_zones(records, fleet=fleet).against_random.outcome == "better"
    assert find_zones(records).against_random.outcome != "better"


def test_each_record_is_scored_by_zones_that_were_placed_without_it(fleet):
    # Ten records make ten parts of one, however they are dealt.
    records, sample = fleet.tail(10).reset_index(drop=True), fleet.head(200)
    of_defects, of_fleet = np.zeros((2, 4)), np.zeros((2, 4))
    for hidden in range(10):
        others = find_zones(records.drop(hidden), frames_in_service=90, thresholds=THRESHOLDS)
        at = pd.concat([records.loc[[hidden]], sample], ignore_index=True)
        zones = others.classify(at)[["zone_by_threshold", "zone_by_area"]].to_numpy()
        inside = zones[:, :, None] == [1, 2, 3, 4]
        of_defects += inside[0] / 10
        of_fleet += inside[1:].mean(axis=0) / 10
    whole = find_zones(records, fleet=sample, frames_in_service=100, thresholds=THRESHOLDS)
    assert whole.zone_rates["share_of_defects"].tolist() == pytest.approx(of_defects.ravel())
    assert whole.zone_rates["share_of_fleet"].tolist() == pytest.approx(of_fleet.ravel())
    on_their_own = whole.classify(records)[["zone_by_threshold", "zone_by_area"]].to_numpy()
    assert (on_their_own[:, :, None] == [1, 2, 3, 4]).mean(axis=0) != pytest.approx(of_defects)


def test_a_count_stands_for_that_many_rows(fleet):
    few, records = fleet.head(50), records_of(fleet, 2, size=40)
    counts = np.arange(50) % 7
    by_count = find_zones(records, fleet=few.assign(count=counts)).zone_rates
    pd.testing.assert_frame_equal(
        by_count, find_zones(records, fleet=few.loc[few.index.repeat(counts)]).zone_rates
    )


def test_the_rates_follow_the_seed_and_not_the_order_of_rows(fleet):
    records, some = records_of(fleet, 2, size=60), fleet.head(300)
    rates = find_zones(records, fleet=some).zone_rates
    pd.testing.assert_frame_equal(rates, find_zones(records[::-1], fleet=some[::-1]).zone_rates)
    assert not rates.equals(find_zones(records, fleet=some, seed=2).zone_rates)


def test_a_threshold_at_the_top_of_the_index_keeps_its_zone_when_records_are_hidden():
    rates = find_zones(thresholds=[0.0004, 0.0009, 0.00105]).zone_rates
    assert rates["share_of_fleet"][3] > 0


@pytest.mark.parametrize("hits", [0, 1, 17, 40])
def test_against_an_area_the_range_is_wilsons(hits):
    lift, limits = Lift(0.25, hits / 40, 40, math.inf), wilson(hits, 40)
    assert (lift.low, lift.high) == pytest.approx((4 * limits.low, 4 * limits.high), abs=1e-6)


@given(st.integers(1, 39), st.integers(1, 59))
def test_against_a_sample_each_limit_is_where_the_difference_equals_its_error(defects, wagons):
    p, q, of_p, of_q = defects / 40, wagons / 60, wilson(defects, 40), wilson(wagons, 60)
    low = brentq(lambda r: p - r * q - math.hypot(p - of_p.low, r * (of_q.high - q)), 0, p / q)
    high = brentq(lambda r: r * q - p - math.hypot(of_p.high - p, r * (q - of_q.low)), p / q, 1e4)
    lift = Lift(q, p, 40, 60)
    assert (lift.low, lift.high) == pytest.approx((low, high), rel=1e-5)


def test_defects_where_a_sample_has_no_wagon_have_a_floor_but_no_ceiling():
    lift = Lift(0, 0.5, 40, 100)
    assert (lift.lift, lift.high, lift.outcome) == (math.inf, math.inf, "untested")
    assert 1 < lift.low < 0.5 / wilson(0, 100).high


@pytest.mark.parametrize("size", [1, 2, 9])
def test_a_handful_of_records_tests_nothing(fleet, size):
    zones = find_zones(records_of(fleet, 50, size), fleet=fleet.head(100))
    assert zones.against_random.outcome == "untested"
    assert len(zones.zone_rates) == 8
