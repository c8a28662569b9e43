"""The figures of fits and forecasts on inspected lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

from helpers import plots
from helpers.arrays import Floats
from helpers.corrosion.api import Lines
from helpers.corrosion.exhibits.line_figure import joints_at_risk
from helpers.corrosion.exhibits.on_fits import assumed_age, flat_fit
from helpers.corrosion.model.correlation import Fit
from helpers.corrosion.model.histogram import Line, year_text
from helpers.corrosion.model.outlook import Case, Outlook
from helpers.corrosion.model.refits import STUDIED_RUNS, studied


def fitted_runs(cases: Sequence[Case], fits: Sequence[Fit]) -> Figure:
    """A panel for each line, with the paper's fit to each of its last runs."""
    figure, panels = plots.new_figure(1, len(cases), height=2.9, squeeze=False)
    for axes, case in zip(panels.flat, cases, strict=True):
        own = [fit for fit in studied(fits) if fit.target.line is case.line]
        _runs_and_models(axes, case.line, {fit.target.run: fit.counts for fit in own})
    return figure


def fitted_together(outlooks: Sequence[Outlook]) -> Figure:
    """The same, with the one chain that the likelihood fits to all runs."""
    figure, panels = plots.new_figure(1, len(outlooks), height=2.9, squeeze=False)
    for axes, outlook in zip(panels.flat, outlooks, strict=True):
        models = list(enumerate(outlook.posterior.model))[-STUDIED_RUNS:]
        _runs_and_models(axes, outlook.case.line, dict(models))
    return figure


def rival_fits(case: Case, rivals: Sequence[Fit]) -> Figure:
    """The fits over the run, any flat one magnified, and the good fits' forecasts by age."""
    flat, good = flat_fit(case, rivals), [fit for fit in rivals if fit.target.lean is None]
    figure, panels = plots.new_figure(1, 2 if flat is None else 3, height=2.2)
    left, right = panels[0], panels[-1]
    line, target = case.line, rivals[0].target
    middles = ((line.bins.edges[:-1] + line.bins.edges[1:]) / 2)[target.fitted]
    left.plot(middles, target.observed, "o", color=plots.INK, mfc="none", label="inspected")
    left.plot(middles, good[len(good) // 2].model, "-", color=plots.BLUE, label="good fit")
    if flat is not None:
        left.plot(middles, flat.model, "--", color=plots.ORANGE, label="poor fit")
        panels[1].plot(middles, flat.model, "--", color=plots.ORANGE)
        panels[1].set(xlabel="Depth, % of the wall", title="Poor fit, magnified")
        panels[1].ticklabel_format(useOffset=False)
        panels[1].locator_params(axis="y", nbins=3)
    left.set(xlabel="Depth, % of the wall", ylabel="Defects", ylim=(0, None))
    left.set(title=f"Inspection of {year_text(line.runs[target.run])}")
    left.legend(loc="upper right")
    years = range(case.horizon + 1)
    for fit in good:
        deep = [fit.exceeding(year)[case.deep_bin] for year in years]
        right.plot(years, deep, "-", color=plots.BLUE)
        label = f"age {assumed_age(case, fit):g}"
        right.annotate(label, (years[-1], deep[-1]), (3, -3), textcoords="offset points")
    right.plot(0, line.exceeding[target.run, case.deep_bin], "o", color=plots.INK, mfc="none")
    right.set(xlabel="Years later", ylabel="Defects", ylim=(0, None))
    right.set(title=f"At least {case.depth_pct(case.deep_bin):g}% deep")
    right.xaxis.set_major_locator(MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]))
    return figure


def _runs_and_models(axes: Axes, line: Line, models: dict[int, Floats]) -> None:
    middles = (line.bins.edges[:-1] + line.bins.edges[1:]) / 2
    for style, (run, model) in enumerate(models.items()):
        fitted, colour = line.fitted(run), plots.COLOURS[style]
        observed = np.where(line.counts[run] > 0, line.counts[run], np.nan)
        mark: dict[str, Any] = {"color": colour, "marker": plots.MARKERS[style], "mfc": "none"}
        axes.plot(middles[fitted], observed[fitted], linestyle="none", **mark)
        axes.plot(middles[fitted], model[fitted], color=colour, ls=plots.DASHES[style], lw=1)
        axes.plot([], [], ls=plots.DASHES[style], lw=1, label=year_text(line.runs[run]), **mark)
    axes.set(ylim=(0.3, 3 * max(line.counts[:, line.bins.first :].max(), 4)), yscale="log")
    axes.set(xlabel="Depth, % of the wall", ylabel="Defects in the bin", title=_title(line))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.legend(title="Run", loc="upper right", handlelength=3)


def forecasts(outlooks: Sequence[Outlook], counts: pd.DataFrame | None = None) -> Figure:
    """A row for each line, and a column for each reported depth.

    With `counts`, a star marks the forecast of the method that the backtest chose.
    """
    rows, columns = len(outlooks), len(outlooks[0].case.reported_bins)
    figure, panels = plots.new_figure(rows, columns, height=0.6 + 2.1 * rows, squeeze=False)
    for row, outlook in zip(panels, outlooks, strict=True):
        for axes, depth in zip(row, outlook.case.reported_bins, strict=True):
            _fan(axes, outlook, depth)
    if counts is not None and counts["backtest_found"].notna().any():
        best = counts[counts["chosen"]].to_dict("records")
        for axes, each in zip(panels.flat, best, strict=True):
            at = each["year"], each["expected"]
            axes.plot(*at, "*", ms=9, color=plots.INK, label="best in the backtest", clip_on=False)
            axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * each["expected"]))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _fan(axes: Axes, outlook: Outlook, depth: int) -> None:
    case, band, years = outlook.case, outlook.unrepaired, outlook.years
    axes.plot(case.line.runs, case.line.exceeding[:, depth], "o", color=plots.INK, label="found")
    axes.plot(years, band.expected[:, depth], "-", color=plots.BLUE, label="without repairs")
    low, high = band.low[:, depth], band.high[:, depth]
    axes.fill_between(years, low, high, color=plots.SHADES[1], lw=0, label="its 90% interval")
    if case.repairs.years:
        axes.plot(
            years, outlook.with_repairs(depth), "--", color=plots.ORANGE, label="with repairs"
        )
    title = f"{_title(case.line)}: at least {case.depth_pct(depth):g}% deep"
    axes.set(title=title, xlabel="Year", ylabel="Defects", ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.ticklabel_format(useOffset=False, style="plain")


def _title(line: Line) -> str:
    name = line.name if len(line.name) <= 24 else f"{line.name[:23]}…"
    return plots.literal(f"Line {name}" if len(name) <= 2 else name)


def of_result(lines: Lines) -> Figure:
    return joints_at_risk(lines) if lines.has_positions else forecasts(lines.outlooks)
