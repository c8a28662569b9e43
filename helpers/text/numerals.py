"""Numbers as people write them: 1234.5, 1 234,5, 1,234.5, 1e-5."""

import math
import re
from dataclasses import dataclass

_TIDY = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007'’", " ") | {"−": "-", "–": "-"})


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?: \d{{3}})+|(?:[{group}]\d{{3}})+))"
    return re.compile(
        rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_POINT, _COMMA = _grammar(".", ","), _grammar(",", ".")


@dataclass(frozen=True, slots=True)
class Numeral:
    """What a text means if the decimal mark is a point, and if it is a comma. None: nothing."""

    with_point: float | None
    with_comma: float | None
    percent: bool


def read_numeral(text: str) -> Numeral:
    """Both readings of a text. They differ only for the likes of 1,234 and 1.234."""
    text = text.translate(_TIDY).strip()
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    bare = text.replace(" ", "")
    point = _finite(bare.replace(",", "")) if _POINT.fullmatch(text) else None
    comma = _finite(bare.replace(".", "").replace(",", ".")) if _COMMA.fullmatch(text) else None
    return Numeral(point, comma, percent)


def from_percent(value: float) -> float:
    """value / 100 as if typed so: 0.7 % is the float 0.007, which 0.7 / 100 is not."""
    return float(f"{value / 100:.15g}")


def _finite(text: str) -> float | None:
    value = float(text)
    return value if math.isfinite(value) else None
