"""A document as a PDF, through Typst. The layout is in report.typ."""

import json
import re
from functools import cache
from pathlib import Path

import typst

from helpers.pipeline.render.document import (
    Alert,
    Answer,
    Block,
    Code,
    Contents,
    Picture,
    TableBlock,
)
from helpers.pipeline.render.pandoc import Prose, RenderError, package_file

_SHORTHAND = re.compile(r"-[-?\d]|\.\.\.|\S{26}")
"""What Typst would turn into a dash, a minus or an ellipsis, or would let run off the page."""


def to_pdf(prose: Prose, folder: Path) -> bytes:
    """`folder` holds the pictures, in figures/. Text reaches Typst as data, never as markup."""
    data: list[object] = []

    def call(function: str, value: object) -> str:
        data.append(value)
        return f"#{function}(data.at({len(data) - 1}))"

    def block(part: Block) -> str:
        match part:
            case Answer():
                return call("answer", vars(part))
            case Alert(text):
                return call("alert", text)
            case TableBlock(grid, label, caption):
                wraps = [grid.is_prose(column) for column in range(len(grid.header))]
                return call(
                    "sheet", vars(grid) | {"label": label, "caption": caption, "wraps": wraps}
                )
            case Picture(name, suffix, _, label, caption, alt):
                path = f"/figures/{name}.{suffix}"
                return call(
                    "picture", {"path": path, "label": label, "caption": caption, "alt": alt}
                )
            case Code(text, printed=True):
                return call("printout", text)
            case Code(text):
                return call("method", text) if part.method else ""
            case Contents():
                return "#contents"

    body = prose.write(
        "typst",
        block,
        lambda number: (call("numbered", number) + "[", "];"),
        ["--to=typst-smart", "--syntax-highlighting=none"],
        lambda word: call("unbroken", word) + ";" if _SHORTHAND.search(word) else None,
    )
    layout = (Path(__file__).parent / "templates" / "report.typ").read_text(encoding="utf-8")
    inputs = json.dumps({"title": prose.title, "blocks": data}, ensure_ascii=False)
    return _compile(layout + body, folder, {"report": inputs.encode(errors="replace").decode()})


def svg_to_pdf(svg: bytes, folder: Path) -> bytes:
    """One figure on a page of its own size, as journals ask for it."""
    source = (
        "#set document(date: none)\n#set page(width: auto, height: auto, margin: 0pt)\n"
        '#image(bytes(sys.inputs.svg), format: "svg")'
    )
    return _compile(source, folder, {"svg": svg.decode()})


def _compile(source: str, root: Path, inputs: dict[str, str]) -> bytes:
    try:
        return typst.compile(  # type: ignore[type-var]  # its stub wants a path to match the root
            source.encode(),
            root=root,
            font_paths=_fonts(),
            ignore_system_fonts=True,
            sys_inputs=inputs,
        )
    except typst.TypstError as error:
        raise RenderError(f"Typst failed: {error}") from None


@cache
def _fonts() -> typst.Fonts:
    """Typst's own fonts, and matplotlib's for rarer signs: the same on every machine."""
    folder = package_file("matplotlib", "mpl-data", "fonts", "ttf")
    return typst.Fonts(include_system_fonts=False, font_paths=[str(folder)])
