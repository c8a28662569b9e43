"""The backtest's table, and its score in a sentence."""

import pandas as pd

from helpers.corrosion.model.scores import METHODS


def backtest_verdict(scored: pd.DataFrame) -> str:
    if scored.empty:
        return (
            "With no earlier run to predict from, the forecast could not be backtested, and its "
            "pace rests on the line's age alone."
        )
    misses = scored[list(METHODS)].round().sub(scored["found"], axis=0).abs()
    wins = misses.gt(misses["likelihood"], axis=0).sum()
    beaten = f"“nothing changes” in {wins['nothing_changes']} of {len(scored)} counts"
    if tried := misses["exponential"].count():
        beaten += f" and the exponential method in {wins['exponential']} of {tried}"
    spans = scored["high"] / scored["low"].clip(lower=1)
    width = f", spanning a factor of {spans.min() // 1:.0f} or more" if spans.min() >= 2 else ""
    return (
        f"In a backtest on the last run, our likelihood fit beat {beaten}, and its "
        f"90% interval held {scored['covered'].sum()} of {len(scored)}{width}."
    )
