"""The release's calls that took a Study, ran a solver, or judged claims as they built a table."""

import pandas as pd

from helpers.bogie import find_zones
from helpers.bogie.exhibits import checks, on_paper, on_zones
from helpers.bogie.inputs.reading import GivenFrames, read
from helpers.bogie.model.audit import Audit
from helpers.bogie.model.records import Batch, Corner
from helpers.bogie.model.sweep import zones_by_area
from helpers.bogie.model.thresholds import zones_by_threshold
from helpers.bogie.model.wagons import worst_first
from helpers.bogie.model.zones import Zoning, disagreement
from helpers.errors import quoted
from helpers.notebook.claims import Finding
from helpers.study import Study
from helpers.text.words import counted


def chosen_case(study: Study) -> GivenFrames:
    with study.reading() as ledger:
        return read(study.values, ledger)


def paper_batch(study: Study, case: GivenFrames) -> Batch:
    return find_zones().batch if study.own_data else case.batch


def table_1(study: Study, batch: Batch) -> pd.DataFrame:
    study.check("table1.records", len(batch.records))
    return on_paper.table_1(batch)


def properties(study: Study, batch: Batch) -> list[Finding]:
    return checks.check_properties(study, _audit(study, batch))


def readings(study: Study, batch: Batch) -> pd.DataFrame:
    checks.check_wording(study, audit := _audit(study, batch))
    return audit.readings


def figure_3(study: Study, batch: Batch) -> dict[str, Zoning]:
    return _audit(study, batch).figure_3


def on_thresholds(study: Study, batch: Batch) -> list[Finding]:
    return checks.check_thresholds(study, _audit(study, batch))


def corners(study: Study, batch: Batch) -> pd.DataFrame:
    checks.check_aim(study, audit := _audit(study, batch))
    for row in audit.corners.to_dict("records"):
        name = f"corner{row['zone']}"
        study.confirm(
            f"{name}.feasible", row["feasible"], f"its area is {row['area']:,.0f} km·days"
        )
        found = (
            f"{row['records_beyond']} records beyond it; the least is {row['least_by_sweep']} by "
            f"the sweep and {row['least_by_pulp']} by PuLP"
        )
        study.confirm(f"{name}.optimal", row["optimal"], found)
    return audit.corners


def tight_corners(study: Study, batch: Batch) -> pd.DataFrame:
    return _audit(study, batch).tight_corners


def on_the_edge(study: Study, batch: Batch) -> str:
    return on_paper.on_the_edge(_audit(study, batch).counts_at_corners)


def moved_by_ties(study: Study, batch: Batch) -> float:
    return _audit(study, batch).moved_by_ties


def untestable(study: Study) -> pd.DataFrame:
    return on_paper.printed_only(checks.check_unpublished(study))


def answer(checked: pd.DataFrame, batch: Batch) -> str:
    by_threshold, by_area = zones_by_threshold(batch), zones_by_area(batch)
    first, second, third = checked["records_beyond"]
    optimal = checked["optimal"]
    standing = (
        "are feasible and optimal, by two solvers"
        if optimal.all()
        else f"are optimal in {optimal.sum()} cases of 3 with these parameters"
    )
    differing = disagreement(by_threshold, by_area)
    rule = _rule_by_area(batch, by_area, lead="")
    return (
        "The paper sorts wagons into four zones of risk by the km and days left until their "
        f"repair, and the three corners that fix its zones {standing}: {first}, {second} and "
        f"{third} of its {len(batch.records)} defect records lie beyond them. For that batch of "
        f"frames, our own optimal corners give this rule: {rule} The paper's "
        f"other method, with thresholds of {on_zones.series(batch.thresholds)}, gives a different "
        f"zone to {differing:.0%} of all pairs of km and days."
    )


def area_rule(batch: Batch, lead: str = "By area, ") -> str:
    return _rule_by_area(batch, zones_by_area(batch), lead)


def _rule_by_area(batch: Batch, by_area: Zoning, lead: str = "By area, ") -> str:
    """Method two's result as a rule for the inspector, if the records support one."""
    first, _, last = (Corner(float(e.km[0]), float(e.days[0])) for e in by_area.boundaries)
    if batch.records.beyond(last) == len(batch.records):
        return f"{lead}the records do not place the critical zone, so that method gives no rule."
    return (
        f"{lead}a wagon is critical with at most {last.km:,.12g} km or at most "
        f"{last.days:,.12g} days left until its repair, and in the safest zone with "
        f"over {first.km:,.12g} km and over {first.days:,.12g} days."
    )


def _audit(study: Study, batch: Batch) -> Audit:
    return Audit(batch, on_paper.printed_corners(study), study.inputs["thresholds"])


def introduction(own_data: bool) -> str:
    """Markdown: the section's heading and how to read it."""
    opening = (
        "## Which wagons to pull\n\n"
        if own_data
        else "### Which wagons to pull\n\nThe wagons here are synthetic. "
    )
    return (
        f"{opening}Each wagon gets its index, and its zone by both methods. The paper leaves the "
        "action to the inspector. We suggest taking the worse of the two zones, and pulling a "
        "doubtful wagon if that is D3 or D4. A good zone is no reason to pass a visible defect."
    )


def wagons_answer(
    batch: Batch, by_threshold: Zoning, by_area: Zoning, zoned: pd.DataFrame | None
) -> str:
    limit = (
        "The index is not a probability, and the zones hold only for frames of the same maker and "
        f"casting year as the {counted(len(batch.records), 'record')}."
    )
    if zoned is not None:
        return f"{_tally(zoned)} {_rule_by_area(batch, by_area)} {limit}"
    return (
        f"{_rule_by_area(batch, by_area)} The critical zone takes "
        f"{by_area.shares()[-1]:.0%} of the plane of km and days by area, and "
        f"{by_threshold.shares()[-1]:.0%} by threshold. {limit}"
    )


def _tally(zoned: pd.DataFrame) -> str:
    zones = zoned[["zone_by_threshold", "zone_by_area"]]
    worse, better = zones.max(axis="columns"), zones.min(axis="columns")
    wagons = counted(len(zoned), "wagon")
    if worse.max() < 3:
        return f"Of {wagons}, neither method finds any critical or undesirable."
    return (
        f"Of {wagons}, at least one method rates {(worse == 4).sum():,} as critical "
        f"({(better == 4).sum():,} by both) and {(worse == 3).sum():,} more as undesirable: pull "
        f"these when in doubt, starting with {quoted(worst_first(zoned)['wagon'].iloc[0])}."
    )
