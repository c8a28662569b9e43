"""The release's calls that took a Study, ran a solver, or judged claims as they built a table."""

import pandas as pd

from helpers.fuel import Settlement, api, assess
from helpers.fuel.exhibits import checks, on_optimum, on_paper
from helpers.fuel.inputs.reading import Chosen, read
from helpers.fuel.model.cautions import about_design, about_optimum, about_simulation
from helpers.fuel.model.monte_carlo import Simulation
from helpers.fuel.model.readings import Reading
from helpers.fuel.model.reliability import Settled, settled
from helpers.fuel.model.settlement import Indicators
from helpers.notebook.claims import Finding
from helpers.study import Study


def papers_settlement(study: Study) -> Settlement:
    return Settlement.paper()


def chosen_settlement(study: Study) -> Chosen:
    with study.reading() as ledger:
        return read(study.values, ledger)


def columns_of(study: Study, place: Settlement) -> list[Indicators]:
    return [assess(place, r, study.inputs["storage"]).means for r in study.inputs["reserves"]]


def table_1(study: Study, columns: list[Indicators]) -> pd.DataFrame:
    checks.check_table_1(study, columns)
    return on_paper.table_1(study)


def curves(study: Study, place: Settlement) -> list[Indicators]:
    first, *_, last = study.inputs["reserves"]
    return assess(place, first, study.inputs["storage"]).curve(first, last)


def readings_table(study: Study, readings: dict[str, Reading]) -> pd.DataFrame:
    return api.readings_table(readings, on_optimum.printed_optimum(study))


def searches(study: Study, ours: Reading, years: int, seed: int) -> pd.DataFrame:
    return api.searches(ours, study.inputs["reserves"], years, seed)


def statements(study: Study, ours: Reading, columns: list[Indicators]) -> list[Finding]:
    at_best = settled(ours.place, ours.on_grid).indicators
    return [
        study.check("optimum.reserve", at_best.reserve, "fitted"),
        study.check("optimum.storage", at_best.storage, "fitted"),
        *checks.check_statements(study, at_best, columns),
    ]


def cautions(
    place: Settlement, exact: Settled, simulated: Simulation, best: Indicators
) -> list[str]:
    sampling = about_simulation(exact.indicators, simulated)
    return about_design(place, exact) + sampling + about_optimum(best)


def one_row(found: Indicators) -> pd.DataFrame:
    return pd.DataFrame([vars(found)])
