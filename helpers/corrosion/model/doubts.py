"""What a reader must be told before trusting a line's forecast."""

from collections.abc import Sequence

import numpy as np

from helpers.corrosion.model.chain import ONSET_YEARS
from helpers.corrosion.model.correlation import Fit
from helpers.corrosion.model.histogram import Line, year_text
from helpers.corrosion.model.outlook import Case, Outlook

FEWEST_BINS = 4
GOOD_R = 0.97
POOR_BIN_SCATTER = 0.2
POOR_RUN_SCATTER = 0.3


def about_runs(cases: Sequence[Case], fits: Sequence[Fit]) -> list[str]:
    notes = []
    for case in cases:
        own = [fit for fit in fits if fit.target.line is case.line]
        line = case.line
        found = [*falls(line), *_thin_runs(line), *_blind_runs(line), *_poor_fits(own)]
        notes += [_named(case, note, len(cases)) for note in found]
    return notes


def about_forecasts(outlooks: Sequence[Outlook]) -> list[str]:
    """One note for each line that is in doubt."""
    notes = [(each.case, " ".join(_doubts(each))) for each in outlooks]
    return [_named(case, note, len(outlooks)) for case, note in notes if note]


def falls(line: Line) -> list[str]:
    """Any fall in the total, and a fall in deeper defects that is beyond three Poisson sds."""
    notes = []
    exceeding, edges = line.exceeding[:, line.bins.first :], line.bins.edges[line.bins.first :]
    for run in range(1, len(line.runs)):
        before, after = exceeding[run - 1], exceeding[run]
        fell = before - after > 3 * np.sqrt(before + after)
        fell[0] = before[0] > after[0]
        if fell.any():
            at = fell.argmax()
            notes.append(
                f"The count of defects at least {edges[at]:g}% deep falls from {before[at]:,.0f} "
                f"to {after[at]:,.0f} between runs {year_text(line.runs[run - 1])} and "
                f"{year_text(line.runs[run])}. No growth model explains a fall. The tool may have "
                "changed, or repairs were made."
            )
    return notes


def _thin_runs(line: Line) -> list[str]:
    filled = np.count_nonzero(line.counts[:, line.bins.first :], axis=1)
    thin = [
        f"{n} in run {year_text(run)}"
        for run, n in zip(line.runs, filled, strict=True)
        if n < FEWEST_BINS
    ]
    if not thin:
        return []
    return [
        f"Too few bins above the threshold are filled to fit the rates: {', '.join(thin)}, where "
        f"at least {FEWEST_BINS} are needed. There r means nothing, and the forecast leans on "
        "assumed rates."
    ]


def _blind_runs(line: Line) -> list[str]:
    """Runs whose first fitted bin is so empty that the tool may not have reported all of it."""
    counts = line.counts[:, line.bins.first :]
    first, most = counts[:, 0], counts.max(axis=1)
    blind = most - 2 * first > 3 * np.sqrt(most + 4 * first)
    if not blind.any():
        return []
    low, high = line.bins.edges[line.bins.first :][:2]
    return [
        f"In run {', '.join(map(year_text, line.runs[blind]))}, the bin at {low:g}–{high:g}% "
        "holds under half as many defects as a deeper one. If the tool did not report all defects "
        "that shallow, raise threshold_pct, or the fit takes them to be absent."
    ]


def _poor_fits(fits: Sequence[Fit]) -> list[str]:
    def runs(chosen: Sequence[Fit]) -> str:
        return ", ".join(year_text(fit.target.line.runs[fit.target.run]) for fit in chosen)

    notes = []
    if poor := [fit for fit in fits if fit.r < GOOD_R]:
        notes.append(
            f"The paper's fit is poor on run {runs(poor)}: r is as low as "
            f"{min(fit.r for fit in poor):.3f}, below {GOOD_R}."
        )
    if undefined := [fit for fit in fits if np.isnan(fit.r)]:
        notes.append(
            f"r is undefined on run {runs(undefined)}. It needs three bins or more, and counts "
            "that vary both in the run and in the model."
        )
    if short := [fit for fit in fits if np.ceil(fit.target.years) < fit.target.fitted.stop]:
        notes.append(
            f"At this age the paper's chain, which moves one bin a year at most, cannot reach the "
            f"deepest defects of run {runs(short)}. The likelihood fit takes shorter steps."
        )
    return notes


def _doubts(outlook: Outlook) -> list[str]:
    posterior, ages = outlook.posterior, outlook.case.ages
    notes = []
    if posterior.bin_scatter > POOR_BIN_SCATTER:
        notes.append(
            "The likelihood fit is poor: counts stray from the chain by some "
            f"{100 * posterior.bin_scatter:.0f}% a bin, beyond Poisson noise. Take the forecast "
            "as rough."
        )
    if posterior.run_scatter > POOR_RUN_SCATTER:
        notes.append(
            "The runs' totals fit no steady growth, unless the tools differed widely. "
            "The forecast is on the last run's scale, and its interval is wide."
        )
    if len(ages) > 1:
        weights = posterior.age_weights
        edge = ages[0] if weights[0] > 0.5 else ages[-1] if weights[-1] > 0.5 else None
        if edge is not None:
            notes.append(
                f"The data favour an age of {edge:g} years, at the end of the range tried. Give "
                "the age, or widen age_range."
            )
    return notes


def about_age(case: Case) -> str:
    onset = (
        f"Corrosion is taken to begin {ONSET_YEARS[case.coating]} years after construction, the "
        f"paper's figure for pipe wrapped in {case.coating} (the parameter coating)."
    )
    if len(case.ages) == 1:
        return f"The line was {case.middle_age:g} years old at its first inspection. {onset}"
    return (
        f"The age at the first run is not known. We assume {case.middle_age:g} years for the "
        f"fit by greatest r, and the forecast spans {case.ages[0]:g} to {case.ages[-1]:g}. {onset}"
    )


def _named(case: Case, note: str, lines: int) -> str:
    return f"Line {case.line.name}. {note}" if lines > 1 else note
