"""The fuel report's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from helpers import plots
from helpers.fuel.api import Cheapest, Reliability
from helpers.fuel.exhibits.amounts import as_given
from helpers.fuel.model.planning import ASSESSED, OPTIMUM, SURE, Plan
from helpers.fuel.model.settlement import Design, Indicators
from helpers.fuel.model.synthesis import Surface

_RESERVE = "Reserve γ, share of nominal demand"
_STORAGE = "Storage z, share of nominal demand"
_MONEY = "Million roubles a year"
_EXCESS_PCT = [1, 5, 10, 25, 50, 100]


def nested_models() -> Figure:
    figure, axes = plots.new_figure(height=2.6)
    boxes = [
        ((0, 0, 100, 40), "Synthesis, (2)–(4): choose the reserve and the storage"),
        ((15, 2, 70, 31), "Reliability, (5)–(9): average over the years"),
        ((33, 11, 34, 15), "One year, (10)–(13)"),
    ]
    for ((x, y, width, height), title), shade in zip(boxes, ["w", *plots.SHADES], strict=False):
        axes.add_patch(Rectangle((x, y), width, height, fc=shade, ec=plots.INK, lw=0.7))
        axes.text(x + 1.5, y + height - 1.5, title, va="top", weight="bold")
    axes.text(50, 15.5, "stock, resources,\ndeficit, leftover", ha="center", va="center")
    arrows = [(2, 15, "design\n$γ, z$"), (17, 33, "demand $Q_v$,\nproduction $R_v$")]
    for start, end, label in [*arrows, (67, 83, "deficit $D_v$"), (85, 98, "total\n$F(γ, z)$")]:
        _arrow(axes, (start, 16), (end, 16))
        axes.text((start + end) / 2, 17.5, label, ha="center", va="bottom", size=9)
    axes.plot([62, 62, 38], [11, 7.5, 7.5], color=plots.INK, linewidth=0.8)
    _arrow(axes, (38, 7.5), (38, 11))
    axes.text(
        50, 4.6, "the leftover becomes next year's stock $s_v$", ha="center", va="center", size=9
    )
    axes.set(xlim=(-0.5, 100.5), ylim=(-0.5, 40.5))
    axes.set_axis_off()
    return figure


def against_reserve(curves: list[Indicators], printed: pd.DataFrame, rows: list[str]) -> Figure:
    """Rows of Table 1 as markers, and the model as lines."""
    figure, axes = plots.new_figure(height=2.6)
    reserves = [found.reserve for found in curves]
    for row, marker in zip(rows, plots.MARKERS, strict=False):
        values = [getattr(found, f"expected_{row}") / 1e6 for found in curves]
        (line,) = axes.plot(reserves, values, label=f"{row}, recomputed")
        style = {"color": line.get_color(), "linestyle": "none", "markerfacecolor": "white"}
        axes.plot(printed["reserve"], printed[row], marker=marker, label=f"{row}, printed", **style)
    axes.set(xlabel=_RESERVE, ylabel=_MONEY)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def trade_off(curves: list[Indicators], printed: pd.DataFrame) -> Figure:
    """For page one: why there is a best reserve, and how little it matters to hit it."""
    figure, axes = plots.new_figure(height=2.4)
    spare = [100 * found.reserve for found in curves]
    names = {"total": "Both together", "cost": "Spare production\nand storage"}
    for row, name in (names | {"damage": "Emergency fuel"}).items():
        values = [getattr(found, f"expected_{row}") / 1e6 for found in curves]
        (line,) = axes.plot(spare, values)
        colour = line.get_color()
        axes.plot(100 * printed["reserve"], printed[row], "o", color=colour, mfc="white")
        above = {"total": 5, "cost": -7}.get(row, 0)
        end = spare[-1], values[-1]
        axes.annotate(name, end, (5, above), textcoords="offset points", va="center", color=colour)
    axes.set_title("Circles are the paper's numbers. Lines are our model.")
    axes.set(xlabel="Spare production, % of the usual demand", ylabel=_MONEY, ylim=(0, None))
    return figure


def valleys(floors: pd.DataFrame, printed_storage: float) -> Figure:
    figure, axes = plots.new_figure(height=2.6)
    for exponent, floor in floors.groupby("exponent", sort=False):
        axes.plot(floor["storage"], floor["total"], label=f"p = {exponent:g}")
    axes.axvline(
        printed_storage, color=plots.INK, linestyle=":", linewidth=0.9, label="the paper's storage"
    )
    axes.set(xlabel=_STORAGE, ylabel="Total, million roubles a year")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def cost_surface(surface: Surface, plan: Plan, path: list[Design]) -> Figure:
    figure, axes = plots.new_figure(height=4)
    grid, least = (surface.reserves, surface.storages), plan.best.expected_total
    if least > 0 and surface.totals.max() < 1000 * least:
        excess = 100 * (surface.totals.T / least - 1)
        levels = [level for level in _EXCESS_PCT if excess.min() < level < excess.max()]
        lines = axes.contour(*grid, excess, levels, colors=plots.BLUE, linewidths=0.7)
        form = "+%g %%"
    else:
        lines = axes.contour(*grid, surface.totals.T / 1e6, colors=plots.BLUE, linewidths=0.7)
        form = "%g million"
    for label in axes.clabel(lines, fmt=form, fontsize=8):
        label.set(clip_on=False, in_layout=False)
    if surface.probabilities.min() < plan.cap < surface.probabilities.max():
        risk = np.log(surface.probabilities.T / plan.cap + 1e-3)
        axes.contour(*grid, risk, [0], colors=plots.ORANGE, linestyles="--")
        axes.plot([], [], color=plots.ORANGE, linestyle="--", label=f"cap, {as_given(plan.cap)}")
    steps = [step.reserve for step in path], [step.storage for step in path]
    axes.plot(*steps, ".-", color=plots.GREY, linewidth=1, label="descent", clip_on=False)
    marks = {ASSESSED: ("s", 8, "none"), OPTIMUM: ("*", 9, plots.INK), SURE: ("^", 7, plots.INK)}
    for name, found in plan.designs.items():
        marker, size, fill = marks.get(name, ("^", 7, "white"))
        style = {"color": plots.INK, "linestyle": "none", "clip_on": False, "zorder": 3}
        axes.plot(
            found.reserve, found.storage, marker=marker, ms=size, mfc=fill, label=name, **style
        )
    axes.set(xlabel=_RESERVE, ylabel=_STORAGE)
    axes.locator_params(nbins=5)
    figure.legend(loc="outside upper center", ncols=3 if plan.sure else 5)
    return figure


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    style = {"arrowstyle": "-|>", "color": plots.INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=style)


def of_result(result: Reliability | Cheapest) -> Figure:
    if isinstance(result, Cheapest):
        return cost_surface(result.surface, result.plan, result.descent)
    around = result.curve(max(result.reserve - 0.1, -1), result.reserve + 0.1)
    figure, axes = plots.new_figure(height=2.6)
    axes.plot([each.reserve for each in around], [each.deficit_probability for each in around])
    axes.plot(result.reserve, result.deficit_probability, "o", label="the design assessed")
    axes.set(xlabel=_RESERVE, ylabel="Probability of a deficit", ylim=(0, None))
    axes.legend()
    return figure
