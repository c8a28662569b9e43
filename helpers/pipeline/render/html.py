"""A document as one HTML file that works offline."""

import base64
import io
from collections.abc import Mapping
from functools import cache
from html import escape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from helpers.notebook.printed import VERDICTS
from helpers.pipeline.render.document import (
    Alert,
    Answer,
    Block,
    Code,
    Contents,
    Picture,
    TableBlock,
)
from helpers.pipeline.render.pandoc import Prose, package_file

GENERATOR = '<meta name="generator" content="reliability-notebooks">'


def to_html(prose: Prose) -> str:
    body = prose.write(
        "html",
        lambda block: _block(block, prose),
        lambda number: (
            '<span class="equation"><span class="formula">',
            f"</span><span>{escape(number)}</span></span>",
        ),
        ["--to=html5", "--mathml", "--syntax-highlighting=none"],
    )
    return page(prose.title, body, _maths_font() if "<math" in body else "")


def page(title: str, body: str, extra_style: str = "") -> str:
    return from_template("page.html", title=title, body=body, extra_style=extra_style)


def from_template(name: str, **values: object) -> str:
    return _templates().get_template(name).render(values)


def counts_html(counts: Mapping[str, int], *, meanings: bool) -> str:
    return _macro("tally", counts, meanings)


def _block(block: Block, prose: Prose) -> str:
    match block:
        case Answer():
            return _macro("answer", block)
        case Alert():
            return _macro("alert", block)
        case TableBlock():
            return _macro("table", block)
        case Picture():
            return _macro("picture", block, data_address(block.image, block.suffix))
        case Code(printed=True):
            return _macro("printout", block)
        case Code():
            coloured = highlight(block.text, PythonLexer(), HtmlFormatter(nowrap=True))
            return _macro("code", block, coloured)
        case Contents():
            return _macro("contents", prose.headings(2))


def data_address(image: bytes, suffix: str) -> str:
    kind = "svg+xml" if suffix == "svg" else suffix
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _macro(name: str, *arguments: object) -> str:
    return str(getattr(_templates().get_template("blocks.html").module, name)(*arguments))


@cache
def _templates() -> Environment:
    """Every value is escaped, unless a template marks it as safe."""
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    templates = Environment(loader=loader, autoescape=True, trim_blocks=True)
    templates.globals.update(generator=GENERATOR, verdicts=VERDICTS)
    return templates


@cache
def _maths_font() -> str:
    """MathML needs a font with a MATH table, and many machines have none."""
    from fontTools.ttLib import TTFont

    path = package_file("ziamath", "fonts", "STIXTwoMath-Regular.ttf")
    buffer = io.BytesIO()
    with TTFont(path, recalcTimestamp=False) as font:
        font.flavor = "woff"
        font.save(buffer)
    source = f"data:font/woff;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return f'@font-face {{ font-family: "Report Maths"; src: url({source}); }}\n'
