"""An executed notebook as a document: prose, and the blocks that HTML and PDF each lay out."""

import base64
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from helpers.notebook.grid import Grid
from helpers.notebook.outputs import KEY, assumptions, details_of, last_of_kind, pinned_notes
from helpers.notebook.parameters import cell_tags
from helpers.notebook.tally import in_words
from helpers.pipeline.render.order import Cell, arrange
from helpers.text.words import literal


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
    """Page one, the contents, the notebook's other cells, then provenance."""
    summary = last_of_kind(notebook, "summary") or {}
    own_data, record = summary["own_data"], notebook["metadata"][KEY]
    order, labels = arrange(notebook["cells"], own_data), _Labels(own_data)

    def parts_of(cells: list[Cell]) -> list[Part]:
        return _folded(part for cell in cells for part in _cell_parts(cell, labels))

    problems = summary["problems"]
    if len(problems) > 5:
        problems = [*problems[:4], f"And {len(problems) - 4} more, listed in run.json."]
    answer = Answer(
        summary["answer"],
        "" if own_data else summary["void"],
        summary["counts"],
        summary["conclusions"],
        in_words(summary["evidence"]),
    )
    return [
        *parts_of(order.title),
        answer,
        *map(Alert, problems + pinned_notes(notebook)),
        *parts_of(order.lead),
        Contents(),
        *(_what_was_read(summary, assumptions(notebook)) if own_data else [_NUMBERING]),
        *parts_of(order.body),
        *(["## The method, and its limits"] if order.method else []),
        *parts_of(order.method),
        *_provenance(record, with_accounts=not own_data),
    ]


def lead_picture(parts: Iterable[Part]) -> Picture | None:
    """The figure on page one."""
    page_one = takewhile(lambda part: not isinstance(part, Contents), parts)
    return next((part for part in page_one if isinstance(part, Picture)), None)


def _what_was_read(summary: Mapping[str, Any], assumed: list[str]) -> list[Part]:
    own = [each for key, each in summary["readings"].items() if not key.startswith("data/")]
    items = [f"**{literal(each['file'])}.** {literal(each['how'])}" for each in own]
    items += map(literal, assumed)
    listed = "\n".join(f"- {item}" for item in items)
    return [f"## What was read, left out and assumed\n\n{listed}\n\n{literal(summary['void'])}"]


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
        self.own_data = own_data
        self._counts: Counter[str] = Counter()

    def next(self, noun: str, number: str) -> str:
        if number and not self.own_data:
            return f"{noun} {number}"
        self._counts[noun] += 1
        return f"{noun} {'' if self.own_data else 'S'}{self._counts[noun]}"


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
        case "assumed":
            return None if labels.own_data else literal(details["text"])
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


def _provenance(record: Mapping[str, Any], with_accounts: bool) -> list[Part]:
    inputs = record["inputs"]
    values = dict(record["parameters"])
    for name in values:
        if files := [each["file"] for key, each in inputs.items() if key.split(".")[0] == name]:
            values[name] = ", ".join(dict.fromkeys(files))
    changed = [f"{name} = {values[name]}" for name in record["changed"]]
    facts = [
        ["Changed parameters", "; ".join(changed) or "none"],
        ["Seed", "nothing is random" if record["seed"] is None else str(record["seed"])],
        ["Commit", record["commit"] or "unknown"],
        ["Versions", ", ".join(f"{name} {number}" for name, number in record["versions"].items())],
    ]
    rows = []
    for each in inputs.values():
        how = each.get("how", "") if with_accounts else ""
        rows.append([each["file"], f"SHA-256 {each['sha256'][:12]}… {how}".rstrip()])
    return [
        "## Provenance\n\n`run.json` holds every parameter, and each SHA-256 in full.",
        TableBlock(
            Grid(["run and inputs", ""], facts + rows, [False] * 2, group_starts=[len(facts)])
        ),
    ]
