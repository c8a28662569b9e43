"""From a file and a schema to a checked DataFrame, with an account of how it was read."""

import hashlib
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from helpers.errors import InputError, quoted
from helpers.tables.columns import RawColumn, check_range, convert
from helpers.tables.frames import frame_hash, frame_sheet
from helpers.tables.headers import Match, match_row, normal, preferred, with_units
from helpers.tables.rows import Body, collect
from helpers.tables.schema import Column, Schema
from helpers.tables.sheets import Sheet, open_sheet
from helpers.tables.table import Account, Spare, Table
from helpers.text.sources import Source
from helpers.text.words import some

_OPTIONS = {
    "sheet": (),
    "encoding": (),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy"),
    "totals": ("none",),
}


TableLike = pd.DataFrame | Source | Path | str
"""A DataFrame, or a path with any `::` options."""


def read_table(source: TableLike, schema: Schema, name: str = "the table") -> Table:
    """`name` is what messages call a DataFrame."""
    if isinstance(source, pd.DataFrame):
        sheet, labels = frame_sheet(source, name)
        table = _read_sheet(sheet, schema, {}, {}, labels)
        return replace(table, sha256=frame_hash(table.frame), file=name)
    if not isinstance(source, Source | Path | str):
        raise InputError(f"{name} must be a DataFrame or a path, not {type(source).__name__}.")
    source = source if isinstance(source, Source) else Source.parse(str(source))
    options, mapped = _split_options(source, schema)
    raw = source.read()
    sheet = open_sheet(
        raw, source.path.name, options, lambda row: len(match_row(row, schema.columns, mapped))
    )
    table = _read_sheet(sheet, schema, options, mapped)
    return replace(table, sha256=hashlib.sha256(raw).hexdigest(), file=source.path.name)


def read_sheets(source: TableLike, schema: Schema, name: str = "the table") -> list[Table]:
    """A table for each sheet of a workbook that holds one."""
    try:
        return [read_table(source, schema, name)]
    except InputError as error:
        if not hasattr(error, "sheets"):
            raise
        return [read_table(f"{source}::sheet={title}", schema) for title in error.sheets]


def _read_sheet(
    sheet: Sheet,
    schema: Schema,
    options: dict[str, str],
    mapped: dict[str, str],
    labels: list[int] | None = None,
) -> Table:
    sheet = _join_units_row(sheet)
    matches = _find_columns(sheet, schema, mapped)
    positions = [match.position for match in matches.values()]
    rest = {
        str(h).strip(): i
        for i, h in enumerate(sheet.header)
        if i not in positions and str(h).strip()
    }
    body = collect(sheet, positions + list(rest.values()), schema.max_rows, "totals" not in options)
    if labels is not None:
        body.numbers = [labels[number - 2] for number in body.numbers]
    if not body.numbers and not schema.empty_ok:
        raise _error(sheet.name, "there is a header, but no rows below it")

    def complain(name: str, position: int, cause: str) -> InputError:
        header = matches[name].header
        column = name if normal(header) == normal(name) else f"{name} ({quoted(header)})"
        return _error(sheet.name, cause, body.numbers[position], column)

    columns = {column.name: column for column in schema.columns}
    raws = [
        RawColumn(columns[name], cells, match.unit, partial(complain, name))
        for (name, match), cells in zip(matches.items(), body.cells, strict=False)
    ]
    values, marks = convert(raws, options, sheet.delimiter)
    if "totals" not in options:
        _refuse_unlabelled_total(sheet, body, raws, values)
    for each in raws:
        column = each.column
        if getattr(values[column.name], "dtype", None) == np.float64:
            check_range(each, values[column.name])
            if column.kind == "integer" and not column.blank_ok:
                values[column.name] = values[column.name].clip(-(2**62), 2**62).astype(np.int64)
    frame = pd.DataFrame(values, index=pd.Index(body.numbers, dtype=int, name="row"))
    commas = "comma" in marks or options.get("decimal") == "comma"
    how = _account(sheet, raws, matches, body, commas)

    def spare(header: str, cells: list[Any]) -> Spare:
        def values(column: Column) -> Any:
            unit = match_row([header], [column], {column.name: header})[column.name][0].unit
            raw = RawColumn(
                column,
                cells,
                unit,
                lambda i, cause: _error(sheet.name, cause, body.numbers[i], header),
            )
            found = convert([raw], options, sheet.delimiter)[0][column.name]
            if getattr(found, "dtype", None) == np.float64:
                check_range(raw, found)
            return found

        return Spare(lambda: cells, values)

    spares = {
        h: spare(h, cells) for h, cells in zip(rest, body.cells[len(positions) :], strict=True)
    }
    headers = {name: match.header for name, match in matches.items()}
    title = sheet.how.partition('sheet "')[2][:-1]
    return Table(
        sheet.name,
        frame,
        how,
        "",
        _unused(sheet, matches),
        "",
        title,
        headers,
        options,
        spares,
        Account(left_out=body.skipped),
    )


def _error(name: str, cause: str, row: int | None = None, column: str | None = None) -> InputError:
    place = ", ".join(filter(None, [name, None if row is None else f"row {row}", column]))
    return InputError(f"{place}: {cause.removesuffix('.')}.")


def _split_options(source: Source, schema: Schema) -> tuple[dict[str, str], dict[str, str]]:
    """The options for reading, and those that give a column's header."""
    names = [column.name for column in schema.columns]
    known_options = {**_OPTIONS, **schema.options}
    for key, value in source.options.items():
        if key not in known_options and key not in names:
            known = ", ".join([*known_options, *names])
            raise _error(source.path.name, f"{quoted(key)} is not an option. Choose from: {known}")
        if known_options.get(key) and value not in known_options[key]:
            raise _error(source.path.name, f"{key} can be {' or '.join(known_options[key])}")
    return (
        {key: value for key, value in source.options.items() if key in known_options},
        {key: value for key, value in source.options.items() if key not in known_options},
    )


def _join_units_row(sheet: Sheet) -> Sheet:
    below = list(islice(sheet.rows, 1))
    if below and (header := with_units(sheet.header, below[0])):
        how = f"{sheet.how}, with units in a row of their own"
        return replace(sheet, how=how, header=header, header_number=sheet.header_number + 1)
    return replace(sheet, rows=chain(below, sheet.rows))


def _find_columns(sheet: Sheet, schema: Schema, mapped: dict[str, str]) -> dict[str, Match]:
    headers = [str(cell).strip() for cell in sheet.header if str(cell).strip()]
    if not headers:
        raise _error(sheet.name, "the file is empty")
    found = match_row(sheet.header, schema.columns, mapped)
    matches: dict[str, Match] = {}
    for column in schema.columns:
        fits = preferred(found.get(column.name, []), column)
        fits = [m for m in fits if all(m.position != other.position for other in matches.values())]
        if len(fits) > 1:
            first, second = quoted(fits[0].header), quoted(fits[1].header)
            raise _error(
                sheet.name,
                f"{first} and {second} could both be {column.name}. Rename one, or choose by "
                f'adding "::{column.name}={fits[0].header}" after the file name',
                sheet.header_number,
            )
        if fits:
            matches[column.name] = fits[0]
        elif column.required or column.name in mapped or not (found or schema.open):
            wanted = quoted(mapped[column.name]) if column.name in mapped else column.name
            raise _error(
                sheet.name,
                f"there is no column {wanted} among {', '.join(map(quoted, headers[:12]))}. "
                f'Rename yours, or add "::{column.name}=Your header" after the file name',
                sheet.header_number,
            )
    return matches


def _refuse_unlabelled_total(
    sheet: Sheet, body: Body, raws: list[RawColumn], values: dict[str, Any]
) -> None:
    """A last row that is the sum of the others may be a total, and we cannot tell."""
    columns = [values[r.column.name] for r in raws if r.column.kind in ("number", "integer")]
    if len(body.numbers) < 2 or not columns:
        return
    sums = [c[-1] > 0 and np.isclose(c[-1], np.nansum(c[:-1]), rtol=1e-6, atol=0) for c in columns]
    labelled = body.numbers[-1] in body.suspects
    if (labelled and any(sums)) or (all(sums) and len(body.numbers) > 3):
        raise _error(
            sheet.name,
            'this row is the sum of those above it. If it is a total, label it "Total" or remove '
            'it. If it is data, add "::totals=none" after the file name',
            body.numbers[-1],
        )


def _account(
    sheet: Sheet, raws: list[RawColumn], matches: dict[str, Match], body: Body, commas: bool
) -> str:
    parts = [sheet.how + (", decimal commas" if commas else "")]
    titles = " under a title" if sheet.header_number > 1 else ""
    parts.append(
        f"Header in row {sheet.header_number}{titles}, then {len(body.numbers):,} rows of data"
    )
    for raw in raws:
        header, name = matches[raw.column.name].header, raw.column.name
        if raw.unit != raw.column.unit:
            parts.append(f"{quoted(header)} read as {name}, converted from {raw.unit}")
        elif header != name:
            parts.append(f"{quoted(header)} read as {name}")
    return ". ".join(parts) + "."


def _unused(sheet: Sheet, matches: dict[str, Match]) -> str:
    used = {match.position for match in matches.values()}
    return some(
        [quoted(c) for i, c in enumerate(sheet.header) if i not in used and str(c).strip()], 8
    )
