"""The checks can fail: each real mistake, planted in the model, is noticed."""

import pytest

from tests.support import claims_moved, independent_claims, what_catches

MISTAKES = {
    "r without the model's deviation": (
        "correlation.py",
        "math.sqrt((x @ x) * (y @ y))",
        "(y @ y)",
    ),
    "a search that stops at once": ("correlation.py", "1e-11, 300)", "1e-11, 1)"),
    "equation (1) at the wrong rank": (
        "exponential.py",
        "(-ranks[0] / scale)",
        "(-ranks[1] / scale)",
    ),
    "births into the second bin": (
        "chain.py",
        "after[..., 0] += births",
        "after[..., 1] += births",
    ),
}


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    return claims_moved("corrosion", MISTAKES, tmp_path_factory.mktemp("mistakes"))


def test_each_independent_claim_is_moved_by_a_mistake(moved):
    assert independent_claims("corrosion") == {"text.r_gives_births", "text.bin_width"}
    assert "text.r_gives_births" in moved["r without the model's deviation"]
    assert "text.bin_width" in moved["a search that stops at once"]


def test_the_fitted_claims_still_notice_a_wrong_equation(moved):
    assert "figure1.gamma" in moved["equation (1) at the wrong rank"]
    assert "table.0_8.model" in moved["births into the second bin"]


def test_nbval_notices_a_backtest_that_sees_the_last_run(tmp_path):
    mistake = "backtest.py", "likelihood.fit(earlier,", "likelihood.fit(line,"
    assert what_catches("corrosion", *mistake, tmp_path) == "nbval"
