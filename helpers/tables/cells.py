"""What people type around a number: its unit, a bound, or a dash for nothing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from helpers.tables.grid import is_missing
from helpers.tables.units import normal
from helpers.text.numerals import read_numeral

_DRESSED = re.compile(
    r"(?P<bound>[<>≤≥]=?)?\s*(?P<sign>[$€£₽])?\s*"
    r"(?P<number>[-+−]?[.,]?\d(?:[\d\s.,'’]*\d)?(?:[eE][-+]?\d+)?)"
    r"\s*(?P<unit>(?:[^\W\d_]|[%‰$€£₽\"″])[^\d]*[23]?)?"
)


@dataclass(frozen=True)
class Undressed:
    """A column's bare numerals, and by position what stood around them."""

    cells: Sequence[Any]
    units: dict[int, str] = field(default_factory=dict)
    """As normal words."""
    bounds: dict[int, str] = field(default_factory=dict)


def undress(cells: Sequence[Any], blank_ok: bool) -> Undressed:
    parts = {cell: _parts(cell, blank_ok) for cell in set(cells) if isinstance(cell, str)}
    parts = {cell: found for cell, found in parts.items() if found != (cell, "", "")}
    if not parts:
        return Undressed(cells)
    bare, units, bounds = list(cells), {}, {}
    for position, cell in enumerate(cells):
        if cell in parts:
            bare[position], unit, bound = parts[cell]
            if unit:
                units[position] = unit
            if bound:
                bounds[position] = bound
    return Undressed(bare, units, bounds)


def _parts(cell: str, blank_ok: bool) -> tuple[str, str, str]:
    if blank_ok and is_missing(cell):
        return "", "", ""
    found = _DRESSED.fullmatch(cell.strip())
    if found is None or not (found["bound"] or found["sign"] or found["unit"]):
        return cell, "", ""
    numeral = read_numeral(found["number"])
    if numeral.with_point is None and numeral.with_comma is None:
        return cell, "", ""
    unit, bound = (found["unit"] or "").strip(), found["bound"] or ""
    if unit == "%" and not found["sign"]:
        return (f"{found['number']}%" if bound else cell), "", bound
    return (
        found["number"],
        "in" if unit in ('"', "″") else normal(f"{found['sign'] or ''} {unit}"),
        bound,
    )
