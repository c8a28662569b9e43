"""The adequacy report's figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from helpers import plots
from helpers.adequacy.api import Risk
from helpers.adequacy.model.fleet import Load
from helpers.adequacy.model.outage_table import OutageTable
from helpers.adequacy.model.plant import Plant

_POINTS = 400


def coverage_against_load(variants: Mapping[int, Plant], load_mw: float, norm: float) -> Figure:
    """A panel for each outage rate. The chance of a shortfall is drawn, as coverage is near 1."""
    rates = list(dict.fromkeys(plant.outage_rate for plant in variants.values()))
    figure, panels = plots.new_figure(2, 2, height=4.6, sharex=True, sharey=True)
    for axes, rate in zip(panels.flat, rates, strict=True):
        plants = {n: plant for n, plant in variants.items() if plant.outage_rate == rate}
        for plant in plants.values():
            loads = [plant.capacity_mw(out) for out in range(plant.units, -1, -1)] + [600]
            risks = [plant.shortfall_probability(max(load, 1)) for load in loads]
            axes.step(loads, risks, where="pre", label=f"{plant.units} × {plant.unit_mw:g} MW")
        axes.axhline(
            1 - norm, color=plots.INK, linestyle=":", linewidth=0.9, label=f"norm {norm:g}"
        )
        axes.axvline(
            load_mw, color=plots.GREY, linewidth=3, alpha=0.4, label=f"load {load_mw:g} MW"
        )
        title = f"Variants {' and '.join(map(str, plants))}, p = {rate:g}"
        axes.set(title=title, yscale="log", ylim=(1e-7, 2), xlim=(100, 600))
        axes.set_yticks([1e-6, 1e-4, 1e-2, 1])
        axes.minorticks_off()
    for axes in panels[1]:
        axes.set_xlabel("Load, MW")
    for axes in panels[:, 0]:
        axes.set_ylabel("1 − coverage (probability)")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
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
    right.minorticks_off()
    right.legend(loc="upper left")
    return figure


def of_result(risk: Risk) -> Figure:
    system = risk.system
    return risk_over_the_series(risk.tables.estimate, system.load, system.fleet.installed_mw)
