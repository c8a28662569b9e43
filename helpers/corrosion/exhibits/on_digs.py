"""The dig list and its evidence, as the report's tables and sentences."""

import numpy as np
import pandas as pd

from helpers.corrosion.api import Lines
from helpers.corrosion.model.depth_scores import IDLE, OURS, latest_errors
from helpers.corrosion.model.histogram import year_text
from helpers.text.words import counted

ON_PAGE_ONE = 6
_FOOT_M = 0.3048


def headline(digs: pd.DataFrame) -> dict[str, float]:
    return {"joints_due_now": digs["due_now"].sum(), "joints_due": digs["due_year"].count()}


def dig_answer(lines: Lines) -> str:
    digs, case = lines.digs, lines.cases[0]
    sentences = [_now(lines, digs), _later(lines, digs, case.horizon), _how_sure(lines)]
    screen = "This is a screening, and does not replace an assessment to your own code."
    return " ".join([*sentences, screen])


def _now(lines: Lines, digs: pd.DataFrame) -> str:
    now, live = digs[digs["due_now"]], lines.survey.live
    run = f"the inspection of {live.year // 1:.0f}" if _is_dated(lines) else "the last inspection"
    if now.empty:
        unchecked = np.isnan(lines.survey.strength.burst_mpa(live.depth_pct) / live.pressure_mpa)
        if not unchecked.any():
            return f"No joint of pipe was due for repair at {run}."
        basis = "Going by depth alone" if unchecked.all() else "As far as we could check"
        return f"{basis}, no joint of pipe was due for repair at {run}."
    worst = now.iloc[0]
    fault = f"was {worst['worst_depth_pct']:.0f}% through the wall"
    if worst["worst_burst_ratio"] <= lines.cases[0].limits.pressure_ratio:
        fault = f"would have burst at {worst['worst_burst_ratio']:.2f} times the operating pressure"
    place = f"{worst['worst_at_m']:,.0f} m"
    if live.in_feet:
        place = f"{worst['worst_at_m'] / _FOOT_M:,.0f} ft ({place})"
    return f"Dig {counted(len(now), 'joint')} of pipe now: at {run}, a defect at {place} {fault}."


def _later(lines: Lines, digs: pd.DataFrame, horizon: int) -> str:
    rest = digs[~digs["due_now"]]
    later, possible = rest["due_year"].count(), rest["earliest_year"].count()
    when = f"within {counted(horizon, 'year')} of it"
    if _is_dated(lines):
        when = f"by {(lines.survey.live.year + horizon) // 1:.0f}"
    noun = "joint" if len(rest) == len(digs) else "more joint"
    expected = f"Expect {counted(later, noun) if later else f'no {noun}s'} to fall due {when}"
    if possible == later:
        return f"{expected}."
    return f"{expected}, or up to {possible:,} if the tool read shallow or growth is fast."


def _is_dated(lines: Lines) -> bool:
    """Whether the runs are calendar years, and not years of a record."""
    return lines.survey.live.year > 1900


def _how_sure(lines: Lines) -> str:
    scores = lines.depth_backtest()
    if scores.empty:
        return "Growth could not be tested against an earlier inspection, so the years are rough."
    errors = latest_errors(scores)
    latest = scores["run"].max() == lines.survey.live.year
    run = "the latest inspection" if latest else f"run {year_text(scores['run'].max())}"
    by_run = scores.pivot(index="run", columns="method", values="mean_error_pct").round(1)
    lost_before = (by_run[IDLE] < by_run[OURS]).iloc[:-1].any()
    return (
        f"When we hid {run} and predicted its depths, we were off by {errors[OURS]:.1f}% of the "
        f"wall on average, against {errors[IDLE]:.1f}% for assuming no change"
        f"{' (which beat us on an earlier one)' if lost_before else ''}."
    )


def _unit(lines: Lines) -> tuple[str, float]:
    """The page gives distances in the vendor's unit. The tables' files are in metres."""
    return ("ft", _FOOT_M) if lines.survey.live.in_feet else ("m", 1)


def first_digs(lines: Lines, rows: int = ON_PAGE_ONE) -> pd.DataFrame:
    digs, (unit, size) = lines.digs.head(rows), _unit(lines)
    prefix = "" if _is_dated(lines) else "year "
    due = [
        "now" if now else "later" if pd.isna(year) else f"{prefix}{year}"
        for now, year in zip(digs["due_now"], digs["due_year"], strict=True)
    ]
    why = [
        reason.removeprefix("due now: ") if is_due else f"one to watch, with {counted(n, 'defect')}"
        for reason, is_due, n in zip(
            digs["reason"], digs["due_year"].notna(), digs["features"], strict=True
        )
    ]
    return pd.DataFrame(
        {
            "rank": digs["rank"],
            f"from, {unit}": (digs["from_m"] / size).map("{:,.1f}".format),
            f"to, {unit}": (digs["to_m"] / size).map("{:,.1f}".format),
            "due": due,
            "depth": digs["worst_depth_pct"].map("{:.0f}%".format),
            "why": why,
        }
    )


def weakest(lines: Lines, rows: int = 8) -> pd.DataFrame:
    """By failure pressure, and then by depth."""
    features, (unit, size) = lines.features, _unit(lines)
    ordered = features.sort_values(["burst_mpa", "depth_pct"], ascending=[True, False]).head(rows)
    shown = pd.DataFrame(
        {
            f"distance, {unit}": (ordered["distance_m"] / size).map("{:,.1f}".format),
            "length, mm": _or_blank(ordered["length_mm"], ",.0f"),
            "earlier, %": _or_blank(ordered["earlier_depth_pct"], ".0f"),
            "depth, %": _or_blank(ordered["depth_pct"], ".0f"),
            "forecast, %": _or_blank(ordered["forecast_pct"], ".0f"),
            "90% interval": [
                f"{low:.0f}–{high:.0f}"
                for low, high in zip(ordered["forecast_low"], ordered["forecast_high"], strict=True)
            ],
            "fails at, MPa": _or_blank(ordered["burst_mpa"], ".2f"),
        }
    )
    return shown.loc[:, (shown != "").any()] if len(shown) else shown


def runs_in_brief(runs: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "run": runs["run"].map(year_text),
            "features": _or_blank(runs["features"], ",.0f"),
            "welds": _or_blank(runs["welds"], ",.0f"),
            "aligned": _or_blank(runs["welds_aligned"], ".1%"),
            "matched": _or_blank(runs["matched"], ",.0f"),
            "share": _or_blank(runs["share_matched"], ".0%"),
            "by chance": _or_blank(runs["by_chance"], ",.0f"),
            "offset, %": _or_blank(runs["offset_pct"], "+.1f"),
            "noise, %": _or_blank(runs["noise_pct"], ".1f"),
        }
    )


def chosen_count(counts: pd.DataFrame) -> str:
    best = counts[counts["chosen"]].iloc[-1]
    forecast = (
        f"{best['expected']:,.0f} defects at least {best['min_depth_pct']:g}% deep in year "
        f"{year_text(best['year'])}"
    )
    if pd.isna(best["backtest_found"]):
        return f"No backtest can choose among the methods. The likelihood fit gives {forecast}."
    return f"On counts, the backtest supports **{best['method']}**. That method gives {forecast}."


def counts_in_brief(counts: pd.DataFrame) -> pd.DataFrame:
    rows = counts.sort_values("min_depth_pct", kind="stable")
    shown = pd.DataFrame(
        {
            "depth": rows["min_depth_pct"].map("≥ {:g}%".format),
            "method": rows["method"] + rows["chosen"].map({True: " (chosen)", False: ""}),
            "found": rows["backtest_found"],
            "in the backtest": rows["backtest_predicted"],
            "forecast": rows["expected"],
        }
    )
    return shown.dropna(axis="columns", how="all")


def _or_blank(values: "pd.Series[float]", spec: str) -> list[str]:
    return ["" if pd.isna(value) else format(value, spec) for value in values]
