"""The adequacy report's figures."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from helpers import plots
from helpers.adequacy.api import Risk
from helpers.adequacy.exhibits.decision import MONTHS
from helpers.adequacy.model.fleet import Load
from helpers.adequacy.model.outage_table import OutageTable
from helpers.adequacy.model.plant import Plant

_POINTS = 400
_LEAST_CHANCE = 3e-7


def coverage_against_load(variants: Mapping[int, Plant], load_mw: float, norm: float) -> Figure:
    """A panel for each outage rate. The chance of a shortfall is drawn, as coverage is near 1."""
    rates = list(dict.fromkeys(plant.outage_rate for plant in variants.values()))
    figure, panels = plots.new_figure(2, 2, height=4.6, sharex=True, sharey=True)
    for axes, rate in zip(panels.flat, rates, strict=True):
        plants = {n: plant for n, plant in variants.items() if plant.outage_rate == rate}
        _draw_plants(axes, list(plants.values()), [load_mw], norm)
        axes.set_title(f"Variants {' and '.join(map(str, plants))}, p = {rate:g}")
    for axes in panels[1]:
        axes.set_xlabel("Load, MW")
    for axes in panels[:, 0]:
        axes.set_ylabel("Chance of a shortfall")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def choice(plants: Sequence[Plant], load_mw: float, fair_mw: float, norm: float) -> Figure:
    """Two plants of equally reliable units, at the paper's load and at one that would suit it."""
    figure, panels = plots.new_figure(1, 2, height=1.9, sharex=True, sharey=True)
    names = [f"{plant.units} units of {plant.unit_mw:g} MW" for plant in plants]
    titles = [f"At a load of {load_mw:g} MW", f"If the load were {fair_mw:g} MW"]
    limit = widest = 100 * (1 - norm)
    for axes, load, title in zip(panels.flat, [load_mw, fair_mw], titles, strict=True):
        for row, plant in enumerate(plants):
            share = 100 * plant.shortfall_probability(load)
            widest = max(widest, share)
            axes.barh(row, share, height=0.55)
            label = f"{share:.3g}%: {'passes' if plant.coverage(load) >= norm else 'fails'}"
            axes.annotate(
                label, (max(share, limit), row), (5, 0), textcoords="offset points", va="center"
            )
        axes.axvline(limit, color=plots.INK, linestyle=":", linewidth=0.9)
        axes.set(title=title, xlabel="Time short of power, %")
    panels[0].set_yticks(range(len(plants)), names)
    panels[0].set(xlim=(0, 1.55 * widest), ylim=(len(plants) - 0.4, -0.6))
    panels[0].set_xticks([limit], [f"limit, {limit:.3g}"])
    return figure


def _draw_plants(axes: Axes, plants: Sequence[Plant], marked: list[float], norm: float) -> None:
    """The steps have no risers: 440 MW ends a step, and a riser would hide which one."""
    for plant, marker in zip(plants, plots.MARKERS, strict=False):
        loads = [plant.capacity_mw(out) for out in range(plant.units, -1, -1)] + [max(600, *marked)]
        risks = [plant.shortfall_probability(max(load, 1)) for load in loads]
        label = f"{plant.units} units of {plant.unit_mw:g} MW"
        treads = np.column_stack([loads[:-1], loads[1:], np.full(len(loads) - 1, np.nan)])
        (line,) = axes.plot(treads.ravel(), np.repeat(risks[1:], 3), label=label)
        at_marks = [plant.shortfall_probability(load) for load in marked]
        axes.plot(marked, at_marks, marker, color=line.get_color(), markersize=7, zorder=3)
    label = f"the most allowed, 1 − {norm:.12g}"
    axes.axhline(1 - norm, color=plots.INK, linestyle=":", linewidth=0.9, label=label)
    low, high = min(300, min(marked) - 40), max(570, max(marked) + 40)
    axes.set(yscale="log", ylim=(_LEAST_CHANCE, 2), xlim=(low, high))
    axes.set_xticks(sorted({*marked, *(x for x in (300, 500, 550) if abs(x - marked[-1]) > 25)}))
    axes.set_yticks([1e-6, 1e-4, 1e-2, 1], ["0.000001", "0.0001", "0.01", "1"])
    axes.minorticks_off()


def hour_by_month(table: pd.DataFrame) -> Figure:
    """Each cell's share of the hours of shortfall."""
    grid = table.pivot_table(index="month", columns="hour", values="lole_hours")
    shares = 100 * grid.to_numpy() / (table["lole_hours"].sum() or 1)
    figure, axes = plots.new_figure(height=max(1.0 + 0.16 * len(grid), 1.6))
    levels = MaxNLocator(6).tick_values(0, shares.max() or 1)
    colours = ListedColormap(colormaps["Blues"](np.linspace(0.15, 1, len(levels) - 1)))
    mesh = axes.pcolormesh(
        np.ma.masked_less_equal(shares, shares.max() / 1000),
        cmap=colours,
        norm=BoundaryNorm(levels, colours.N),
    )
    figure.colorbar(mesh, label="% of the risk", aspect=4 + len(grid), pad=0.02)
    axes.set_yticks(np.arange(len(grid)) + 0.5, [MONTHS[month - 1][:3] for month in grid.index])
    axes.set_xticks(range(0, 25, 3), [f"{hour:02d}:00" for hour in range(0, 25, 3)])
    axes.set(xlabel="Time of day", ylim=(len(grid), 0))
    axes.spines[["top", "right"]].set_visible(True)
    return figure


def risk_over_the_series(table: OutageTable, load: Load, installed_mw: float) -> Figure:
    figure, (left, right) = plots.new_figure(1, 2, height=2.9)
    ordered = np.sort(load.mw)[::-1]
    ranks = np.unique(np.geomspace(1, len(ordered), _POINTS).round().astype(int))
    hours = np.append(0, ranks) * load.step_hours
    left.plot(hours, np.append(ordered[0], ordered[ranks - 1]), label="load")
    left.axhline(installed_mw, color=plots.INK, linestyle="--", linewidth=0.9, label="installed")
    left.set(xlabel="Hours with at least this load", ylabel="Power, MW", title="Load duration")
    left.set_ylim(bottom=min(0, ordered[-1]))
    left.legend(loc="lower left")
    loads = np.linspace(ordered[-1], max(ordered[0], installed_mw), _POINTS)
    risks = table.loss_probability(loads)
    at_peak = float(table.loss_probability(load.peak_mw))
    right.plot(loads, np.maximum(risks, 1e-300), drawstyle="steps-pre")
    right.axvline(load.peak_mw, color=plots.INK, linestyle=":", linewidth=0.9, label="peak load")
    lowest = max(min(at_peak or 1, 1e-2), 1e-280) * 1e-6
    right.set_ylim(max(lowest, risks[0] / 10), 2)
    right.set(
        yscale="log",
        xlabel="Load, MW",
        ylabel="Probability of a shortfall",
        title="Risk at each load",
    )
    right.yaxis.set_major_formatter("{x:.0e}")  # typeset powers take longer than all the rest
    right.minorticks_off()
    right.legend(loc="upper left")
    return figure


def risk_at_each_load(risk: Risk) -> Figure:
    """Against the load less the profiles, with the units that are in service at its peak."""
    load = risk.system.net_load
    table = risk.assessment.exact.table_at(int(load.mw.argmax()))
    return risk_over_the_series(table, load, risk.system.fleet.installed_mw)


def of_result(risk: Risk) -> Figure:
    return hour_by_month(risk.hour_by_month)
