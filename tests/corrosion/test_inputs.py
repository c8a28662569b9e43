"""What a user may give, what is refused, and what the report warns of."""

import re

import numpy as np
import pytest

from helpers.corrosion.api import exponential_trend
from helpers.corrosion.exhibits import on_fits
from helpers.corrosion.model import doubts, refits
from helpers.corrosion.model.outlook import Outlook
from helpers.errors import InputError
from helpers.study import Study
from tests.support import example, read_inputs

TREND = {
    "pipes_025": 413,
    "pipes_04": 101,
    "gamma_rate": 0,
    "pipes_rate": 0,
    "earlier_pipes": None,
    "earlier_years": 5,
}

BANDS = "run,depth_from_pct,depth_to_pct,count\n"
LIST = "run,depth_pct\n"
MM = "depth_mm,wall_mm\n"


def histogram(runs, start=12, width=4):
    return BANDS + "".join(
        f"{run},{start + width * j},{start + width * (j + 1)},{count}\n"
        for run, counts in runs.items()
        for j, count in enumerate(counts)
    )


@pytest.fixture
def read(tmp_path):
    def case_and_notes(text, **given):
        (tmp_path / "runs.csv").write_text(text, encoding="utf-8")
        [case], notes = read_inputs("corrosion", inspections=tmp_path / "runs.csv", **given)
        return case, " ".join(notes)

    return case_and_notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LIST, "runs.csv: .*no rows"),
        (LIST + "1,20\n1,101\n", "runs.csv, row 3, depth_pct: 101 is not between 0 and 100"),
        (LIST + "1,-2\n", "row 2, depth_pct: -2 is not between 0 and 100"),
        (LIST + "1,20\n1,\n", "row 3, depth_pct: the cell is empty"),
        (LIST + "1,5\n1,11.9\n", "no defect .* threshold of 12%.*lower threshold_pct"),
        (LIST + "1,0.2\n1,1\n", "row 2, depth_pct: every depth is at most 1, which is ambiguous"),
        (LIST + "1,20\n6,0.3\n", "row 3, depth_pct: every depth in this run is at most 1"),
        (LIST + "2020,20\n20250614,30\n", "row 3, run: this is not a year or a date"),
        (LIST + "15,20\n2020,30\n", "run: the runs go from 15 to 2020"),
        (LIST + "".join(f"{year},20\n" for year in range(13)), "the limit is 12 runs"),
        (MM + "2,10\n11,10\n", "row 3, depth_mm: the depth exceeds wall_mm"),
        (MM + "2,10\n0,0\n", "row 3, wall_mm: the wall must be thicker than 0"),
        ("run,depth_mm\n1,2\n", "the depths are missing.*depth_mm with wall_mm"),
        (BANDS + "1,12,20,5\n1,16,24,3\n", "row 3: the bin 16–24% overlaps .* 12–20% in row 2"),
        (BANDS + "1,12,16,5\n1,12,16,5\n", "row 3: .*overlaps.*tell them apart in the column run"),
        (BANDS + "1,16,12,5\n", "row 2, depth_to_pct: a bin must end deeper"),
        (BANDS + "1,96,104,5\n", "row 2, depth_to_pct: 104 is not between 0 and 100"),
        (BANDS + "1,12,16,-5\n", "row 2, count: -5 is less than 0"),
        (BANDS + "1,12,16,2.5\n", "row 2, count: 2.5 is not a whole number"),
        (BANDS + "1,0.1,0.2,5\n", "depth_to_pct: .*look like fractions of the wall"),
        (BANDS + "1,4,8,50\n1,12,16,0\n", "no defect .* threshold of 12%"),
        ("depth_from_pct,depth_to_pct\n12,16\n", "a histogram needs the column count"),
        ("line,depth_pct\nX,20\nY,30\n", "row 3, line: a second line starts here"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"age": 5}, "age: 5 years is before the first births, which come 6 years"),
        ({"age": 9, "coating": "bitumen"}, "age: 9 years .* 10 years .* bitumen"),
        ({"age_range": [3, 40]}, "age_range: 3 years is before the first births"),
        ({"coating": "epoxy"}, "coating.*film.*bitumen"),
        ({"bin_pct": 0}, "bin_pct"),
        ({"age": 6, "bin_pct": 1}, "bin_pct: .*too much work. Use wider bins"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_cause(read, given, message):
    with pytest.raises(InputError, match=message):
        read(LIST + "2000,95\n2020,30\n2021,31\n", **given)


@pytest.mark.parametrize("given", [{"pipes_04": 413}, {"earlier_pipes": [50, 60]}])
def test_more_pipes_at_the_higher_rank_are_refused(given):
    with pytest.raises(InputError, match=f"Parameter {next(iter(given))}: .*must be fewer"):
        exponential_trend(**TREND | given)


def test_two_runs_give_the_established_methods_growth():
    given = {"pipes_025": 400, "pipes_04": 100, "earlier_pipes": [200, 25], "earlier_years": 4}
    trend = exponential_trend(**TREND | given)
    assert trend.scale_rate == pytest.approx((0.15 / np.log(4) - 0.15 / np.log(8)) / 4)
    assert trend.total_rate == pytest.approx((400 * 4 ** (5 / 3) - 200 * 8 ** (5 / 3)) / 4)


@pytest.mark.parametrize(
    "text",
    [
        LIST + "2020,21\n2015,12\n2020,15.9\n2020,20\n",
        BANDS + "2020,20,24,2\n2020,12,16,1\n2015,12,16,1\n",
        BANDS + "2015,12,14,1\n2020,14,16,1\n2020,20,22,1\n2020,22,24,1\n",
        "run,depth_pct,count\n2015,12,1\n2020,13,1\n2020,20,2\n",
        "run,depth_mm,wall_mm\n2015,1.2,10\n2020,0.9,6\n2020,1.2,6\n2020,2.1,10\n",
        "Year,Depth [in],WT [in]\n2015,0.06,0.5\n2020,0.07,0.5\n2020,0.1,0.5\n2020,0.11,0.5\n",
        "Date,Depth (%)\n2015-01-01,12%\n2020-01-01,13%\n2020-01-01,20%\n2020-01-01,21%\n",
        LIST + "42005,12\n43831,13\n43831,20\n43831,21\n",
        "Год;Глубина, мм;Толщина стенки, мм\n2015;1,2;10\n2020;1,3;10\n2020;2;10\n2020;2,1;10\n",
        "Год;Глубина от, %;Глубина до, %;Количество\n2015;12;16;1\n2020;12;16;1\n2020;20;24;2\n",
    ],
)
def test_every_layout_gives_the_same_runs(read, text):
    line = read(text)[0].line
    assert line.runs.tolist() == [2015, 2020]
    assert line.counts[:, 3:6].tolist() == [[1, 0, 0], [1, 0, 2]]
    assert line.counts.sum() == 4


def test_a_single_run_needs_no_year(read):
    assert read("depth_pct\n14\n30\n")[0].line.runs.tolist() == [0]


@pytest.mark.parametrize(
    ("text", "given", "note"),
    [
        (LIST + "2020-06-01,20\n2020-06-04,30\n", {}, "taken as one run: 2 dates make 1"),
        (histogram({1: [90, 30, 5]}, 10, 10), {}, "its own width of 10% is used"),
        (histogram({1: [90, 30, 5]}, 10, 10), {}, "the fit starts at the next edge, 20%"),
        (BANDS + "1,10,15,90\n1,15,30,40\n1,30,100,3\n", {}, "shared out.*That is a guess"),
        (LIST + "1,20\n", {"pressure_mpa": 7}, "Not used: pressure_mpa"),
        (LIST + "1,20\n", {"deep_pct": 50}, "deep_pct = 50% .* so 52% is used"),
        (LIST + "1,20\n", {"horizon": 5}, "past the horizon are left out: year 6"),
    ],
)
def test_whatever_is_not_taken_as_given_is_said(read, text, given, note):
    assert re.search(note, read(text, **given)[1])


def doubts_of(case):
    fits = refits.fit_runs([case])
    notes = doubts.about_runs([case], fits)
    return " ".join(notes + doubts.about_forecasts([Outlook.of(case)]))


@pytest.mark.parametrize(
    ("runs", "age", "warning"),
    [
        ({1: [90, 40, 20, 9], 6: [80, 40, 20, 9]}, 30, "12% deep falls from 159 to 149"),
        ({1: [90, 40, 20, 60], 6: [300, 140, 70, 2]}, 30, "24% deep falls from 60 to 2"),
        ({1: [90, 40, 20]}, 30, "Too few bins above the threshold are filled"),
        ({1: [50, 50, 50, 50]}, 30, "r is undefined on run 1"),
        ({1: [5, 300, 100, 30, 9]}, 30, "raise threshold_pct"),
        ({1: [90, 40, 20, 9, 4, 2, 80]}, 12, "The paper's fit is poor on run 1"),
        ({1: [90, 40, 20, 9, 4, 2, 1]}, 12, "cannot reach the deepest defects"),
        ({1: [900, 9, 700, 5, 400, 3], 6: [9, 900, 5, 800, 2, 500]}, 30, "likelihood fit is poor"),
        ({1: [90, 40, 20, 9], 2: [900, 400, 200, 90]}, 30, "totals fit no steady growth"),
    ],
)
def test_doubtful_runs_are_warned_of(read, runs, age, warning):
    assert warning in doubts_of(read(histogram(runs), age=age)[0])


def test_an_age_outside_the_range_tried_is_warned_of(read):
    text = example("corrosion", "inspections.csv").read_text(encoding="utf-8")
    assert "favour an age of 40 years" in doubts_of(read(text, age_range=[40, 80])[0])


@pytest.mark.parametrize("name", ["inspections.csv", "features.csv"])
def test_the_examples_raise_no_doubt(read, name):
    case, notes = read(example("corrosion", name).read_text(encoding="utf-8"), age=24)
    assert notes + doubts_of(case) == ""


def test_the_public_counts_are_those_on_record(cases, fits):
    assert cases[0].line.counts.sum() == 32_606
    assert [case.line.runs.tolist() for case in cases] == [[1, 3, 5, 7], [2007, 2015, 2022]]
    [note] = doubts.about_runs(cases, fits)
    assert note.startswith("Line A. The count of defects at least 12% deep falls from 2,730 to 760")


def test_the_established_methods_counts_are_said_to_be_unused_on_own_runs():
    own = {"inspections": str(example("corrosion", "features.csv")), "pipes_04": 7}
    (note,) = on_fits.unused_parameters(Study("corrosion", own))
    assert "not used with your own inspections" in note
