"""Which of a sheet's columns are the schema's, and the unit that each is in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from helpers.errors import Doubt, InputError, quoted
from helpers.tables.grid import Cells, filled, is_numeral, letter, survey, text_of
from helpers.tables.headers import Match, near_matches, preferred, squeezed
from helpers.tables.schema import Column, Schema
from helpers.tables.sheets import Sheet
from helpers.tables.table import located
from helpers.tables.units import (
    FOREIGN,
    converts,
    is_unit_like,
    normal,
    quantity,
    scale,
    unit_named,
)
from helpers.text.numerals import read_numeral

_MISTAKEN_FOR = {"power": ("energy",), "fuel": ("energy",), "energy": ("power",)}


def own_columns(sheet: Sheet, schema: Schema, mapped: Mapping[str, str]) -> list[int]:
    """The table's columns. Past an empty one, a block of another height is another table."""
    columns = Cells.of(sheet.rows).widened(len(sheet.header)).columns[: len(sheet.header)]
    headers = [text_of(cell) for cell in sheet.header]
    if all(headers):
        return list(range(len(headers)))
    full = [survey(column)[0] for column in columns]
    blocks: list[list[int]] = [[]]
    for position, header in enumerate(headers):
        if header or 2 * full[position].sum() > len(full[position]):
            blocks[-1].append(position)
        elif not full[position].any():
            blocks.append([])
    found = near_matches(sheet.header, schema.columns, mapped)
    needed = [c.name for c in schema.columns if c.required or c.name in mapped]

    def worth(block: list[int]) -> tuple[int, int, int]:
        names = [name for name, fits in found.items() if any(m.position in block for m in fits)]
        return sum(name in needed for name in names), len(names), len(block)

    def height(block: list[int]) -> int:
        return int(np.flatnonzero(np.append(True, np.any([full[p] for p in block], axis=0)))[-1])

    blocks = [block for block in blocks if block]
    home = max(blocks, key=worth, default=[])
    return [p for b in blocks if worth(b)[0] or height(b) == height(home) for p in b]


def spare_headers(sheet: Sheet, positions: Sequence[int]) -> dict[str, int]:
    """A name of its own for each column, even where the file repeats one or gives none."""
    names: dict[str, int] = {}
    for position in positions:
        header = text_of(sheet.header[position])
        if not header or header in names:
            header = (
                f"{header} (column {letter(position)})" if header else f"column {letter(position)}"
            )
        names[header] = position
    return names


def find_columns(
    sheet: Sheet,
    schema: Schema,
    mapped: Mapping[str, str],
    options: Mapping[str, str],
    own: Sequence[int],
) -> dict[str, Match]:
    headers = filled(sheet.header)
    if not headers:
        raise InputError(located(sheet.name, "the file is empty"))
    if all(map(is_numeral, headers)) and not mapped and not (schema.open and len(headers) > 3):
        first = schema.columns[0].name if len(headers) > 1 else _main(schema)
        cause = f'there is no header above the numbers. Add a first row of names, such as "{first}"'
        raise InputError(located(sheet.name, cause, sheet.header_number))
    header = [cell if position in own else "" for position, cell in enumerate(sheet.header)]
    found = near_matches(header, schema.columns, mapped)
    understood = {m.position for fits in found.values() for m in fits if not m.remark}
    matches: dict[str, Match] = {}
    for column in schema.columns:
        taken = {match.position for match in matches.values()}
        near = [m for m in found.get(column.name, []) if m.position not in taken]
        fits = preferred([m for m in near if not m.remark], column)
        needed = column.required or column.name in mapped
        if not fits:
            near = [m for m in near if m.position not in understood]
            stops = needed or f"{column.name}.unit" in options
            fits = [
                m
                for m in near
                if stops or _is_own_name(m, column) or (not schema.open and _measures(m, column))
            ]
        if len(fits) > 1:
            raise _rivals(sheet, column, fits)
        if fits:
            matches[column.name] = fits[0]
        elif needed or not (found or schema.open):
            raise _absent(sheet, column, mapped, [text_of(sheet.header[p]) for p in own])
    columns = {column.name: column for column in schema.columns}
    return {
        name: with_unit(sheet, columns[name], match, options) for name, match in matches.items()
    }


def with_unit(sheet: Sheet, column: Column, match: Match, options: Mapping[str, str]) -> Match:
    """The unit from an option, the header, the cell above it or the title, in that order."""
    option = f"{column.name.partition('+')[0]}.unit"
    if option in options:
        return replace(
            match, unit=_told_unit(options[option], column, sheet.name), stated=True, remark=""
        )
    if match.remark:
        if is_unit_like(match.remark) or not _is_own_name(match, column):
            raise unknown_unit(
                located(sheet.name, quoted(match.header), sheet.header_number)[:-1],
                match.remark,
                column,
            )
        sheet.warnings.append(
            f"{sheet.name}: in {quoted(match.header)}, {quoted(match.remark)} is no unit that we "
            "know, so the numbers were read as they "
            f"stand{f', in {column.unit}' if column.unit else ''}."
        )
    if match.stated or not column.unit:
        return match
    for text, is_title in _context(sheet, match.position):
        units, foreign = _units_in(text, column, is_title)
        if foreign and not units:
            raise unknown_unit(
                f"{sheet.name}: {quoted(text)}, above the header,", foreign[0], column
            )
        if len(units) > 1:
            cause = f"{quoted(text)} names several units, and {quoted(match.header)} names none"
            raise Doubt(
                located(sheet.name, cause), {f"if it is in {u}": f"{option}={u}" for u in units}
            )
        if units:
            if is_title and units[0] != column.unit:
                sheet.warnings.append(
                    f"{sheet.name}: {quoted(match.header)} was read in {units[0]}, as the title "
                    f'says. If that is wrong, add "::{option}={column.unit}" or the like.'
                )
            return replace(match, unit=units[0], stated=True)
    return match


def unknown_unit(place: str, words: str, column: Column) -> InputError:
    """No choice is offered for a real unit, since taking it for ours would be wrong."""
    option, own = f"{column.name.partition('+')[0]}.unit", column.unit or "units"
    if is_unit_like(words):
        return InputError(
            f"{place} is in {quoted(words)}, which we cannot convert to {own}. Convert the "
            "column, or "
            f'add "::{option}=N {own}" after the file name, with N the {own} in one '
            f"{quoted(words)}."
        )
    return Doubt(
        f"{place} says {quoted(words)}, which is no unit that we know.",
        {f"if this is {column.name}, in {own}": f"{option}={own}"},
    )


def _told_unit(text: str, column: Column, name: str) -> str:
    number, _, rest = text.partition(" ")
    numeral = read_numeral(number)
    factor = numeral.with_comma if numeral.with_point is None else numeral.with_point
    unit = unit_named(normal(rest if factor and rest else text), column.unit) or ""
    if not column.unit and normal(rest if factor else text) in ("units", ""):
        return f"{factor or 1!r} units"
    if not converts(unit, column.unit) or (factor is not None and factor <= 0):
        raise InputError(
            located(
                name,
                f"{quoted(text)} is no unit of {column.name}, which is in {column.unit or 'units'}",
            )
        )
    return (
        f"{factor * scale(unit, column.unit.split()[-1])!r} {column.unit.split()[-1]}"
        if factor and rest
        else unit
    )


def _context(sheet: Sheet, position: int) -> list[tuple[str, bool]]:
    """The texts above a column, nearest first, and whether each is a title of the whole table."""
    found = []
    for row in reversed(sheet.above):
        texts = list(dict.fromkeys(filled(row)))
        own = text_of(row[position]) if position < len(row) else ""
        aligned = len(texts) > 1 or (own and position > 0)
        if aligned and own and not is_numeral(own):
            found.append((own, False))
        elif len(texts) == 1 or (
            texts and re.match(r"(?i)units?\b|ед", texts[0]) and len(texts) == 2
        ):
            found.append((": ".join(texts), True))
        elif aligned and own and unit_named(normal(own)):
            found.append((own, False))
    return found


def _units_in(text: str, column: Column, is_title: bool) -> tuple[list[str], list[str]]:
    """The units of this column's quantity that a text names, and those that stand in for it."""
    clauses = [
        words for part in re.split(r"[()\[\],;:]|\. | [-–—] ", text) if (words := normal(part))
    ]
    names = [
        name
        for each in (column.name.split("_")[0], *column.synonyms)
        if len(name := normal(each)) > 3
    ]
    ours: dict[str, bool] = {}
    foreign = []
    for number, clause in enumerate(clauses):
        words = clause.split()
        starts = [0, *(i + 1 for i, word in enumerate(words) if word in ("in", "в"))]
        # A word like "kW" is a unit wherever it stands, unless it follows an amount.
        for start in range(len(words)):
            after_amount = start and words[start - 1].isdecimal() and words[start - 1] != "1000"
            for end in range(min(start + 4, len(words)), start, -1):
                phrase = " ".join(words[start:end])
                whole = (
                    start in starts
                    and end == len(words)
                    and (number or start or not is_title or len(clauses) == 1)
                )
                unit = (
                    unit_named(
                        phrase,
                        column.unit if whole and len(phrase) > 2 and not phrase.isdecimal() else "",
                    )
                    or ""
                )
                distinct = (
                    len(phrase) > 1 and quantity(unit) not in ("time", "share", "length")
                ) or "km" in unit
                is_foreign = FOREIGN.get(phrase) == quantity(column.unit) or quantity(
                    unit
                ) in _MISTAKEN_FOR.get(quantity(column.unit), ())
                if (
                    after_amount
                    or not (unit or is_foreign)
                    or not (whole or (distinct and not is_foreign))
                ):
                    continue
                if is_foreign:
                    foreign.append(phrase)
                elif converts(unit, column.unit):
                    about = clause if start else " ".join(clauses[max(number - 1, 0) : number + 1])
                    ours[unit] = ours.get(unit, False) or any(name in about for name in names)
                words[start:end] = [""] * (end - start)
                break
    return [unit for unit, named in ours.items() if named] or list(ours), foreign


def _is_own_name(match: Match, column: Column) -> bool:
    """Whether the header is our own name for the column, and then a remark."""
    return squeezed(re.split(r"[(\[,]", match.header)[0]) == squeezed(column.name)


def _measures(match: Match, column: Column) -> bool:
    """Whether a remark is a unit that people do give this quantity in."""
    other = quantity(unit_named(match.remark) or "")
    return is_unit_like(match.remark) and (
        not other or other in _MISTAKEN_FOR.get(quantity(column.unit), ())
    )


def _main(schema: Schema) -> str:
    return next((c.name for c in schema.columns if c.kind == "number"), schema.columns[0].name)


def _rivals(sheet: Sheet, column: Column, fits: list[Match]) -> InputError:
    cause = f"{quoted(fits[0].header)} and {quoted(fits[1].header)} could both be {column.name}"
    if fits[0].header == fits[1].header:
        places = f"columns {letter(fits[0].position)} and {letter(fits[1].position)}"
        return InputError(
            located(
                sheet.name,
                f"{cause}, in {places}. If these are two tables, give one, or put one under the "
                "other",
                sheet.header_number,
            )
        )
    choices = {f"to read {m.header}": f"{column.name}={m.header}" for m in fits[:6]}
    return Doubt(located(sheet.name, cause, sheet.header_number), choices)


def _absent(
    sheet: Sheet, column: Column, mapped: Mapping[str, str], headers: list[str]
) -> InputError:
    name = column.name.partition("+")[0]
    wanted = quoted(mapped[column.name]) if column.name in mapped else name
    listed = ", ".join(map(quoted, filled(headers)[:12]))
    cause = (
        f'there is no column {wanted} among {listed}. Rename yours, or add "::{name}=Your header" '
        "after the file name"
    )
    return InputError(located(sheet.name, cause, sheet.header_number))
