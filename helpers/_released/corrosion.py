"""The release's calls that took a Study, or that judged claims as they built a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from helpers.corrosion import api
from helpers.corrosion.exhibits import checks, on_fits, on_paper
from helpers.corrosion.inputs.reading import read
from helpers.corrosion.model.calibration import Section
from helpers.corrosion.model.correlation import Fit
from helpers.corrosion.model.exponential import Law, Trend
from helpers.corrosion.model.outlook import Case
from helpers.notebook.claims import Finding
from helpers.study import Study


def chosen_cases(study: Study) -> tuple[list[Case], list[str]]:
    with study.reading() as ledger:
        cases, notes = read(study.values, ledger)
    return cases, notes + on_fits.unused_parameters(study)


def established_trend(study: Study) -> tuple[Trend, int]:
    given: dict[str, Any] = study.values
    few = given["pipes_04"] or api.deep_pipes(study.inputs["pipes_025"], study.printed("figure1.n"))
    rest = (given[n] for n in ("gamma_rate", "pipes_rate", "earlier_pipes", "earlier_years"))
    return api.exponential_trend(given["pipes_025"], few, *rest), few


def figure_1_values(study: Study, law: Law) -> pd.DataFrame:
    study.check("figure1.gamma", law.scale, "predicted")
    study.check("figure1.n", law.total, "fitted")
    checks.check_unpublished(study)
    return on_paper.figure_1_table(study)


def printed_section(study: Study) -> Section:
    """With bins numbered from 1, the reading that the released notebook's text explains."""
    counts = study.printed("table.0_8.model"), study.printed("table.8_16.model")
    return api.section_from_one(study.inputs["births"], study.inputs["rates"], *counts)


def the_table(study: Study, section: Section) -> pd.DataFrame:
    for low, high in [(0, 8), (8, 16)]:
        study.check(f"table.{low}_{high}.model", section.between(low, high), "fitted")
    checks.check_unpublished(study)
    return on_paper.depth_table(study)


def replications(study: Study, fits: Sequence[Fit]) -> list[Finding | float]:
    """The paper's r ≥ 0.97, on each public run."""
    runs = [(fit.target.line.name.lower(), fit.target.line.runs[fit.target.run]) for fit in fits]
    names = [f"text.r_sections.{line}{run:g}" for line, run in runs]
    return [
        study.check(name, fit.r, "public")
        if name in study.claim_ids and np.isfinite(fit.r)
        else fit.r
        for name, fit in zip(names, fits, strict=True)
    ]
