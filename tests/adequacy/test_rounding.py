"""The capacity that the advice names is enough, and the capacity that it calls spare is there."""

import pandas as pd
import pytest

from helpers import adequacy
from helpers.adequacy.exhibits.decision import answer


@pytest.mark.parametrize(
    ("load_mw", "said"),
    [
        (632.3, "Add 133 MW"),
        (512.34, "Add 12.4 MW"),
        (550, "Add 50 MW"),
        (367.3, "with 132 MW"),
        (487.63, "with 12.3 MW"),
    ],
)
def test_the_amount_is_rounded_to_the_safe_side(load_mw, said):
    plant_that_never_fails = pd.DataFrame({"capacity_mw": [500], "outage_rate": [0.0]})
    assert said in answer(adequacy.assess(plant_that_never_fails, [load_mw] * 24))
