"""Table 1 and the lesser statements, handed to the claims. The optimum's are in the notebook."""

import numpy as np

from helpers.fuel.exhibits.on_paper import MISPRINT, ROWS, printed_table, targets_of
from helpers.fuel.model.settlement import MILLION, Indicators, Settlement
from helpers.notebook.claims import Basis, Finding
from helpers.study import Study


def check_table_1(study: Study, columns: list[Indicators]) -> None:
    for row, (_, name, unit, basis) in ROWS.items():
        for found in columns:
            claim_id = f"table1.{row}.{found.reserve}"
            if claim_id == MISPRINT:
                total, damage = (
                    study.printed(claim_id.replace(row, r)) for r in ("total", "damage")
                )
                study.check(claim_id, total - damage)
            else:
                study.check(claim_id, getattr(found, name) / unit, basis)


def check_consistency(study: Study, place: Settlement) -> list[Finding]:
    """The paper against itself. Nothing here is fitted."""
    table, targets = printed_table(study), targets_of(study)
    made = np.array([place.production(r).mean for r in table["reserve"]]) * place.nominal_demand
    gap = np.abs(table["resources"] - table["stock"] - made).max()
    slope = np.polyfit(targets.reserves, targets.cost, 1)[0] / place.nominal_demand
    return [
        study.finding(MISPRINT),
        study.check("text.first_reserve", table["reserve"].iloc[0]),
        study.check("text.last_reserve", table["reserve"].iloc[-1]),
        study.check("text.first_probability", table["probability"].iloc[0]),
        study.check("text.last_probability", table["probability"].iloc[-1]),
        study.check("text.reserve_price", slope),
        study.confirm("equation11.resources", gap <= 1.5, f"to within {gap:.1f} tce"),
        study.untestable("text.nominal_demand"),
    ]


def check_statements(study: Study, at_best: Indicators, columns: list[Indicators]) -> list[Finding]:
    """What the text says of the optimum and of the trends."""
    totals = [found.expected_total for found in columns]
    lowest = int(np.argmin(totals))
    trends = {
        "text.reliability_rises": ("deficit_probability", "falls"),
        "text.damage_falls": ("expected_damage", "falls"),
        "text.cost_rises": ("expected_cost", "rises"),
        "text.stock_rises": ("expected_stock", "rises"),
        "text.resources_rise": ("expected_resources", "rises"),
    }
    found = [
        study.check("optimum.probability", at_best.deficit_probability, "predicted"),
        study.check("optimum.stock", at_best.expected_stock, "fitted"),
        study.check("optimum.resources", at_best.expected_resources, "fitted"),
        study.check("optimum.total", at_best.expected_total / MILLION, "fitted"),
        study.check("figure3.minimum", columns[lowest].reserve, "fitted"),
    ]
    shape = _trend(totals)
    found.append(study.confirm("text.total_dips", shape == "falls, then rises", shape, "fitted"))
    for claim_id, (name, said) in trends.items():
        shape = _trend([getattr(column, name) for column in columns])
        basis: Basis = "predicted" if name == "deficit_probability" else "fitted"
        found.append(study.confirm(claim_id, shape == said, shape, basis))
    return found


def _trend(values: list[float]) -> str:
    steps = ["rises" if step > 0 else "falls" if step else "stays" for step in np.diff(values)]
    return ", then ".join(s for i, s in enumerate(steps) if i == 0 or s != steps[i - 1])
