import csv
import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.notebook.tabulate import cell_text, full_csv
from helpers.text.csv_out import csv_bytes


def cells(values):
    return [row[0] for row in csv.reader(io.StringIO(full_csv(pd.DataFrame({"x": values}))))][1:]


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_a_saved_number_loses_no_digit(numbers):
    assert [float(cell) for cell in cells(numbers)] == numbers


@pytest.mark.parametrize("text", ["=1+1", "+7 900", "-A1", "@SUM(A1)", "\t=1", " =1", "-1+2"])
def test_text_is_saved_so_that_no_spreadsheet_runs_it(text):
    assert cells([text]) == [f"'{text}"]


def test_cyrillic_gets_the_mark_that_excel_needs_and_plain_text_does_not():
    assert csv_bytes("вагон") == b"\xef\xbb\xbf" + "вагон".encode()
    assert csv_bytes("wagon") == b"wagon"


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (9.394175, None, "9.394"),
        (1234567.8, None, "1,234,568"),
        (2015, None, "2015"),
        (-3.2e-9, None, "−3.2 × 10⁻⁹"),
        (-1e-9, ".2f", "0.00"),
        (float("nan"), None, ""),
        (True, None, "yes"),
    ],
)
def test_a_value_is_shown_as_a_journal_would_set_it(value, spec, text):
    assert cell_text(value, spec) == text
