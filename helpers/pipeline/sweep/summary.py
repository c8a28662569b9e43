"""A sweep's table, and the document that plots it."""

from collections.abc import Sequence
from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from helpers import plots
from helpers.notebook.tabulate import cell_text, shown_grid
from helpers.pipeline.render.blocks import Alert, Part, Picture, TableBlock
from helpers.pipeline.sweep.plan import Sweep
from helpers.pipeline.sweep.point import PointResult
from helpers.text.words import literal

_MAX_LINES = 12
_MAX_PANELS = 8
_MAX_ROWS = 100
_DIGITS = ".7g"


def sweep_table(sweep: Sweep, results: Sequence[PointResult]) -> pd.DataFrame:
    """A row a point: what was varied, what -p and -f set, the status, and the results."""
    given = [*sweep.axes, *(name for name in sweep.base.changed if name not in sweep.axes)]
    frame = pd.DataFrame(
        {name: [sweep.shown(name, point.values[name]) for point in sweep.points] for name in given},
        dtype=object,
    )
    frame["status"] = [result.status for result in results]
    for name in dict.fromkeys(name for result in results for name in result.results):
        column = f"{name}_result" if name in [*frame, "message", "report"] else name
        frame[column] = pd.Series([result.results.get(name) for result in results], dtype=float)
    frame["message"] = [result.message for result in results]
    return frame


def sweep_document(sweep: Sweep, frame: pd.DataFrame) -> list[Part]:
    columns = list(frame.columns)
    fixed = columns[len(sweep.axes) : columns.index("status")]
    results = columns[columns.index("status") + 1 : -1]
    failed = frame[frame["status"] != "ok"]
    settings = "".join(f"{name} is {frame[name][0]}. " for name in fixed)
    parts: list[Part] = [
        f"# A sweep of {literal(sweep.base.name)}\n\n"
        f"{len(frame):,} points, over {literal(', '.join(sweep.axes))}. {literal(settings)} "
        "Other parameters keep their defaults. A sweep gives no verdicts."
    ]
    if len(failed):
        parts.append(Alert(f"{len(failed)} of {len(frame)} points gave no result. See Table 2."))
    ran = frame.drop(failed.index)
    steady = [name for name in results if len(ran) > 1 and ran[name].nunique(dropna=False) == 1]
    results = [name for name in results if name not in steady]
    parts += ["## Results"] if results or steady else []
    if steady:
        values = ", ".join(f"{n} = {cell_text(ran[n].iloc[0], _DIGITS) or 'none'}" for n in steady)
        parts.append(f"The same at every point: {literal(values)}.")
    if results:
        parts.append(_picture(sweep, frame, results[:_MAX_PANELS]))
    parts += ["## The points", _table(frame[[*sweep.axes, "status", *results]], 1, "Each point.")]
    if len(failed):
        parts.append(_table(failed[[*sweep.axes, "message"]], 2, "Why a point gave no result."))
    return parts


def sweep_figure(frame: pd.DataFrame, across: str, others: list[str], results: list[str]) -> Figure:
    """A panel for each result, and a line for each combination of the `others`."""
    columns = min(len(results), 2)
    rows = -(-len(results) // columns)
    figure, panels = plots.new_figure(rows, columns, height=0.7 + 1.8 * rows, squeeze=False)
    numeric = all(type(value) in (int, float) for value in frame[across])
    x = frame[across] if numeric else frame[across].map(plots.literal)
    labels = pd.Series(
        [", ".join(f"{n} = {row[n]}" for n in others) for _, row in frame.iterrows()]
    )
    for axes, result in zip(panels.flat, results, strict=False):
        for label, marker in zip(labels.unique()[:_MAX_LINES], cycle([*plots.MARKERS, "+"])):
            chosen = x[labels == label].sort_values() if numeric else x[labels == label]
            y = frame[result][chosen.index]
            axes.plot(chosen.tolist(), y, marker=marker, label=plots.literal(label))
        axes.set(xlabel=plots.literal(across), title=plots.literal(result))
    for axes in panels.flat[len(results) :]:
        axes.remove()
    if others:
        handles = panels[0, 0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside upper center", ncols=3 if len(others) == 1 else 2)
    return figure


def _picture(sweep: Sweep, frame: pd.DataFrame, results: list[str]) -> Picture:
    across = max(sweep.axes, key=lambda name: len(sweep.axes[name]))
    others = [name for name in sweep.axes if name != across]
    unit = sweep.base.parameters[across].unit
    caption = f"The headline results against {across}{f' ({unit})' if unit else ''}."
    if (lines := len(frame) // len(sweep.axes[across])) > _MAX_LINES:
        caption += f" Only the first {_MAX_LINES} of {lines} lines are drawn."
    svg = plots.to_svg(sweep_figure(frame, across, others, results), "sweep")
    alt = f"Line charts of {', '.join(results)} against {across}."
    return Picture("sweep", "svg", svg.encode(), "Figure 1", caption, alt)


def _table(frame: pd.DataFrame, number: int, caption: str) -> TableBlock:
    more = f"The first {_MAX_ROWS} of {len(frame):,} rows. " if len(frame) > _MAX_ROWS else ""
    formats = dict.fromkeys(frame.select_dtypes(float).columns, _DIGITS)
    grid = shown_grid(frame.head(_MAX_ROWS), {}, formats, None, f"{more}sweep.csv has every digit.")
    return TableBlock(grid, f"Table {number}", caption)
