"""The answer about the paper's optimum."""

from helpers.fuel.exhibits.on_plan import assessed_in_words
from helpers.fuel.model.readings import Reading
from helpers.fuel.model.settlement import Design, Indicators
from helpers.study import Study


def calibration_answer(study: Study, readings: dict[str, Reading], assessed: Indicators) -> str:
    """A design other than the paper's adds a sentence of its own."""
    ours, linear, of_production = readings.values()
    printed = printed_optimum(study)
    own = "" if assessed.design == printed else f" {assessed_in_words(assessed)}"
    cells = [study.finding(c) for c in study.claim_ids if c.startswith("table1.")]
    agreeing = [cell for cell in cells if cell.verdict == "calibrated"]
    widened = sum(bool(cell.claim.tolerance) for cell in agreeing)
    return (
        "The paper sizes a settlement's spare production of wood, or reserve, and its storage, as "
        f"{printed.reserve:g} and {printed.storage:g} of a year's demand; our search finds "
        f"{ours.on_grid.reserve:g} and {ours.on_grid.storage:g}, and {len(agreeing)} of the "
        f"{len(cells)} cells of Table 1 agree, {widened} of them only to a wider tolerance. "
        "That takes three fitted inputs and two choices of ours, so it is a calibration and not "
        "an independent check. The optimum lies in a flat valley: a linear storage cost moves the "
        f"storage to {linear.on_grid.storage:g}, and the paper's own wording of the spread of "
        f"production moves the reserve to {of_production.on_grid.reserve:g}.{own}"
    )


def printed_optimum(study: Study) -> Design:
    return Design(study.printed("optimum.reserve"), study.printed("optimum.storage"))
