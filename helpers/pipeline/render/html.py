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
from helpers.pipeline.render.blocks import (
    Alert,
    Answer,
    Block,
    Code,
    Contents,
    Picture,
    SideBySide,
    TableBlock,
)
from helpers.pipeline.render.images import data_address
from helpers.pipeline.render.pandoc import Node, Prose, package_file

GENERATOR = '<meta name="generator" content="reliability-notebooks">'
_UNNUMBERED = "h2::before { content: none; } nav ol { list-style: none; }"


def to_html(prose: Prose) -> str:
    body = prose.write(
        "html",
        lambda block: _block(block, prose),
        lambda number: (
            '<span class="equation"><span class="formula">',
            f"</span><span>{escape(number)}</span></span>",
        ),
        ["--to=html5", "--mathml", "--syntax-highlighting=none"],
        image=lambda image, alt: _macro("image", image, alt),
        table=_scrolling,
    )
    style = _maths_font() if "<math" in body else ""
    return page(prose.title, body, style + ("" if prose.numbered else _UNNUMBERED))


def warm_up() -> None:
    """Do now what does not depend on the notebook, while its kernel is busy."""
    _maths_font()
    _macro("alert", Alert(""))
    _templates().get_template("page.html")
    highlight("x", PythonLexer(), HtmlFormatter(nowrap=True))


def block_html(block: Block) -> str:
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
        case SideBySide(saved, rerun):
            return _macro("side_by_side", block_html(saved), block_html(rerun))
        case Contents():
            return ""


def page(title: str, body: str, extra_style: str = "") -> str:
    return from_template("page.html", title=title, body=body, extra_style=extra_style)


def from_template(name: str, **values: object) -> str:
    return _templates().get_template(name).render(values)


def counts_html(counts: Mapping[str, int], *, meanings: bool) -> str:
    return _macro("tally", counts, meanings)


def _block(block: Block, prose: Prose) -> str:
    if not isinstance(block, Contents):
        return block_html(block)
    return _macro("contents", prose.headings(2) if block.numbered else prose.headings(1, 2)[1:])


def _scrolling(table: Node) -> Node:
    return {"t": "Div", "c": [["", ["scroll"], [["tabindex", "0"]]], [table]]}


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
