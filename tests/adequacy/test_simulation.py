"""Stores, by sequential simulation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from helpers.adequacy import assess
from helpers.adequacy.exhibits import decision
from helpers.adequacy.model.dispatch import Demand, dispatch
from helpers.adequacy.model.histories import TICK_BITS, Histories
from helpers.adequacy.model.resources import Store
from helpers.adequacy.model.simulation import Simulation
from helpers.errors import InputError
from tests.oracles.adequacy_states import stepped

UNITS = pd.DataFrame(
    {
        "name": ["A", "B", "C"],
        "capacity_mw": [100, 60, 45.5],
        "outage_rate": [0.1, 0.15, 0.05],
        "derated_mw": [70, 0, 0],
        "derated_rate": [0.1, 0, 0],
        "mttr_hours": [12, 5, 30],
    }
)
LOAD = (115 + 45 * np.cos(2 * np.pi * np.arange(48) / 24 + 0.5)).round(1)


def stores(*rows):
    return pd.DataFrame(rows, columns=["power_mw", "energy_mwh", "efficiency"])


def estimates(risk):
    return risk.simulation.set_index("index")


@pytest.fixture(scope="module")
def ieee():
    return assess(stores=stores((100, 400, 0.85)))


def test_a_store_in_ieee_rts_1979_matches_a_separate_simulation(ieee):
    for index, value in [("lole_hours", 5.42), ("eens_mwh", 802)]:
        estimate, error = estimates(ieee).loc[index]
        assert abs(estimate - value) < 3 * error < 0.1 * value
        assert getattr(ieee, index) == estimate


def test_a_stores_credit_brings_back_the_risk_without_it(ieee):
    credit = ieee.capacity_credit["credit_mw"][0]
    again = assess(load=ieee.system.load.mw + credit, stores=stores((100, 400, 0.85)), seed=1)
    assert (
        abs(again.lole_hours - 9.394175) < 3 * estimates(again).loc["lole_hours", "standard_error"]
    )


def test_the_firm_mw_with_a_store_reach_the_standard(ieee):
    load = ieee.system.load.mw - ieee.firm_mw_to_target
    assert assess(load=load, stores=stores((100, 400, 0.85))).lole_hours == pytest.approx(2.4, 0.02)


@pytest.mark.parametrize(
    "kept",
    [
        [Store("", 30, 90, 0.81)],
        [Store("", 10, 200, 0.6), Store("", 25, 50, 1), Store("", 40, 20, 0.9)],
    ],
)
def test_skipping_the_quiet_hours_changes_nothing(kept):
    system = assess(UNITS, LOAD).system
    (batch,) = Histories(system, 150, seed=4)
    found = dispatch(batch, Demand(system), kept, 7)
    hours = (found.end - found.start) / 2**TICK_BITS
    short, unserved = stepped(batch, LOAD + 7, kept)
    assert hours @ found.mw == pytest.approx(unserved)
    assert hours.sum() == pytest.approx(short)
    assert short > 50


def test_stores_that_are_alike_act_as_one():
    split, whole = stores((20, 40, 0.9), (10, 20, 0.9)), stores((30, 60, 0.9))
    found = [assess(UNITS, LOAD, stores=s, simulated_years=500).eens_mwh for s in (split, whole)]
    assert found[0] == pytest.approx(found[1])


@pytest.mark.parametrize("step", ["h", "15min", "3h"])
def test_a_store_of_zero_gives_every_exact_index_of_a_whole_system(step):
    times = pd.date_range("2023-01-09", periods=48, freq=step)
    risk = assess(
        UNITS,
        pd.Series(LOAD, index=times),
        profiles=[pd.Series(np.arange(48) % 7 * 3, index=times)],
        load_uncertainty=0.1,
        maintenance=pd.DataFrame(
            {"name": ["B", "C"], "start": times[[0, 9]], "end": times[[9, 47]]}
        ),
        stores=stores((0, 0, 1)),
        simulated_years=100_000,
    )
    for index in ("lole_hours", "lole_days", "eens_mwh", "lolf"):
        estimate, error = estimates(risk).loc[index]
        assert abs(estimate - getattr(risk, index)) < 3.5 * error < 0.03 * estimate
    assert estimates(risk)["estimate"]["shortfall_days"] > risk.lole_days


def test_the_95_percent_interval_covers_the_exact_value_on_93_to_97_percent_of_seeds():
    exact = assess(UNITS, LOAD)
    system = replace(exact.system, stores=(Store("", 0, 0, 1),))
    found = [Simulation(system, 500, seed).outcome.estimates for seed in range(1000)]
    for index in ("lole_hours", "lole_days", "eens_mwh", "lolf"):
        truth = getattr(exact, index)
        covered = [abs(f[index].value - truth) < 1.96 * f[index].standard_error for f in found]
        assert 0.93 <= np.mean(covered) <= 0.97


def test_a_store_gives_its_energy_less_the_loss_on_the_way_out():
    steady = pd.DataFrame({"capacity_mw": [100], "outage_rate": [0.0]})
    risk = assess(steady, [110] * 24, stores=stores((10, 100, 0.81)), simulated_years=20)
    assert (risk.lole_hours, risk.eens_mwh) == pytest.approx((15, 240 - 90))


def test_too_few_shortfalls_are_said_and_never_shown_as_zero():
    risk = assess(UNITS.assign(count=6), LOAD, stores=stores((50, 200, 0.9)), simulated_years=100)
    assert risk.simulation["estimate"].isna().all()
    assert np.isnan([risk.lole_hours, risk.capacity_credit["credit_mw"][0]]).all()
    assert "too few shortfalls to tell" in " ".join(risk.warnings)
    assert risk.meets_target
    assert "too few shortfalls" in decision.answer(risk)


def test_a_store_without_repair_times_stops_the_run():
    with pytest.raises(InputError, match="row 1, mttr_hours: a simulation needs"):
        assess(UNITS.assign(mttr_hours=[12, None, 30]), LOAD, stores=stores((10, 40, 0.9)))


def test_the_seed_decides_the_histories():
    def lole(seed):
        return assess(
            UNITS, LOAD, stores=stores((9, 30, 1)), simulated_years=500, seed=seed
        ).lole_hours

    assert lole(1) == lole(1) != lole(2)
