"""`reproduce app` in a real browser, by keyboard alone."""

import os
import re
import shlex
import signal
import urllib.error
import urllib.request
from contextlib import contextmanager

import psutil
import pytest

from helpers.pipeline.app import form
from helpers.pipeline.app.uploads import MAX_UPLOAD_BYTES, keep_upload
from helpers.pipeline.app.views import view
from tests import browser
from tests.pipeline.notebooks import code, save
from tests.support import reproduce, start, wait_until
from tests.tables.files import workbook

needs_browser = pytest.mark.skipif(
    not browser.PROGRAM and not os.environ.get("CI"), reason="needs Chromium"
)
REPORT = "document.querySelector('iframe')?.srcdoc ?? ''"


@contextmanager
def serving(folder, *words, **options):
    """Yields the address. At the end, Ctrl-C must stop the server and every kernel."""
    app = start("app", *words, "--no-browser", cwd=folder, **options)
    try:
        yield app.stdout.readline().split()[-1]
        family = psutil.Process(app.pid).children(recursive=True)
        os.killpg(app.pid, signal.SIGINT)
        assert app.wait(60) == 0
        wait_until(lambda: not any(map(is_alive, family)), 30)
    finally:
        app.kill()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def status(address):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as reply:
            return reply.status
    except urllib.error.HTTPError as error:
        error.close()
        return error.code


@needs_browser
def test_a_doubtful_workbook_is_settled_on_the_page_and_gives_the_command_lines_tables(tmp_path):
    head = ["Name", "Capacity, MW", "FOR", "Count"]
    book = tmp_path / "<b>x.xlsx"
    book.write_bytes(workbook(Old=[head, ["A", 100, 0.1, 2]], New=[head, ["B", 200, 0.05, 6]]))
    (large := tmp_path / "large.csv").write_bytes(b"")
    os.truncate(large, MAX_UPLOAD_BYTES + 1)
    with serving(tmp_path) as address, browser.open_tab(tmp_path / "profile") as tab:
        root = address.partition("?")[0]
        for path in (
            "",
            "?token=wrong",
            "login",
            "voila/static/voila.js",
            "voila/files/page.ipynb",
        ):
            assert status(root + path) == 403
        tab.open(address, 400)
        tab.wait_for("How many units")
        tab.use("How many units")
        tab.wait_for("Upload units")
        tab.fill("norm", "2")
        tab.wait_for("2 is outside the range")
        beside = "document.querySelector('.rn-field:has(.rn-error) label').innerText"
        assert tab.evaluate(beside) == "norm"
        tab.fill("norm", "0.998")
        tab.upload("Upload load", large)
        tab.wait_for("the limit for an upload is 100 MB")
        tab.use("Use the example of load")
        tab.upload("Upload units", book)
        tab.wait_for("each hold such a table")
        tab.use("Read New")
        tab.wait_for('Workbook, sheet "New"')
        tab.use("Run")
        tab.wait_for("Finished", "The same from a terminal")
        assert tab.evaluate("document.documentElement.scrollWidth") <= 400
        command = tab.evaluate("document.querySelector('.rn pre').innerText")
        assert reproduce(*shlex.split(command)[1:], cwd=tmp_path).returncode == 0
        for table in ("indices.csv", "units.csv"):
            expected = (tmp_path / "study/adequacy/tables" / table).read_bytes()
            assert tab.download(table, tmp_path / "saved") == expected
        assert b"B," in expected
        assert tab.download("report.pdf", tmp_path / "saved").startswith(b"%PDF")
        assert [
            a for a in tab.asked() if not a.startswith((root, "data:", "blob:", "about:"))
        ] == []


@needs_browser
def test_two_tabs_keep_their_results_apart_and_a_run_can_be_cancelled(tmp_path):
    cells = [
        code("# A size. Range: [0, 9].\nn = 1\npause = 0", tags=["parameters"]),
        code(
            "import builtins, time\ntime.sleep(pause)\nprint('size', n, 'seen', "
            "hasattr(builtins, 'seen'))\nbuiltins.seen = 1"
        ),
    ]
    save(tmp_path / "mine.ipynb", *cells)
    with (
        serving(tmp_path, "mine.ipynb") as address,
        browser.open_tab(tmp_path / "profile") as first,
    ):
        tabs = {"2": first, "3": first.another()}
        for n, tab in tabs.items():
            tab.open(address, 1000)
            tab.wait_for("A size.")
            tab.fill("n", n)
            tab.fill("pause", "2")
        for tab in tabs.values():
            tab.use("Run")
        for n, tab in tabs.items():
            tab.wait_for("Finished")
            assert re.findall(r"size \d seen \w+", tab.evaluate(REPORT)) == [f"size {n} seen False"]
        first.fill("pause", "600")
        first.use("Run")
        first.wait_for("Running")
        first.use("Cancel")
        first.wait_for("Cancelled")
        first.fill("pause", "0")
        first.use("Run")
        first.wait_for("Finished")
        assert "size 2 seen False" in first.evaluate(REPORT)


@pytest.mark.parametrize(
    "name", ["../x.csv", "<b>x</b>.csv", "..\\..\\x.csv", "/etc/x.csv", "..", "a::skip=2"]
)
def test_an_upload_stays_in_its_folder(tmp_path, name):
    path = keep_upload(name, b"1", tmp_path)
    assert (path.resolve().parent.parent, path.read_bytes()) == (tmp_path / "uploads", b"1")
    assert "::" not in path.name


def test_a_users_text_stays_text_on_the_page():
    assert "<b>" not in view("error", "<b>x</b>.csv") + view("warnings", ["<b>x</b>"])


def test_the_form_for_a_cell_has_a_field_for_each_parameter(tmp_path):
    def labels(widget):
        own = [widget.description] if getattr(widget, "description", "") else []
        return own + [label for child in getattr(widget, "children", []) for label in labels(child)]

    cell = code(
        '# Mine. Table: t.csv.\nrows: str | None = None\nmode: Literal["a", "b"] = "a"',
        tags=["parameters"],
    )
    found = labels(form(save(tmp_path / "mine.ipynb", cell), tmp_path))
    assert {"Upload rows\n", "mode", "Run"} <= set(found)
