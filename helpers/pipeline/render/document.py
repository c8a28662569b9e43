"""An executed notebook as a document: prose, and the blocks that HTML and PDF each lay out."""

import base64
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from helpers.notebook.grid import Grid
from helpers.notebook.outputs import KEY, details_of, last_of_kind, pinned_notes
from helpers.notebook.parameters import cell_tags


@dataclass(frozen=True)
class Answer:
    text: str
    status: str
    counts: dict[str, int]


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


@dataclass(frozen=True)
class Code:
    """A cell's source or, if `printed`, its plain output.

    HTML folds a source away and PDF omits it, unless it shows the `method`.
    """

    text: str
    printed: bool = False
    method: bool = False


@dataclass(frozen=True)
class Contents:
    pass


Block = Answer | Alert | TableBlock | Picture | Code | Contents
Part = str | Block
"""A `str` is Markdown."""

_NUMBERING = "*Tables, figures and equations keep the paper's numbers. Those we add start with S.*"


def flatten(notebook: Mapping[str, Any]) -> list[Part]:
    """The title cell, the answer, the contents, the notebook's other cells, then provenance."""
    summary = last_of_kind(notebook, "summary") or {}
    labels = _Labels(own_data=summary["own_data"])
    parts = _folded(part for cell in notebook["cells"] for part in _cell_parts(cell, labels))
    title = parts[:1] if isinstance(parts[0], str) else []
    problems = summary["problems"]
    if len(problems) > 5:
        problems = [*problems[:4], f"And {len(problems) - 4} more, listed in run.json."]
    return [
        *title,
        Answer(summary["answer"], summary["void"], summary["counts"]),
        *map(Alert, problems + pinned_notes(notebook)),
        Contents(),
        *([] if summary["own_data"] else [_NUMBERING]),
        *parts[len(title) :],
        *_provenance(notebook["metadata"][KEY]),
    ]


def _folded(parts: Iterable[Part]) -> list[Part]:
    """Cells with nothing shown between them share one fold."""
    kept: list[Part] = []
    for part in parts:
        match kept[-1:], part:
            case [Code(before, False, False)], Code(after, False, False):
                kept[-1] = Code(f"{before}\n\n{after}")
            case _:
                kept.append(part)
    return kept


class _Labels:
    """The paper's own numbers, and S1, S2… for what we add. On a user's data, plain 1, 2…"""

    def __init__(self, own_data: bool) -> None:
        self._own_data = own_data
        self._counts: Counter[str] = Counter()

    def next(self, noun: str, number: str) -> str:
        if number and not self._own_data:
            return f"{noun} {number}"
        self._counts[noun] += 1
        return f"{noun} {'' if self._own_data else 'S'}{self._counts[noun]}"


def _cell_parts(cell: Mapping[str, Any], labels: _Labels) -> Iterator[Part]:
    if cell["cell_type"] == "markdown":
        yield cell["source"]
    elif cell["cell_type"] == "code" and cell["source"].strip():
        yield Code(cell["source"], method="method" in cell_tags(cell))
        for output in cell["outputs"]:
            if (part := _output_part(output, labels)) is not None:
                yield part


def _output_part(output: Mapping[str, Any], labels: _Labels) -> Part | None:
    details, data = details_of(output), output.get("data", {})
    match details.get("kind"):
        case "text":
            return str(data["text/markdown"])
        case "warning":
            return None if details["pinned"] else Alert(details["text"])
        case "grid":
            return TableBlock(Grid(**details["grid"]))
        case "table":
            label = labels.next("Table", details["number"])
            return TableBlock(Grid(**details["grid"]), label, details["caption"])
        case "figure":
            label = labels.next("Figure", details["number"])
            image = data["image/svg+xml"].encode()
            return Picture(details["name"], "svg", image, label, details["caption"], details["alt"])
        case None:
            return _foreign_part(output, labels)
    return None


def _foreign_part(output: Mapping[str, Any], labels: _Labels) -> Part | None:
    """What a user's own cell shows without `helpers.show`."""
    data = output.get("data", {})
    if "image/png" in data:
        label = labels.next("Figure", "")
        name = "added_" + label.lower().replace(" ", "_")
        return Picture(name, "png", base64.b64decode(data["image/png"]), label, "", label)
    if "text/markdown" in data:
        return str(data["text/markdown"])
    text = output["text"] if output.get("name") == "stdout" else data.get("text/plain", "")
    return Code(re.sub(r"\x1b\[[\d;]*m", "", text)[:20_000], printed=True) if text else None


def _provenance(record: Mapping[str, Any]) -> list[Part]:
    inputs = record["inputs"]
    values = {
        name: inputs[name]["file"] if name in inputs else value
        for name, value in record["parameters"].items()
    }
    changed = [f"{name} = {values[name]}" for name in record["changed"]]
    facts = [
        ["Changed parameters", "; ".join(changed) or "none"],
        ["Seed", "nothing is random" if record["seed"] is None else str(record["seed"])],
        ["Commit", record["commit"] or "unknown"],
        ["Versions", ", ".join(f"{name} {number}" for name, number in record["versions"].items())],
    ]
    files = [
        [each["file"], f"SHA-256 {each['sha256'][:12]}… {each.get('how', '')}".rstrip()]
        for each in inputs.values()
    ]
    return [
        "## Provenance\n\n`run.json` holds every parameter, and each SHA-256 in full.",
        TableBlock(
            Grid(["run and inputs", ""], facts + files, [False] * 2, group_starts=[len(facts)])
        ),
    ]
