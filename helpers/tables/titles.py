"""A column's unit where it stands above the header: in the cell over it, or in a title."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from helpers.tables.grid import Row, filled, is_numeral, is_words, text_of
from helpers.tables.schema import Column
from helpers.tables.units import (
    FOREIGN,
    converts,
    is_multiple,
    normal,
    quantity,
    stands_in_for,
    unit_named,
)


@dataclass(frozen=True)
class Mention:
    """A text that names units for a column: those that convert, and those that do not."""

    text: str
    is_title: bool
    units: list[str]
    foreign: list[str]


def unit_above(above: Sequence[Row], position: int, column: Column) -> Mention | None:
    """The nearest text above a column that names a unit for it."""
    for text, is_title in _texts_above(above, position):
        mention = _units_in(text, is_title, column)
        if mention.units or mention.foreign:
            return mention
    return None


def _texts_above(above: Sequence[Row], position: int) -> Iterator[tuple[str, bool]]:
    for number, row in reversed(list(enumerate(above))):
        is_set_off = not all(map(filled, above[number:]))
        texts = list(dict.fromkeys(filled(row)))
        own = text_of(row[position]) if position < len(row) else ""
        if len(texts) == 2 and re.match(r"(?i)units?\b|ед|einheit", texts[0]):
            yield ": ".join(texts), True
        elif len(texts) == 2 and is_set_off and is_words(row[0]) and not unit_named(normal(row[0])):
            yield ", ".join(texts), True  # a title that its comma split in two
        elif len(texts) == 1 and not (own and position and unit_named(normal(own))):
            yield texts[0], True
        elif own and (not is_numeral(own) or unit_named(normal(own))):
            yield own, False


def _units_in(text: str, is_title: bool, column: Column) -> Mention:
    """Of several units, those win that stand next to the column's name."""
    parts = re.split(r"(?i)[()\[\],;:]|(?<!тыс)(?<!млн)\. | [-–—] ", text)
    clauses = [words for part in parts if (words := normal(part))]
    names = [normal(name) for name in (column.name.split("_")[0], *column.synonyms)]
    named: list[str] = []
    unnamed: list[str] = []
    foreign: list[str] = []
    for number, clause in enumerate(clauses):
        for phrase, is_whole in _phrases(clause.split()):
            multiplied = (
                column.unit if is_whole and not phrase.isdecimal() and len(phrase) > 2 else ""
            )
            unit = unit_named(phrase, multiplied) or ""
            # "Year" or "m" is a unit only in a clause of its own. "kW" is one wherever it stands.
            is_distinct = "km" in unit or quantity(unit) not in ("time", "share", "length")
            if converts(unit, column.unit) and (is_whole or (is_distinct and len(phrase) > 1)):
                about = (
                    " ".join(clauses[max(number - 1, 0) : number + 1])
                    if phrase == clause
                    else clause
                )
                is_named = any(len(name) > 3 and name in about for name in names)
                (named if is_named else unnamed).append(unit)
                break
            is_energy = quantity(unit) == "energy" and not re.search(f"(per|за) {phrase}", clause)
            if (is_whole or is_energy) and stands_in_for(phrase, column.unit):
                foreign.append(phrase)
                break
        else:
            foreign += _unexplained_multiples(clause)
    return Mention(text, is_title, list(dict.fromkeys(named or unnamed)), foreign)


def _unexplained_multiples(clause: str) -> list[str]:
    """The likes of "in thousand barrels": whatever the unit is, its factor must not be lost."""
    words = clause.split()
    starts = [
        i
        for i, word in enumerate(words)
        if is_multiple(word) and not (i and words[i - 1].isdecimal())
    ]
    phrases = [" ".join(words[start:]) for start in starts]
    return [
        phrase
        for phrase in phrases
        if not any(unit_named(part) or part in FOREIGN for part, _ in _phrases(phrase.split()))
    ]


def _phrases(words: list[str]) -> Iterator[tuple[str, bool]]:
    """Runs of words, the longest first, and whether each is the whole clause or follows "in"."""
    for length in range(6, 0, -1):
        for start in range(len(words) - length + 1):
            before = words[start - 1] if start else "in"
            is_cut = words[start + length :][:1] in (["ч"], ["h"])  # the "kW" of "kW h"
            if not (before.isdecimal() or is_cut):  # "the 390 MW plant" gives an amount, not a unit
                is_whole = before in ("in", "в") and start + length == len(words)
                yield " ".join(words[start : start + length]), is_whole
