"""The paper's own solver for the middle model: simulated years, equations (5) to (9).

The years are shared among independent chains. Years in a chain are correlated through the stock,
but chains are not, so the scatter of the chains' means gives a true standard error. One seed gives
every design the same weather.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from helpers.arrays import Floats
from helpers.fuel.model import year
from helpers.fuel.model.laws import Law, Observed
from helpers.fuel.model.settlement import Design, Indicators, Settlement, indicators

_BLOCK_YEARS = 64
_WARM_UP_BLOCKS = (1, 4, 16, 64)
_YEARS, _WARM_UP, _FIRST = 0, 1, 2
FIRST_YEARS, _FIRST_RUNS = 10, 50_000


@dataclass(frozen=True)
class Simulation:
    """`errors` holds standard errors. `warmed_up` is whether every chain forgot its start."""

    indicators: Indicators
    errors: dict[str, float]
    years: int
    chains: int
    warmed_up: bool

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% confidence interval of an indicator."""
        half = float(stdtrit(self.chains - 1, 0.975)) * self.errors[name]
        estimate: float = getattr(self.indicators, name)
        return estimate - half, estimate + half


def simulate(place: Settlement, design: Design, years: int, seed: int) -> Simulation:
    """At least `years` years, after a warm-up that is not counted."""
    chains = min(max(years // 2000, 100), 2000)
    length = math.ceil(years / chains)
    stock, warmed_up = _warm_up(place, design, chains, seed)
    sums = np.zeros((3, chains))
    for block, done in enumerate(range(0, length, _BLOCK_YEARS)):
        balances = _balances(place, design, (_BLOCK_YEARS, chains), [seed, _YEARS, block])
        balances = balances[: length - done]
        stocks = np.empty_like(balances)
        for index, balance in enumerate(balances):
            stocks[index] = stock
            stock = year.next_stock(stock, balance, design.storage, place.storage_loss)
        deficits = year.deficit(stocks, balances)
        sums += [(deficits > year.TIE).sum(axis=0), deficits.sum(axis=0), stocks.sum(axis=0)]
    means = sums / length
    found = indicators(place, design, *means.mean(axis=1).tolist())
    return Simulation(found, _errors(place, means), chains * length, chains, warmed_up)


def first_years(place: Settlement, design: Design, start_stock: float, seed: int) -> list[float]:
    """The probability of a deficit in each of the first years, from a stock given in tce.

    Each has a standard error of at most 0.0023.
    """
    stock = np.full(_FIRST_RUNS, min(start_stock / place.nominal_demand, design.storage))
    risks = []
    for balance in _balances(place, design, (FIRST_YEARS, _FIRST_RUNS), [seed, _FIRST]):
        risks.append(float(np.mean(year.deficit(stock, balance) > year.TIE)))
        stock = year.next_stock(stock, balance, design.storage, place.storage_loss)
    return risks


def _errors(place: Settlement, means: Floats) -> dict[str, float]:
    """From each chain's means. Chains that agree to rounding have no error."""
    scatter = means.std(axis=1, ddof=1)
    scatter[scatter < 1e-12 * means.mean(axis=1)] = 0
    probability, deficit, stock = (scatter / math.sqrt(means.shape[1])).tolist()
    return {
        "deficit_probability": probability,
        "expected_deficit": deficit * place.nominal_demand,
        "expected_stock": stock * place.nominal_demand,
    }


def _warm_up(place: Settlement, design: Design, chains: int, seed: int) -> tuple[Floats, bool]:
    """Start ever further in the past, until an empty and a full store arrive at the same stock."""
    for blocks in _WARM_UP_BLOCKS:
        stocks = np.outer([0, design.storage], np.ones(chains))
        for block in reversed(range(blocks)):
            key = [seed, _WARM_UP, block]
            for balance in _balances(place, design, (_BLOCK_YEARS, chains), key):
                stocks = year.next_stock(stocks, balance, design.storage, place.storage_loss)
        if np.allclose(stocks[0], stocks[1], rtol=0, atol=1e-9):
            return stocks[0], True
    return stocks[0], False


def _balances(place: Settlement, design: Design, shape: tuple[int, int], key: list[int]) -> Floats:
    made = _draw(place.production(design.reserve), shape, key, stream=1)
    return made - _draw(place.demand(), shape, key, stream=2)


def _draw(law: Law, shape: tuple[int, int], key: list[int], stream: int) -> Floats:
    """Observed laws share a stream, so that a year's demand and production stay together."""
    if isinstance(law, Observed):
        picks = np.random.default_rng([*key, 0]).integers(len(law.values), size=shape)
        return np.array(law.values)[picks]
    random = np.random.default_rng([*key, stream])
    values = random.normal(law.centre, law.sd, shape)
    outside = (values < law.low) | (values > law.high)
    values[outside] = law.quantile(random.random(np.count_nonzero(outside)))
    return values
