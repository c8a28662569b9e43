"""Prose through pandoc, with each block set in by the writer of the format."""

import json
import re
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from helpers.pipeline.render.document import Block, Part

# No raw HTML or TeX, and nothing that would make "(1)", "@name" or "~" special.
_OFF = (
    "raw_html raw_tex raw_attribute native_divs native_spans citations example_lists fancy_lists "
    "yaml_metadata_block pandoc_title_block simple_tables multiline_tables subscript superscript "
    "implicit_figures blank_before_header"
)
_READER = "markdown+lists_without_preceding_blankline" + "".join(f"-{e}" for e in _OFF.split())
_PLACE = re.compile(r"BLOCK(\d+)PLACE")
_TAG = re.compile(r"\\tag\{([^{}]*)\}")

Node = dict[str, Any]


class RenderError(Exception):
    """pandoc or Typst refused the document."""


@dataclass(frozen=True)
class Prose:
    """A parsed document. Each block stands in it as a paragraph that names its place."""

    tree: Node
    parts: Sequence[Part]

    def headings(self, level: int) -> list[tuple[str, str]]:
        """The anchor and the text of each heading of a level."""
        headers = [node["c"] for node in self.tree["blocks"] if node["t"] == "Header"]
        return [(anchor, _text(words)) for n, (anchor, *_), words in headers if n == level]

    @property
    def title(self) -> str:
        return next((text for _, text in self.headings(1)), "Report")

    def write(
        self,
        language: str,
        block: Callable[[Block], str],
        equation: Callable[[str], tuple[str, str]],
        options: Sequence[str],
        verbatim: Callable[[str], str | None] = lambda _: None,
    ) -> str:
        """`equation` gives the markup before and after a displayed formula, from its number.

        `verbatim` gives the markup for any word that pandoc's writer would not keep as it is.
        """

        def rewrite(node: Any) -> Any:
            match node:
                case {"t": "Para", "c": [{"t": "Str", "c": word}]} if place := _PLACE.fullmatch(
                    word
                ):
                    part = self.parts[int(place[1])]
                    return {
                        "t": "RawBlock",
                        "c": [language, "" if isinstance(part, str) else block(part)],
                    }
                case {"t": "Math", "c": [{"t": "DisplayMath"} as style, tex]}:
                    tag = _TAG.search(tex)
                    before, after = (
                        {"t": "RawInline", "c": [language, markup]}
                        for markup in equation(f"({tag[1]})" if tag else "")
                    )
                    formula = {"t": "Math", "c": [style, _TAG.sub("", tex)]}
                    return {"t": "Span", "c": [["", [], []], [before, formula, after]]}
                case {"t": "Str", "c": word} if kept := verbatim(word):
                    return {"t": "RawInline", "c": [language, kept]}
                case {"t": "Image", "c": [_, words, _]}:  # a report loads nothing from elsewhere
                    return {"t": "Emph", "c": words}
                case dict():
                    return {key: rewrite(value) for key, value in node.items()}
                case list():
                    return [rewrite(item) for item in node]
            return node

        return _pandoc(json.dumps(rewrite(self.tree)), "--from=json", "--wrap=none", *options)


def parse(parts: Sequence[Part]) -> Prose:
    pieces = [part if isinstance(part, str) else f"BLOCK{i}PLACE" for i, part in enumerate(parts)]
    return Prose(json.loads(_pandoc("\n\n".join(pieces), f"--from={_READER}", "--to=json")), parts)


def package_file(package: str, *names: str) -> Path:
    """A file that another package ships, found without importing that package."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise RenderError(f"the package {package} is not installed")
    return Path(spec.origin).parent.joinpath(*names)


def _pandoc(text: str, *options: str) -> str:
    program = package_file("pypandoc", "files", "pandoc")
    done = subprocess.run(
        [program, "--sandbox", *options], input=text.encode(errors="replace"), capture_output=True
    )
    if done.returncode:
        raise RenderError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout.decode()


def _text(node: Any) -> str:
    match node:
        case {"t": "Str", "c": word} | {"t": "Code" | "Math", "c": [_, word]}:
            return str(word)
        case {"t": "Space" | "SoftBreak"}:
            return " "
        case {"c": inner}:
            return _text(inner)
        case list():
            return "".join(map(_text, node))
    return ""
