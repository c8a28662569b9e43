import csv
import html
import re

import pytest
from pypdf import PdfReader

from helpers import plots
from tests.sixth_paper import edited_pumps
from tests.support import reproduce

NAMES = [
    "<b>x</b>&amp;",
    "$x$",
    "*a*_b_",
    "a|b",
    "#panic()",
    "@ref",
    "c:\\new\\$",
    "\"q\"'r'--...-?.-1",
    "=1+1",
    "Блок«1»",
    "[a](b)`c`~//d",
]


def pdf_text(path):
    return "".join("".join(page.extract_text().split()) for page in PdfReader(path).pages)


def html_text(path):
    body = path.read_text("utf-8").partition("<body>")[2]
    return html.unescape(re.sub(r"(?s)<details>.*?</details>|<[^>]*>", "", body))


@pytest.mark.parametrize("locale", [{}, {"LC_ALL": "C"}], ids=["default", "C"])
def test_names_appear_as_typed_from_any_path(tmp_path, locale):
    folder = tmp_path / "мои {данные} 2025"
    folder.mkdir()
    name = '<i>$p$ "+str(1)+" #{x}.csv'
    with (folder / name).open("w", encoding="utf-8", newline="") as file:
        header = ["name", "capacity_mw", "outage_rate", "<u>*note*"]
        csv.writer(file).writerows([header, *([text, 400, 0.1, ""] for text in NAMES)])
    (folder / "p.yaml").write_text(f"units: '{name}'", encoding="utf-8")
    words = ["run", "adequacy", "-f", folder / "p.yaml", "--out", folder / "{итог}"]
    done = reproduce(*words, cwd=tmp_path, **locale)
    assert done.returncode == 0, done.stderr
    report = folder / "{итог}" / "adequacy"
    page, pdf = html_text(report / "report.html"), pdf_text(report / "report.pdf")
    for text in [*NAMES, name, "<u>*note*"]:
        assert text in page
        assert text.replace(" ", "") in pdf
    with (report / "tables/units.csv").open(encoding="utf-8-sig", newline="") as file:
        saved = [row["name"] for row in csv.DictReader(file)]
    assert saved == [f"'{text}" if text[0] in "=@" else text for text in NAMES]
    assert (report / "tables/units.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_a_parameter_in_prose_captions_and_warnings_is_never_run(pumps_root, tmp_path):
    code = (
        "show.text('A: ' + show.literal(label))\nshow.warning('B: ' + label)\n"
        "show.table(findings_frame([]), 'empty', 'C: ' + label)"
    )
    edited_pumps(pumps_root, tmp_path / "p.ipynb", code, 'label: str = ""\n')
    label = "".join(NAMES) + '"+open("ran","w")+"'
    done = reproduce(
        "run", "p.ipynb", "-p", "label", label, "--out", ".", cwd=tmp_path, root=pumps_root
    )
    assert done.returncode == 0, done.stderr
    for lead in "ABC":
        assert f"{lead}: {label}" in html_text(tmp_path / "p/report.html")
        assert f"{lead}:{label}" in pdf_text(tmp_path / "p/report.pdf")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", [*NAMES, "$\\frac$"])
def test_a_figure_draws_a_name_as_typed(name):
    drawn = []
    for text, as_formula in [(plots.literal(name), True), (name, False)]:
        figure, axes = plots.new_figure()
        axes.set_axis_off()
        figure.text(0.1, 0.5, text, parse_math=as_formula)
        drawn.append(plots.to_svg(figure, "name"))
    assert drawn[0] == drawn[1]
