"""Computed values in an English sentence."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal


def listed(items: Iterable[object]) -> str:
    """One item or more, as in "1, 2 and 3"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def some(items: Sequence[object], most: int) -> str:
    """The first few items, and how many more there are."""
    first = ", ".join(map(str, items[:most]))
    return first if len(items) <= most else f"{first} and {len(items) - most:,} more"


def plain(value: float) -> str:
    """Four significant digits, with no exponent."""
    return f"{Decimal(f'{value:.4g}'):f}"


def literal(user_text: object) -> str:
    """Text escaped so that Markdown shows it as typed."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(user_text).split()))
