"""The many cells of Tables 2 and 3, handed to the claims. Table 4's checks are in the notebook."""

from helpers.adequacy.model import slips
from helpers.adequacy.model.plant import Variants
from helpers.study import Study

QUANTITIES = {
    "units": "units",
    "unit_mw": "unit, MW",
    "outage_rate": "outage rate",
    "installed_mw": "total, MW",
}


def check_table_2(study: Study, variants: Variants) -> None:
    for number, plant in variants.items():
        for name in QUANTITIES:
            study.check(f"table2.v{number}.{name}", getattr(plant, name))


def check_table_3(study: Study, variants: Variants) -> None:
    """The paper leaves the least likely states blank, so they have no claim."""
    for number, plant in variants.items():
        for out in range(plant.units + 1):
            cells = {
                "mw": (plant.capacity_mw(out), plant.capacity_mw(out)),
                "p": (plant.probability(out), slips.probability(number, plant, out)),
                "sum": (plant.running_sum(out), slips.running_sum(number, plant, out)),
            }
            for column, (right, wrong) in cells.items():
                if (claim_id := f"table3.v{number}.out{out}.{column}") in study.claim_ids:
                    study.check(claim_id, right, slip=slips.as_typed(claim_id, wrong))
