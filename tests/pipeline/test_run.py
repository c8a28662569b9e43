"""`reproduce run` and `list`, on the small made-up paper."""

import hashlib
import json
import os
import subprocess
import sys

import pytest

from helpers import collection
from tests.sixth_paper import add_pumps, edited_pumps
from tests.support import ROOT, alter, claims, contents, environment, reproduce


def test_following_the_docs_yields_one_more_paper_with_no_file_edited(tmp_path):
    root = add_pumps(tmp_path)
    listed = reproduce("list", cwd=tmp_path, root=root).stdout
    assert [line.split()[0] for line in listed.splitlines()[:-2]] == sorted(
        [*collection.papers(), "pumps"]
    )
    assert reproduce("run", "pumps", cwd=tmp_path, root=root).returncode == 0
    assert claims(tmp_path / "reports/pumps").loc["parallel", "verdict"] == "reproduced"
    assert "How reliable are two pumps" in (tmp_path / "reports/index.html").read_text("utf-8")
    assert not (tmp_path / "reports/README.md").exists()  # a part of the papers is no scorecard


def test_changed_parameters_void_the_verdicts_and_leave_the_published_report(pumps_root, tmp_path):
    assert reproduce(cwd=tmp_path, root=pumps_root).returncode == 0
    published = contents(tmp_path / "reports")
    done = reproduce("run", "pumps", "-p", "availability", "0,5", cwd=tmp_path, root=pumps_root)
    assert done.returncode == 0
    assert published.items() <= contents(tmp_path / "reports").items()
    (custom,) = (tmp_path / "reports/custom").glob("pumps-*")
    assert (
        custom / "claims.csv"
    ).read_text() == "id,where,printed,computed,tolerance,verdict,note,evidence\n"
    page = (custom / "report.html").read_text("utf-8")
    assert "availability is 0.5, not 0.9" in page
    assert 'class="verdict' not in page
    record = json.loads((custom / "run.json").read_text("utf-8"))
    notebook = (pumps_root / "notebooks/pumps.ipynb").read_bytes()
    assert record["parameters"] == {"availability": 0.5}
    assert record["inputs"]["notebook"]["sha256"] == hashlib.sha256(notebook).hexdigest()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"0.99"', '"0.97"', "Claim parallel moved from reproduced to differs"),
        (
            "[claims.parallel]",
            '[claims.other]\nwhere = "x"\nprinted = "1"\nverdict = "reproduced"\n[claims.parallel]',
            "Claim other was never checked",
        ),
    ],
)
def test_an_altered_record_gives_exit_1(tmp_path, old, new, message):
    root = add_pumps(tmp_path, alone=True)
    alter(root / "data/pumps/printed.toml", old, new)
    done = reproduce("--format", "html", cwd=tmp_path, root=root)
    assert (done.returncode, message in done.stderr) == (1, True)
    assert message in (tmp_path / "reports/pumps/report.html").read_text("utf-8")


def test_one_failure_does_not_stop_the_others(pumps_root, tmp_path):
    edited_pumps(pumps_root, tmp_path / "broken.ipynb", "1 / 0")
    done = reproduce("run", "broken.ipynb", "pumps", "--out", "o", cwd=tmp_path, root=pumps_root)
    assert (done.returncode, "ZeroDivisionError" in done.stderr) == (1, True)
    assert (tmp_path / "o/pumps/report.pdf").exists()
    assert "\r" not in done.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run adequasy", 'Did you mean "adequacy"?'),
        ("run adequacy -p loadmw 3", 'Did you mean "load_mw"?'),
        ("run adequacy -p load_mw high", '"high" is not a number'),
        ("run adequacy -p load_mw -1e2", "outside the range"),
        ("run adequacy -p units absent.csv", "there is no such file"),
        ("run adequacy -f absent.yaml", "there is no such file"),
        ("run absent.ipynb", "there is no such file"),
        ("run --format odt", "is not html, pdf, docx"),
        ("run adequacy --kernel absent", "There is no kernel"),
        ("read adequacy", "Give a table"),
        ("new adequacy", "one of our papers"),
        ("run --jobs 0", "is not a whole number"),
        ("sweep adequacy --grid norm=0.5,2", "2 is outside the range"),
        ("sweep adequacy --grid norm", "should read NAME=V1,V2"),
        ("compare here there", "is not a folder"),
    ],
)
def test_bad_input_gives_exit_2_and_one_line_before_any_work(tmp_path, words, message):
    done = reproduce(*words.split(), cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", [["--help"], ["list"], ["list", "adequacy"]])
def test_help_and_list_import_no_numerical_library(tmp_path, words):
    done = reproduce(*words, cwd=tmp_path, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "helpers.errors" in imported) == (0, True)
    assert not imported & {"numpy", "pandas", "scipy", "matplotlib", "papermill", "nbformat"}


def test_a_users_own_kernel_and_helpers_module_do_not_win(pumps_root, tmp_path):
    (tmp_path / "kernels/python3").mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "x", "language": "python"}
    (tmp_path / "kernels/python3/kernel.json").write_text(json.dumps(spec))
    (tmp_path / "helpers.py").write_text("raise SystemExit")
    edited_pumps(pumps_root, tmp_path / "mine.ipynb", "")
    done = reproduce("run", "mine.ipynb", cwd=tmp_path, root=pumps_root, JUPYTER_PATH=str(tmp_path))
    assert done.returncode == 0, done.stderr


def test_cells_that_a_user_adds_appear_in_the_report(pumps_root, tmp_path):
    code = "import matplotlib.pyplot as plt\nprint('<i>' + 'my own')\nplt.plot([1, 2]);"
    edited_pumps(pumps_root, tmp_path / "mine.ipynb", code)
    assert (
        reproduce("run", "mine.ipynb", "--out", "o", cwd=tmp_path, root=pumps_root).returncode == 0
    )
    assert "&lt;i&gt;my own" in (tmp_path / "o/mine/report.html").read_text("utf-8")
    assert len(list((tmp_path / "o/mine/figures").glob("*.png"))) == 1


def test_copy_keeps_a_users_edits(tmp_path):
    (tmp_path / "adequacy.ipynb").write_text("mine")
    assert reproduce("copy", ".", cwd=tmp_path).returncode == 0
    assert (tmp_path / "adequacy.ipynb").read_text() == "mine"
    assert contents(tmp_path / "examples/adequacy") == contents(ROOT / "data/adequacy/examples")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_live_progress(pumps_root, tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "helpers", "--format", "html"]
    subprocess.run(command, cwd=tmp_path, env=environment(pumps_root), stdout=terminal, check=True)
    shown = os.read(screen, 10_000).decode()
    os.close(screen), os.close(terminal)
    assert "\rpumps  50%" in shown
    assert "Open reports/index.html" in shown
