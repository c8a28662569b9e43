"""A paper in a folder of the reviewer's own: `new`, one edit, `run`."""

import subprocess
import sys
import tomllib
from decimal import Decimal

import pytest

from helpers.notebook.claims import judge_number, judge_statement
from helpers.notebook.printed import Claim, PrintedNumber
from tests.support import ROOT, alter, claims, environment, example, reproduce

CLAIMS = (
    'id,where,printed\none,Table 1,"0,90"\ntwo,Table 1,.99\nrare,Table 2,<0.001\ndown,Section '
    "3,1.0%\nhours,Section 3,97.6\n"
)
VALUES = {
    "one": "0.9",
    "two": "1 - 0.1**2",
    "rare": "0.1**4",
    "down": "100 * 0.1**2",
    "hours": "8760 * 0.1**2",
}


def fill_in(notebook):
    for name, value in VALUES.items():
        alter(notebook, f'\\"{name}\\": None', f'\\"{name}\\": {value}')


def test_new_one_edit_and_run_show_the_slip_and_record_holds_the_verdicts(tmp_path):
    (tmp_path / "claims.csv").write_text(CLAIMS)
    assert reproduce("new", "pumps", "--claims", "claims.csv", cwd=tmp_path).returncode == 0
    fill_in(tmp_path / "pumps/pumps.ipynb")
    words = ["run", "pumps/pumps.ipynb", "--format", "html"]
    done = reproduce(*words, "--record", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    expected = dict.fromkeys(VALUES, "reproduced") | {"hours": "differs"}
    assert claims(tmp_path / "reports/pumps")["verdict"].to_dict() == expected
    top = (tmp_path / "reports/pumps/report.html").read_text("utf-8").partition("<nav")[0]
    assert "Section 3 prints 97.6 (hours). <span>We get 87.60." in top
    record = tomllib.loads((tmp_path / "pumps/printed.toml").read_text("utf-8"))["claims"]
    assert {name: claim["verdict"] for name, claim in record.items()} == expected
    alter(tmp_path / "pumps/pumps.ipynb", "1 - 0.1**2", "1 - 0.1")
    done = reproduce(*words, cwd=tmp_path)
    assert (done.returncode, "Claim two moved" in done.stderr) == (1, True)


def test_a_new_paper_runs_as_it_is_and_is_never_overwritten(tmp_path):
    assert reproduce("new", "fresh", cwd=tmp_path).returncode == 0
    assert reproduce("new", "fresh", cwd=tmp_path).returncode == 2
    done = reproduce("run", "fresh/fresh.ipynb", "--format", "html", cwd=tmp_path)
    assert (done.returncode, "Not checked yet: example" in done.stdout) == (0, True)
    bare = [sys.executable, "-m", "papermill", "fresh.ipynb", "out.ipynb", "--no-progress-bar"]
    assert (
        subprocess.run(
            bare, cwd=tmp_path / "fresh", env=environment(ROOT), capture_output=True
        ).returncode
        == 0
    )


@pytest.mark.parametrize(
    ("text", "value", "bound"),
    [
        ("1%", "1", ""),
        ("0,99", "0.99", ""),
        ("1.2E-5", "0.000012", ""),
        ("1.2 × 10⁻⁵", "0.000012", ""),
        (".05", "0.05", ""),
        ("<0.001", "0.001", "<"),
        (">= 0.97", "0.97", "≥"),
        ("−12 610", "-12610", ""),
        ("1,234.50", "1234.50", ""),
        ("1.250", "1.250", ""),
    ],
)
def test_a_printed_value_keeps_its_digits(text, value, bound):
    number = PrintedNumber.parse(text)
    assert (number.value.as_tuple(), number.bound) == (Decimal(value).as_tuple(), bound)


@pytest.mark.parametrize("text", ["1,234", "4, 4, 5", "about five", "3 to 4"])
def test_what_is_not_one_clear_number_is_words(text):
    assert PrintedNumber.parse(text) is None


def test_a_strict_bound_excludes_its_edge_and_a_percentage_may_still_be_confirmed():
    claim = Claim("p", "Table 1", "<0.001")
    assert [judge_number(claim, p, "paper").verdict for p in (0.0009, 0.001)] == [
        "reproduced",
        "differs",
    ]
    assert judge_statement(Claim("s", "Text", "5%"), True, "5%", "paper").verdict == "reproduced"


def test_read_shows_how_a_table_is_understood_and_loads_no_kernel(tmp_path):
    (tmp_path / "u.csv").write_text(
        "Name,Capacity (kW),FOR,Site\nA,2000000,5%,x\nB,1500000,4%,y\nTotal,3500000,,\n"
    )
    words = [
        "read",
        "adequacy",
        "-p",
        "units",
        "u.csv",
        "-p",
        "load",
        example("adequacy", "load.csv"),
    ]
    done = reproduce(*words, cwd=tmp_path, PYTHONPROFILEIMPORTTIME="1")
    said = " ".join(done.stdout.split())
    assert [
        p
        for p in ("converted from kW", "Left out as totals: row 4", "A 2000 0.05")
        if p not in said
    ] == []
    assert (done.returncode, "jupyter" in done.stderr, "matplotlib" in done.stderr) == (
        0,
        False,
        False,
    )
