"""The few sentences at the top of a report."""

import pandas as pd

from helpers.bogie.api import Zones
from helpers.bogie.exhibits.on_rates import span, times
from helpers.bogie.exhibits.on_wagons import MOST_TO_NAME
from helpers.bogie.model.digits import exact, percent
from helpers.bogie.model.lift import FEWEST_TO_TEST, Lift
from helpers.errors import quoted
from helpers.text.words import counted, listed

_VERDICTS = {
    "better": "pulling by zone beats pulling at random",
    "no better": "pulling by zone does no better than pulling at random",
    "worse": "pulling by zone does worse than pulling at random",
    "untested": "we cannot tell whether pulling by zone is any better than pulling at random",
}


def about_the_paper(zones: Zones, checked: pd.DataFrame) -> str:
    """`checked` has a row for each printed corner, which says whether it is `optimal`."""
    standing = "We recomputed the zones, and they are right."
    if not checked["optimal"].all():
        standing = (
            f"Its printed zones are the best possible in {checked['optimal'].sum()} cases of 3 "
            "with these parameters."
        )
    test = zones.against_random
    verdict = _VERDICTS[test.outcome].replace("by zone", "wagons for early repair by zone")
    finding = f"If wagons are spread evenly over km and days, {verdict}"
    if test.outcome != "untested":
        finding += (
            f": the two worst zones take {percent(test.share_of_fleet)} of the wagons and hold "
            f"{percent(test.share_of_defects)} of the defects. They help a fleet that has under "
            f"{_break_even(test)} of its wagons there, but the paper does not describe its fleet"
        )
    return (
        f"From {len(zones.batch.records)} defective side frames, the castings that carry a freight "
        "wagon on its wheels, the paper draws four zones of risk by the km and days left until a "
        f"planned repair. {standing} {finding}."
    )


def about_own_data(zones: Zones) -> str:
    """What to do, which wagons that means, and how sure it is."""
    test = zones.against_random
    if zones.rule == "area" and not _is_placed(zones):
        return (
            "Go by inspection alone. The records do not place the two worst zones of risk, so the "
            f"method gives no rule and clears no wagon. {_due_anyway(zones)}"
            f"On these records, {_VERDICTS['untested']}."
        )
    verdict = _VERDICTS[test.outcome]
    if test.outcome in ("no better", "worse"):
        verdict += ", so the zones tell nothing about which wagon to pull"
    basis, sureness = "On these records and this fleet", _evidence(test)
    if zones.given.fleet is None:
        basis = "Taking wagons as spread evenly over km and days left"
        if test.outcome != "untested":
            sureness += (
                f" Give a fleet table to settle it: the zones help if under {_break_even(test)} "
                "of your wagons are in the two worst."
            )
    rule = f"{_rule(zones)}.{_which(zones)}"
    if test.outcome == "better":
        return (
            f"When an inspector has doubts about a wagon, pull it {rule} "
            f"{basis}, {verdict}. {sureness}"
        )
    return (
        "Go by inspection, and do not pull a wagon early just for the km or days that it has left. "
        f"{basis}, {verdict}. {sureness} The method itself would pull a doubtful wagon {rule}"
    )


def _break_even(test: Lift) -> str:
    """The share of the fleet below which the whole range of the lift would lie above 1."""
    return percent(test.low * test.share_of_fleet)


def _is_placed(zones: Zones) -> bool:
    return zones.optima[1].records_beyond < len(zones.batch.records)


def _evidence(test: Lift) -> str:
    if test.outcome == "untested":
        if test.records < FEWEST_TO_TEST:
            return f"The test needs {FEWEST_TO_TEST} records, and has {test.records}."
        return (
            f"The two worst zones take {'every' if test.share_of_fleet else 'no'} wagon in service."
        )
    sentence = (
        f"A wagon in the two worst of the four zones of risk has {times(test.lift)} times the "
        f"defects of an average one (95% range: {span(test.low, test.high)})."
    )
    if test.outcome == "no better" and test.high > 1.5:
        sentence += " More data could still show a gain."
    return sentence


def _which(zones: Zones) -> str:
    pull = zones.pull
    if pull is None:
        return ""
    if pull.empty:
        return f" That applies to none of your {counted(_given(zones), 'wagon')}."
    return f" That means {_names(pull, _given(zones))}."


def _due_anyway(zones: Zones) -> str:
    pull = zones.pull
    if pull is None or pull.empty:
        return ""
    return f"A repair is already due for {_names(pull, _given(zones))}. "


def _rule(zones: Zones) -> str:
    by_threshold = "if your thresholds rate it as undesirable or critical"
    if not _is_placed(zones):
        return by_threshold
    km, days = zones.optima[1].corner
    by_area = (
        f"if it has at most {exact(km)} km or at most {exact(days)} days left until its repair"
    )
    return by_area if zones.rule == "area" else f"{by_area}, or {by_threshold}"


def _given(zones: Zones) -> int:
    return 0 if zones.given.wagons is None else len(zones.given.wagons)


def _names(pull: pd.DataFrame, among: int) -> str:
    names = [quoted(name) for name in pull["wagon"].head(MOST_TO_NAME)]
    if len(pull) > MOST_TO_NAME:
        names.append(f"{len(pull) - MOST_TO_NAME:,} more in tables/pull.csv")
    order = ", worst first" if len(pull) > 1 else ""
    return f"{len(pull):,} of your {counted(among, 'wagon')}{order}: {listed(names)}"
