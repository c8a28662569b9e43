"""Which cells a report shows, and in what order. The cells' tags decide."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from helpers.notebook.parameters import cell_tags

Cell = dict[str, Any]

_CREDIT = ("\nA recomputation of ", "\nYour own data, in the notebook that recomputes ")
_SECTION = re.compile(r"(?m)^## ")


@dataclass(frozen=True)
class Order:
    title: list[Cell]
    lead: list[Cell]
    """For page one, under the answer."""
    body: list[Cell]
    method: list[Cell]
    """For the end of a report on the reader's data."""


def arrange(cells: Sequence[Cell], own_data: bool) -> Order:
    kept = without_the_paper(cells) if own_data else list(cells)
    title = kept[:1] if kept[0]["cell_type"] == "markdown" else []
    order = Order(title, [], [], [])
    for cell in kept[len(title) :]:
        if ("lead-own" if own_data else "lead-paper") in cell_tags(cell):
            order.lead.append(cell)
        elif own_data and "explain" in cell_tags(cell):
            order.method.append(_as_subsections(cell))
        else:
            order.body.append(cell)
    return order


def without_the_paper(cells: Sequence[Cell]) -> list[Cell]:
    """Where a section's heading goes with the paper, its subsections move up to take its place."""
    kept = []
    orphaned = False
    for cell in cells:
        dropped = "paper" in cell_tags(cell)
        if cell["cell_type"] == "markdown":
            source = cell["source"].replace(*_CREDIT)
            if _SECTION.search(source):
                orphaned = dropped or "explain" in cell_tags(cell)
            elif orphaned and "explain" not in cell_tags(cell):
                source = re.sub(r"(?m)^#(##+ )", r"\1", source)
            cell = dict(cell) | {"source": source}
        if not dropped:
            kept.append(cell)
    return kept


def _as_subsections(cell: Cell) -> Cell:
    if cell["cell_type"] != "markdown":
        return cell
    source = re.sub(r"(?m)^## The method\n+", "", cell["source"])
    return dict(cell) | {"source": _SECTION.sub("### ", source)}
