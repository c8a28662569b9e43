"""`reproduce run` on notebooks that know nothing of us."""

import json
import sys
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest
from pypdf import PdfReader

from helpers.errors import InputError
from helpers.notebook.parameters import parse_cell
from tests.pipeline.notebooks import code, printed, prose, save
from tests.support import reproduce


def run(tmp_path, *words, **variables):
    done = reproduce("run", "work/theirs.ipynb", "--out", "out", *words, cwd=tmp_path, **variables)
    folder = tmp_path / "out/theirs"
    return (
        done,
        (folder / "report.html").read_text("utf-8"),
        pd.read_csv(folder / "tables/rerun.csv"),
    )


def test_a_notebook_runs_as_in_jupyter_and_is_compared_with_what_was_saved(tmp_path):
    save(
        tmp_path / "work/theirs.ipynb",
        prose("# Theirs\n\nWith $ x^2 $."),
        code(
            "import helpers, model\nprint(helpers.WHO, model.N, open('n.txt').read())",
            printed("mine 2 3\n"),
        ),
        code("print(2 / 3)", printed("0.6667\n")),
        code("print('risk', 0.25)", printed("risk 0.52\n")),
        code("1 / 0", tags=["raises-exception"]),
        code("print('ran' + 'anyway')", tags=["skip-execution"]),
        code("print('scratch' + 'pad')", tags=["remove-cell"]),
        code("print('no' + 'input') # unseen", tags=["remove-input"]),
        code("print('no' + 'output')", tags=["remove-output"]),
        code("import warnings\nwarnings.warn('did not ' + 'converge')"),
        code("for i in range(3000): print('line', i, flush=True)"),
    )
    for name, text in {"helpers.py": "WHO = 'mine'", "model.py": "N = 2", "n.txt": "3"}.items():
        (tmp_path / "work" / name).write_text(text)
    done, page, cells = run(tmp_path, "--format", "html,pdf,docx")
    assert done.returncode == 0, done.stderr
    assert cells["status"].tolist() == ["same", "close", "differs", *["not_stored"] * 7]
    assert cells["detail"][2] == "text: 0.52 became 0.25"
    assert (
        page.index("did not give all that its author saved")
        < page.index("risk 0.52")
        < page.index("Theirs</h1>")
    )
    assert [word for word in ("rananyway", "scratch", "unseen", "nooutput") if word in page] == []
    assert [
        word
        for word in ("noinput", "did not converge", "line 0\n", "line 2999", "lines cut here")
        if word not in page
    ] == []
    assert "1 thing could not be shown" in done.stdout
    assert "no seed is declared" in page
    record = json.loads((tmp_path / "out/theirs/run.json").read_text("utf-8"))
    assert list(record["machine"]) == ["Operating system", "CPU"]
    pdf = "".join(
        each.extract_text() for each in PdfReader(tmp_path / "out/theirs/report.pdf").pages
    )
    word = zipfile.ZipFile(tmp_path / "out/theirs/report.docx").read("word/document.xml").decode()
    assert ("risk 0.52" in pdf, "risk 0.52" in word, "<m:oMath>" in word) == (True, True, True)


def test_strict_fails_on_a_difference_and_the_tolerance_forgives_it(tmp_path):
    save(tmp_path / "work/theirs.ipynb", code("print(1.04)", printed("1.01\n")))
    assert run(tmp_path, "--strict", "--format", "html")[0].returncode == 1
    done, _, cells = run(tmp_path, "--strict", "--tolerance", "0.05", "--format", "html")
    assert (done.returncode, cells["status"].tolist()) == (0, ["close"])


@pytest.mark.parametrize(("words", "last"), [([], "error"), (["--keep-going"], "not_stored")])
def test_a_failing_cell_leaves_a_report_that_names_its_cause(tmp_path, words, last):
    save(
        tmp_path / "work/theirs.ipynb",
        code("print('be' + 'fore')"),
        code("%absent"),
        code("print('af' + 'ter')"),
    )
    done, page, cells = run(tmp_path, *words, "--format", "html")
    assert (done.returncode, "`%absent` not found" in done.stderr) == (1, True)
    assert cells["status"].tolist() == ["not_stored", "error", last]
    assert ("before\n" in page or ">before<" in page, ">after<" in page) == (True, bool(words))


def test_another_kernel_needs_nothing_of_ours(tmp_path):
    start = (
        "import sys; sys.modules['helpers'] = None; import ipykernel.kernelapp as k; "
        "k.launch_new_instance()"
    )
    spec = {
        "argv": [sys.executable, "-c", start, "-f", "{connection_file}"],
        "env": {"WHOSE": "author"},
    }
    (tmp_path / "kernels/theirs").mkdir(parents=True)
    (tmp_path / "kernels/theirs/kernel.json").write_text(
        json.dumps(spec | {"display_name": "x", "language": "python"})
    )
    cells = (
        code("n = 3", tags=["parameters"]),
        code("import os, yaml\nprint(os.environ['WHOSE'], list(range(n)))"),
    )
    save(tmp_path / "work/theirs.ipynb", *cells)
    done, page, _ = run(
        tmp_path,
        "--kernel",
        "theirs",
        "-p",
        "n",
        "2",
        "--format",
        "html",
        JUPYTER_PATH=str(tmp_path),
    )
    assert (done.returncode, "author [0, 1]" in page) == (0, True)
    versions = json.loads((tmp_path / "out/theirs/run.json").read_text("utf-8"))["versions"]
    assert list(versions) == ["python", "yaml"]


def test_compare_names_a_changed_figure_text_and_frame(tmp_path):
    source = (
        "import matplotlib.pyplot as plt, pandas as pd\nk = float(open('k.txt').read())\n"
        "plt.plot([0, k, 1]); plt.show()\nprint('result', k)\npd.DataFrame({'k': [k]})"
    )
    save(tmp_path / "theirs.ipynb", code("print(object())"), code(source))
    for k in ("2", "9"):
        (tmp_path / "k.txt").write_text(k)
        assert (
            reproduce(
                "run", "theirs.ipynb", "--out", k, "--format", "html", cwd=tmp_path
            ).returncode
            == 0
        )
    done = reproduce("compare", "2", "9", cwd=tmp_path)
    moved = [line.strip().split(":")[0] for line in done.stdout.splitlines()[1:]]
    assert (done.returncode, sorted(moved)) == (
        1,
        [f"theirs, cell 2, {noun}" for noun in ("figure", "table", "text")],
    )


CELL = """import math
%config InlineBackend.figure_format = "svg"
n = 3
p = 1 / 3
on = True
note = None
sizes = [1, 2]
table = {"a": 1}
low, high = 0.5, 1.5
bird: Literal["african", "european"] = "african"
order: typing.Literal[1, 2] = 1
limit: Optional[float] = None
"""


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("n", "5", 5),
        ("n", "2.5", 2.5),
        ("p", "0.25", 0.25),
        ("on", "false", False),
        ("note", "7", 7),
        ("note", "a=b", "a=b"),
        ("sizes", "[3, 4.5]", [3, 4.5]),
        ("table", '{"b": 2}', {"b": 2}),
        ("high", "2", 2.0),
        ("bird", "European", "european"),
        ("order", "2", 2),
        ("limit", "1e-3", 0.001),
    ],
)
def test_a_parameter_takes_the_type_that_its_cell_shows(name, typed, value):
    assert repr(parse_cell(CELL)[name].convert(typed)) == repr(value)


@pytest.mark.parametrize(
    ("name", "typed"), [("bird", "asian"), ("order", "3"), ("n", "x"), ("table", "x")]
)
def test_a_value_of_another_kind_is_refused(name, typed):
    with pytest.raises(InputError, match=f"Parameter {name}"):
        parse_cell(CELL)[name].convert(typed)


def test_no_output_is_lost_while_the_runner_is_too_busy_to_listen(tmp_path):
    flood = """
import os, signal
os.kill(os.getppid(), signal.SIGSTOP)
try:
    for i in range(4000):
        print("line", i, flush=True)
finally:
    os.kill(os.getppid(), signal.SIGCONT)
"""
    save(tmp_path / "work/theirs.ipynb", code(flood))
    done, _, _ = run(tmp_path, "--format", "html", "--timeout", "60")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out/theirs/executed.ipynb").read_text("utf-8").count('"line ') == 4000


def test_a_word_files_columns_are_as_wide_as_their_contents(tmp_path):
    save(tmp_path / "work/theirs.ipynb", prose("| n | value |\n|---|---|\n| 1 | 0.123456789012 |"))
    done = reproduce("run", "work/theirs.ipynb", "--out", "out", "--format", "docx", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    word = zipfile.ZipFile(tmp_path / "out/theirs/report.docx")
    ElementTree.fromstring(word.read("word/styles.xml"))
    grid = ElementTree.fromstring(word.read("word/document.xml")).find(".//{*}tblGrid")
    narrow, wide = (int(*column.attrib.values()) for column in grid)
    assert wide > 4 * narrow
