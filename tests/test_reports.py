"""What a reviewer gets from plain `reproduce`: every paper's report, and the index."""

import json
import os
import re
from collections import Counter

import pypdf
import pytest

from helpers import collection
from helpers.notebook.printed import read_printed
from tests import browser
from tests.support import ROOT, claims, reproduce

PAPERS = collection.papers()


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("all")
    done = reproduce(cwd=folder)
    assert (done.returncode, done.stderr) == (0, "")
    return folder / "reports"


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if browser.PROGRAM is None and not os.environ.get("CI"):
        pytest.skip("no Chromium or Chrome is on the PATH")
    assert browser.PROGRAM, "CI must install Chromium"
    with browser.open_tab(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


def test_the_committed_scorecard_is_what_a_run_writes(out):
    assert (out / "README.md").read_text("utf-8") == (ROOT / "reports/README.md").read_text("utf-8")


@pytest.mark.parametrize("paper", PAPERS)
def test_a_report_holds_every_claim_and_every_file_it_lists(out, paper):
    recorded = read_printed(collection.printed_path(paper)).claims
    assert claims(out / paper)["verdict"].to_dict() == {i: c.verdict for i, c in recorded.items()}
    record = json.loads((out / paper / "run.json").read_bytes())
    assert record["counts"] == Counter(claim.verdict for claim in recorded.values())
    files = {p.relative_to(out / paper).as_posix() for p in (out / paper).rglob("*.*")}
    assert files == {*record["files"], "run.json"}
    assert {"report.html", "report.pdf", "executed.ipynb"} < files
    assert any(name.startswith("tables/") for name in files)


def test_a_second_run_gives_the_same_bytes_and_compare_is_silent(out, tmp_path):
    assert reproduce("--format", "html", "--jobs", "2", cwd=tmp_path).returncode == 0
    for path in out.rglob("*.csv"):
        assert (tmp_path / "reports" / path.relative_to(out)).read_bytes() == path.read_bytes()
    done = reproduce("compare", out, "reports", cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize("page", ["index.html", *(f"{paper}/report.html" for paper in PAPERS)])
def test_a_page_works_offline_and_fits_a_phone(out, tab, page):
    asked = tab.open(out / page, width=400)
    assert [url for url in asked if not url.startswith("data:")] == [(out / page).as_uri()]
    tab.evaluate("[...document.querySelectorAll('details')].map(fold => fold.open = true)")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 400
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    for link in tab.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
        if link.startswith("#"):
            assert tab.evaluate(f"!!document.getElementById({json.dumps(link[1:])})"), link
        elif not link.startswith("https://"):
            assert (out / page).parent.joinpath(link).is_file()


@pytest.mark.parametrize("paper", PAPERS)
def test_the_maths_is_set_in_the_embedded_font(out, tab, paper):
    tab.open(out / paper / "report.html", width=400)
    equations = "[...document.querySelectorAll('math[display=block]')]"
    heights = tab.evaluate(f"{equations}.map(math => math.getBoundingClientRect().height)")
    assert min(heights) > 8
    assert any(tab.evaluate("[...document.fonts].map(font => font.status == 'loaded')"))
    assert not re.search(r"\\[a-z]{2,}|\$\$", tab.evaluate("document.body.innerText"))


@pytest.mark.parametrize("paper", PAPERS)
def test_the_method_stands_open_in_the_page_and_the_pdf_and_the_rest_is_folded(out, tab, paper):
    tab.open(out / paper / "report.html", width=400)
    pages = pypdf.PdfReader(out / paper / "report.pdf").pages
    for text in tab.evaluate("document.body.innerText"), "".join(p.extract_text() for p in pages):
        assert "study.agree(" in text
        assert "Study(" not in text


@pytest.mark.parametrize("paper", PAPERS)
def test_no_text_of_a_pdf_starts_off_its_page(out, paper):
    places = []

    def note(text, outer, inner, _font, _size):
        if text.strip():
            x, y = inner[4:]
            places.append(
                (x * outer[0] + y * outer[2] + outer[4], x * outer[1] + y * outer[3] + outer[5])
            )

    pages = pypdf.PdfReader(out / paper / "report.pdf").pages
    for page in pages:
        page.extract_text(visitor_text=note)
    width, height = pages[0].mediabox.upper_right
    assert len(places) > 50
    assert [(x, y) for x, y in places if not (25 < x < width - 25 and 20 < y < height - 20)] == []
