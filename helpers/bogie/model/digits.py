"""Numbers in a sentence, with enough digits that rounding never changes what they say."""

import math
from decimal import Decimal


def exact(value: float) -> str:
    """As it was typed, with commas between thousands."""
    return f"{value:,.15g}"


def rounded(value: float, *marks: float, digits: int = 4) -> str:
    """So many significant digits, or as many more as keep it on its own side of 1 and each mark."""
    if not math.isfinite(value):
        return "∞" if value > 0 else ""

    def sides(number: float) -> list[tuple[bool, bool]]:
        return [(number < mark, number > mark) for mark in (1, *marks)]

    while sides(float(text := f"{value:.{digits}g}")) != sides(value):
        digits += 1
    return f"{Decimal(text):f}"


def percent(share: float, decimals: int = 0) -> str:
    """Only nothing is 0%, and only everything is 100%."""
    if math.isnan(share):
        return ""
    share = round(share, 14)  # sums of areas miss by a last bit
    while 0 < share < 1 and round(100 * share, decimals) in (0, 100):
        decimals += 1
    return f"{share:.{decimals}%}"
