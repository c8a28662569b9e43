"""What Jupyter shows, the report shows. The rest is marked. Nothing runs or is fetched."""

import os
import re

import pytest
from pypdf import PdfReader

from helpers.pipeline.render import folder as folder_module
from helpers.pipeline.render.blocks import Code
from helpers.pipeline.render.folder import write_document
from helpers.pipeline.render.foreign import foreign_parts
from helpers.pipeline.render.markup import Markup
from helpers.pipeline.render.pandoc import RenderError
from tests import browser
from tests.pipeline.notebooks import drawing, encoded, shown


@pytest.fixture
def write(tmp_path):
    def write(*parts, formats=("html", "pdf")):
        rendered = write_document(["# Title", *parts], tmp_path, formats, keep_going=True)
        page = (tmp_path / "report.html").read_text("utf-8").partition("<main>")[2]
        return page, rendered

    return write


def typeset(page):
    """The text of each formula."""
    page = re.sub(r"(?s)<annotation.*?</annotation>", "", page)
    formulas = re.findall(r"(?s)<math.*?</math>", page)
    return [re.sub(r"<[^>]*>|\s", "", formula) for formula in formulas]


FORMULAS = {
    "\\begin{align}\na &= b \\\\\nc &= d\n\\end{align}": ["a=bc=d"],
    "\\begin{eqnarray*} a &=& b \\end{eqnarray*}": ["a=b"],
    "$ x $ and $y $": ["x", "y"],
    "$$\na\n- b\n\n+ c\n$$": ["a−b+c"],
    "$$[x*h](n) = a_1 * b_2$$": ["[x*h](n)=a1*b2"],
    r"$\newcommand{\E}[1]{[#1]}\def\R{r}$": [],
    r"$\E{\R}$": ["[r]"],
    r"${\rm d}x$, ${a + 1 \over b}$, $\mbox{if}$": ["dx", "a+1b", "if"],
    r"$$a \\ b$$": ["ab"],
    r"$$\begin{align} a \tag{7} \\ b \tag{8} \end{align}$$": ["a(7)b(8)"],
    r"See $\eqref{later}$.": ["(1)"],
    r"\begin{equation} e \label{later} \end{equation}": ["e"],
    r"`$code$`, \$5 and \$6": [],
}


def test_maths_is_taken_as_mathjax_takes_it(write):
    page, rendered = write(*FORMULAS)
    assert typeset(page) == [formula for formulas in FORMULAS.values() for formula in formulas]
    assert (rendered.unshown, rendered.failures) == ([], [])
    assert "<code>$code$</code>, $5 and $6" in page


def test_a_formula_that_cannot_be_typeset_is_marked_and_costs_nothing_else(write):
    page, rendered = write(r"$\nosuch{x}$ and $y$")
    assert (typeset(page), "[Not typeset: " in page) == (["y"], True)
    assert (len(rendered.unshown), rendered.failures) == (1, [])


def test_each_cell_stands_alone_and_a_dead_link_is_text(write):
    cells = [
        "```\nopen",
        "<div><b>open <!-- never closed",
        Code("RESULT", printed=True),
        "## The End",
    ]
    page, rendered = write("[on](#The-End), [dead](#nowhere), [file](a.ipynb)", *cells)
    assert re.findall(r'<a href="([^"]*)"', page) == ["#the-end"]
    assert ("<code>RESULT</code>" in page, rendered.failures) == (True, [])


def test_images_are_embedded_and_no_other_file_or_address_is(write, tmp_path):
    (tmp_path / "a b.png").write_bytes(drawing())
    (tmp_path / "secret.png").write_text("password")
    text = (
        '![](a%20b.png) <img src="a b.png" width=60> ![](attachment:x.png) '
        "![](secret.png) ![](absent.png) ![](https://example.invalid/x.png) <!-- private -->"
    )
    attachments = {"x.png": {"image/png": encoded(drawing())}}
    page, rendered = write(Markup(text, attachments=attachments, folder=tmp_path))
    assert (
        page.count(f'src="data:image/png;base64,{encoded(drawing())}"') == page.count("<img") == 3
    )
    assert page.count("[Not shown: the image") == len(rendered.unshown) == 3
    assert "private" not in page
    assert len(PdfReader(tmp_path / "report.pdf").pages[0].images) >= 1


def test_rich_outputs_are_shown_and_live_ones_are_marked(write, tmp_path):
    styled = (
        '<style>#c {background-color: yellow}</style><table><tr><td id="c">0.998</td></tr></table>'
    )
    outputs = [
        {"text/html": styled, "text/plain": "<Styler>"},
        {"text/latex": "$x^2$", "image/png": encoded(drawing())},
        {"application/vnd.jupyter.widget-view+json": {}, "text/plain": "IntSlider()"},
    ]
    page, rendered = write(*(part for data in outputs for part in foreign_parts(shown(data), None)))
    assert re.search(r"<td [^>]*background-color: ?yellow[^>]*>0.998", page)
    assert (typeset(page), rendered.unshown) == (["x2"], ["an interactive widget"])
    assert "0.998" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_a_character_that_no_font_has_is_warned_of(write):
    assert "U+10FFFD" in write("Надёжность \U0010fffd")[1].unshown[0]


def test_a_pdf_that_fails_costs_only_itself(write, monkeypatch):
    def refuse(*_):
        raise RenderError("Typst failed")

    monkeypatch.setattr(folder_module, "_pdf", refuse)
    page, rendered = write("Kept", formats=["pdf"])
    assert ("Kept" in page, rendered.failures) == (
        True,
        ["There is no report.pdf, as Typst failed"],
    )


@pytest.mark.skipif(not browser.PROGRAM and not os.environ.get("CI"), reason="needs Chromium")
def test_in_a_browser_no_script_runs_and_nothing_is_asked_for(write, tmp_path):
    there = "http://127.0.0.1:9/x"
    html = (
        '<p onclick="window.ran=1">seen</p><script>window.ran=1</script>'
        '<img src=x onerror="window.ran=1"><a href="javascript:window.ran=1">link</a><iframe '
        f'src="{there}"></iframe>'
        f'<link rel=stylesheet href="{there}"><style>@import "{there}";</style><img '
        f'srcset="{there}">'
        f'<div style="background: url({there})">box</div><meta http-equiv="refresh" '
        f'content="0;url={there}">'
        f'<svg onload="window.ran=1"><rect width="9" height="9"/><image href="{there}"/></svg>'
    )
    page, _ = write(Markup(html, is_html=True), Markup(html), formats=["html"])
    assert not re.search(r"<script|<iframe|<link|<meta| on\w+=|javascript:|url\(", page)
    report = tmp_path / "report.html"
    report.write_text(
        re.sub("<meta http-equiv[^>]*>", "", report.read_text("utf-8")), "utf-8"
    )  # the sanitiser alone
    with browser.open_tab(tmp_path / "profile") as tab:
        asked = tab.open(report, 900)
        assert [address for address in asked if not address.startswith("data:")] == [
            report.as_uri()
        ]
        assert tab.evaluate(
            "[window.ran === undefined, document.body.innerText.includes('seen')]"
        ) == [True, True]
