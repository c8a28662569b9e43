"""The paper's tables and conclusions, laid out from the claims that were checked."""

from collections.abc import Iterable

import pandas as pd

from helpers.adequacy.exhibits.checks import QUANTITIES
from helpers.adequacy.model.plant import Plant, Variants
from helpers.notebook.claims import Finding
from helpers.study import Study
from helpers.text.words import listed


def variants_of(study: Study) -> dict[int, Plant]:
    return {n: Plant(**given) for n, given in enumerate(study.inputs["variants"], start=1)}


def table_2(study: Study, variants: Variants) -> pd.DataFrame:
    return pd.DataFrame(
        {"quantity": title}
        | {f"variant_{n}": study.finding(f"table2.v{n}.{name}") for n in variants}
        for name, title in QUANTITIES.items()
    )


def table_3(study: Study, variants: Variants) -> pd.DataFrame:
    """Every state. Where the paper prints nothing, ours stands alone."""

    def cell(claim_id: str, ours: float) -> Finding | float:
        return study.finding(claim_id) if claim_id in study.claim_ids else ours

    rows = [
        (
            number,
            plant.capacity_mw(out),
            cell(f"table3.v{number}.out{out}.p", plant.probability(out)),
            cell(f"table3.v{number}.out{out}.sum", plant.running_sum(out)),
        )
        for number, plant in variants.items()
        for out in range(plant.units + 1)
    ]
    return pd.DataFrame(rows, columns=["variant", "capacity_mw", "probability", "running_sum"])


def table_4(study: Study, variants: Variants) -> pd.DataFrame:
    rows = [
        (n, study.finding(f"table4.v{n}.coverage"), study.finding(f"table4.v{n}.reserve"))
        for n in variants
    ]
    return pd.DataFrame(rows, columns=["variant", "coverage", "reserve_pct"])


def slip_table(study: Study) -> pd.DataFrame:
    """One example of each slip: what is printed, what the slip gives, and what is right."""
    examples = {
        "table3.v5.out2.p": "C(5, 2) taken as 5, not 10",
        "table3.v5.out3.p": "C(5, 3) taken as 5, not 10",
        "table3.v5.out5.sum": "so the sum stops short of 1",
        "table3.v6.out0.p": "0.95⁶ for 0.95⁵",
        "table3.v7.out0.p": "0.98⁶ for 0.98⁵",
        "table3.v6.out4.p": "no slip found",
        "table3.v8.out0.sum": "a digit doubled",
        "table3.v8.out1.sum": "a sum of cut-off terms",
        "table4.v1.coverage": "read one row too low",
        "table4.v8.coverage": "the same, and a digit dropped",
    }
    if study.values["load_mw"] != study.inputs["load_mw"]:  # Table 4 was printed for one load
        examples = {name: slip for name, slip in examples.items() if name.startswith("table3")}
    found = [(study.finding(name), slip) for name, slip in examples.items()]
    return pd.DataFrame(
        [(f.claim.where, slip, f.claim.printed, f.slip, f.computed) for f, slip in found],
        columns=["where", "slip", "printed", "with_the_slip", "right"],
    )


def choice_answer(judged: pd.DataFrame, load_mw: float, norm: float) -> str:
    passes, meets = judged["passes_n_minus_1"], judged["meets_norm"]
    gap, meeting = judged["variant"][passes & ~meets], judged["variant"][meets]
    thesis = (
        "The paper's thesis stands: a plant that can lose any one unit may still cover its load "
        f"too seldom, which is so for {named(gap)} of its eight, at {load_mw:g} MW and a "
        f"required probability, or norm, of {norm:g}."
        if len(gap)
        else f"The paper's thesis is not borne out at {load_mw:g} MW: no variant passes the n−1 "
        f"rule and misses the norm of {norm:g}."
    )
    coverage = judged.set_index("variant")["coverage"]
    large, small = coverage[4], coverage[8]
    if meets[judged["variant"].isin([3, 4])].all():
        choice = f"The norm is met by {named(meeting)}, which include the paper's choice."
    else:
        who = named(meeting, " alone")
        choice = f"Its choice of three large units does not hold: the norm is met by {who}."
    return (
        f"{thesis} {choice} With the most reliable units, 3 × 180 MW covers the load with "
        f"probability {large:.6f}, and 5 × 110 MW with {small:.6f}."
    )


def named(numbers: Iterable[int], if_one: str = "") -> str:
    match list(numbers):
        case []:
            return "no variant"
        case [number]:
            return f"variant {number}{if_one}"
        case several:
            return f"variants {listed(several)}"
