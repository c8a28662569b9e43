"""What a notebook shows: text, warnings, tables and figures.

Each output carries in its metadata all that a report needs, so the renderer knows no paper.
Only `text` takes Markdown. Captions, cells and warnings are plain text, shown as typed.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from helpers.notebook.display import emit, emit_text
from helpers.notebook.tabulate import full_csv, shown_grid
from helpers.text.words import literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from helpers.results import Result

__all__ = ["assumed", "emit", "figure", "literal", "notes", "table", "text", "warning"]


def text(markdown: str) -> None:
    """Prose with computed numbers in it. Pass anything that a user wrote through `literal`."""
    emit_text(markdown)


def warning(message: str, *, pinned: bool = False) -> None:
    """Something that the reader must not miss. A pinned one moves up to the report's answer."""
    html = f'<div class="alert alert-warning mathjax_ignore">{escape(message)}</div>'
    emit({"text/html": html, "text/plain": message}, kind="warning", text=message, pinned=pinned)


def assumed(message: str) -> None:
    """Something taken for granted. An own-data report lists it with what was read."""
    html = f'<p class="mathjax_ignore"><i>{escape(message)}</i></p>'
    emit({"text/html": html, "text/plain": message}, kind="assumed", text=message)


def notes(result: "Result") -> None:
    """A result's warnings, pinned, and its other notes as things assumed."""
    for note in result.notes:
        if note in result.warnings:
            warning(note, pinned=True)
        else:
            assumed(note)


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    *,
    number: str = "",
    headers: Mapping[str, str] | None = None,
    formats: Mapping[str, str] | None = None,
    group_by: str | None = None,
    max_rows: int = 60,
    shown: pd.DataFrame | None = None,
) -> None:
    """Show a table, which a report also saves whole as tables/<name>.csv. The index is ignored.

    `number` is the paper's own number for it. `headers` and `formats` map columns to their titles
    and format specs. `group_by` names a column whose runs are ruled off. `shown` is an excerpt or
    a rearrangement to put on the page in place of `frame`.
    """
    page = frame if shown is None else shown
    footer = ""
    if len(page) > max_rows:
        footer = f"The first {max_rows} of {len(page):,} rows. All are in tables/{name}.csv."
    elif page.empty:
        footer = "No rows."
    grid = shown_grid(page.head(max_rows), headers or {}, formats or {}, group_by, footer)
    title = f"Table {number}. {caption}" if number else caption
    html = f'<p class="mathjax_ignore">{escape(title)}</p>\n{grid.as_html()}\n{escape(footer)}'
    emit(
        {"text/html": html, "text/plain": f"{title}\n{grid.as_text()}"},
        kind="table",
        name=_file_name(name),
        number=number,
        caption=caption,
        grid=asdict(grid),
        csv=full_csv(frame),
    )


def figure(drawing: "Figure", name: str, caption: str, *, alt: str, number: str = "") -> None:
    """Show a figure, which a report also saves in figures/. `alt` says what is to be seen."""
    from helpers.plots import to_svg

    title = f"Figure {number}. {caption}" if number else caption
    emit(
        {"image/svg+xml": to_svg(drawing, name), "text/plain": alt},
        kind="figure",
        name=_file_name(name),
        number=number,
        caption=caption,
        alt=alt,
    )
    html = f'<p class="mathjax_ignore">{escape(title)}</p>'
    emit({"text/html": html, "text/plain": title}, kind="caption")


def _file_name(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise ValueError(f"{name!r} names a file: use lower-case letters, digits and underscores.")
    return name
