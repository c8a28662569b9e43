"""The parts of a document. Each format lays out the blocks in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from helpers.notebook.grid import Grid
from helpers.pipeline.render.markup import Markup


@dataclass(frozen=True)
class Answer:
    text: str
    status: str
    counts: dict[str, int]
    conclusions: list[dict[str, str]] = field(default_factory=list)
    score: str = ""


@dataclass(frozen=True)
class Alert:
    text: str


@dataclass(frozen=True)
class TableBlock:
    grid: Grid
    label: str = ""
    caption: str = ""


@dataclass(frozen=True)
class Picture:
    name: str
    suffix: str
    image: bytes
    label: str
    caption: str
    alt: str
    width: float = 0
    """In CSS pixels. With none, it fills the line."""


@dataclass(frozen=True)
class Code:
    """A cell's source or, if `printed`, its plain output.

    HTML folds a source away and the other formats omit it, unless it shows the `method`.
    """

    text: str
    printed: bool = False
    method: bool = False
    stderr: bool = False
    label: str = ""


@dataclass(frozen=True)
class Unshown:
    """Stands where something could not be shown."""

    what: str


@dataclass(frozen=True)
class SideBySide:
    """What the author saved, and what the rerun gave."""

    saved: Code | Picture
    rerun: Code | Picture


@dataclass(frozen=True)
class Contents:
    numbered: bool = True
    """Whether we number the sections. Another author's headings are left as they are."""


Block = Answer | Alert | TableBlock | Picture | Code | SideBySide | Contents
Part = str | Markup | Unshown | Block
"""A `str` is Markdown."""


def pictures(parts: Sequence[Part]) -> list[Picture]:
    pairs = [
        side for part in parts if isinstance(part, SideBySide) for side in (part.saved, part.rerun)
    ]
    return [part for part in [*parts, *pairs] if isinstance(part, Picture)]
