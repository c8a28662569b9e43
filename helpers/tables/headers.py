"""Which cell of a header row means which column, and in what unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest

from helpers.tables.schema import Column

# Unit: its quantity, its size, and its spellings.
UNITS = {
    "MW": ("power", 1.0, "mw, мвт, megawatts"),
    "kW": ("power", 1e-3, "kw, квт"),
    "GW": ("power", 1e3, "gw, гвт"),
    "km": ("length", 1e6, "km, км, kilometres, kilometers"),
    "thousand km": ("length", 1e9, "thousand km, 1000 km, тыс км"),
    "miles": ("length", 1_609_344.0, "mi, miles"),
    "m": ("length", 1e3, "m, м"),
    "cm": ("length", 10.0, "cm, см"),
    "mm": ("length", 1.0, "mm, мм"),
    "inches": ("length", 25.4, "in, inch, inches"),
    "hours": ("time", 1.0, "h, hours, ч, час"),
    "days": ("time", 24.0, "d, day, days, дн, дни, дней, сут, сутки, суток"),
    "months": ("time", 730.5, "months, мес"),
    "years": ("time", 8766.0, "y, yr, year, years, г, год, годы, лет"),
    "share": ("share", 100.0, "share, fraction, pu, p u, доля, доли, о е"),
    "%": ("share", 1.0, "pct, percent, pct wt, wt pct, pct of wall, проц"),
    "tce": ("fuel", 1.0, "tce, tce year, тут, т у т, т у т год"),
    "thousand tce": ("fuel", 1e3, "ktce, thousand tce, тыс тут, тыс т у т"),
    "kPa": ("pressure", 1.0, "kpa, кпа"),
    "MPa": ("pressure", 1e3, "mpa, мпа"),
    "psi": ("pressure", 6.894757293168, "psi, psig"),
    "ksi": ("pressure", 6894.757293168, "ksi"),
    "bar": ("pressure", 100.0, "bar, barg, бар"),
    "ft": ("length", 304.8, "ft, feet"),
    "MWh": ("energy", 1.0, "mwh"),
    "kWh": ("energy", 1e-3, "kwh"),
    "GWh": ("energy", 1e3, "gwh"),
    "USD": ("money", 1.0, "usd"),
    "thousand USD": ("money", 1e3, "kusd, thousand usd"),
    "Pa": ("pressure", 1e-3, "pa, па"),
}
_SPELLINGS = {word: unit for unit, (*_, words) in UNITS.items() for word in words.split(", ")}
_SUFFIX = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]*)[)\]]|,([^,]*))\s*", re.DOTALL)


@dataclass(frozen=True)
class Match:
    position: int
    header: str
    unit: str
    """The unit that the header gives, or else the column's own."""


def normal(text: object) -> str:
    """Lower-case words, one space apart."""
    folded = unicodedata.normalize("NFKC", str(text)).casefold().replace("ё", "е")
    return " ".join(re.findall(r"[^\W_]+", folded.replace("%", " pct ")))


def with_units(header: Sequence[object], row: Sequence[object]) -> list[str] | None:
    """The header joined with the row below it, if that row holds nothing but units."""
    words = [normal(cell) for cell in row]
    filled = sum(str(cell).strip() != "" for cell in row)
    if not filled or any(word and word not in _SPELLINGS for word in words):
        return None
    if not any(words) and len(header) < 2:  # under a lone column, a dash is a missing value
        return None
    joined = zip_longest(header, row, words, fillvalue="")
    return [
        f"{name} ({str(unit).strip(' ()[]')})" if word else str(name) for name, unit, word in joined
    ]


def scale(unit: str, to: str) -> float:
    return 1.0 if unit == to else UNITS[unit][1] / UNITS[to][1]


def match_row(
    row: Sequence[object], columns: Sequence[Column], mapped: Mapping[str, str]
) -> dict[str, list[Match]]:
    """For each column, the cells that fit it. `mapped` gives headers that the user named."""
    headers = {i: str(cell).strip()[:200] for i, cell in enumerate(row) if cell not in (None, "")}
    # A cell that the user mapped, or that is a column's very name, is no other column's synonym.
    owners = {
        _squeezed(column.name): column.name for column in columns if column.name not in mapped
    }
    owners |= {_squeezed(header): name for name, header in mapped.items()}
    found: dict[str, list[Match]] = {}
    for column in columns:
        for position, header in headers.items():
            if owners.get(_squeezed(header), column.name) != column.name:
                continue
            if column.name in mapped:
                unit = _unit_if_mapped(header, mapped[column.name], column)
            else:
                unit = _unit_if_fitting(header, column)
            if unit is not None:
                found.setdefault(column.name, []).append(Match(position, header, unit))
    return found


def preferred(matches: list[Match], column: Column) -> list[Match]:
    """Of several labels or times, the column's own name wins. Between numbers we do not choose."""
    if column.kind in ("text", "time"):
        return [m for m in matches if normal(m.header) == normal(column.name)] or matches
    return matches


def _unit_if_fitting(header: str, column: Column) -> str | None:
    names = _names(column.name, tuple(column.synonyms), column.unit)
    if _squeezed(header) in names:
        return column.unit
    for stem, suffix in _splits(header):
        unit = _SPELLINGS.get(suffix)
        if unit and stem in names and _converts(unit, column.unit):
            return unit
    parts = _SUFFIX.fullmatch(header)
    if parts is None or _squeezed(parts[1]) not in names:
        return None
    remark = normal(parts[2] or parts[3] or "")
    if re.search(r"\b(10+|тыс|thousands?|млн|millions?)\b", remark):
        return None
    # Words that we do not know may be a unit, unless the name before them already gives it.
    spelt_out = _squeezed(parts[1]) == _squeezed(column.name) and remark not in _SPELLINGS
    return column.unit if spelt_out or not column.unit else None


def _unit_if_mapped(header: str, wanted: str, column: Column) -> str | None:
    splits = _splits(header)
    if _squeezed(wanted) not in [_squeezed(header), *(s for s, u in splits if u in _SPELLINGS)]:
        return None
    units = [_SPELLINGS[suffix] for _, suffix in splits if suffix in _SPELLINGS]
    return next((unit for unit in units if _converts(unit, column.unit)), column.unit)


def _converts(unit: str, to: str) -> bool:
    return to in UNITS and UNITS[unit][0] == UNITS[to][0]


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to part a header into a name and what may be a unit."""
    words = normal(header).split()
    return [("".join(words[:i]), " ".join(words[i:])) for i in range(1, len(words))]


@cache
def _names(name: str, synonyms: tuple[str, ...], unit: str) -> set[str]:
    """The headers that fit: the name, with and without its unit, and the synonyms."""
    names = {_squeezed(text) for text in (name, *synonyms)}
    names |= {stem for stem, suffix in _splits(name) if unit and _SPELLINGS.get(suffix) == unit}
    return names


def _squeezed(text: str) -> str:
    return normal(text).replace(" ", "")
