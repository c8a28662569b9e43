"""The `::` options after a table's path, checked against what the table may hold."""

import re
from collections.abc import Mapping

from helpers.errors import InputError, quoted
from helpers.tables.schema import Schema
from helpers.tables.table import located

_OPTIONS = {
    "sheet": (),
    "file": (),
    "encoding": (),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy"),
    "totals": ("none",),
    "hidden": ("skip", "keep"),
    "sections": ("all",),
    "rows": (),
    "skip": (),
    "where": (),
    "fill": (),
}


def split_options(
    given: Mapping[str, str], schema: Schema, name: str
) -> tuple[dict[str, str], dict[str, str]]:
    """The options for reading, and those that give a column's header."""
    known = {**_OPTIONS, **schema.options}
    columns = [column.name for column in schema.columns]
    for key, value in given.items():
        if key not in known and key.removesuffix(".unit") not in [*columns, *schema.options]:
            listed = ", ".join([*known, *columns])
            raise InputError(
                located(name, f"{quoted(key)} is not an option. Choose from: {listed}")
            )
        if known.get(key) and value not in known[key]:
            raise InputError(located(name, f"{key} can be {' or '.join(known[key])}"))
    mapped = {key: value for key, value in given.items() if key in columns and key not in known}
    return {key: value for key, value in given.items() if key not in mapped}, mapped


def row_ranges(text: str, name: str) -> list[range]:
    """The rows in "5", "2-9" or "5,8,12-20", as the file numbers them."""
    ranges = []
    for part in re.split(r",|::\w+=", text):
        bounds = re.fullmatch(r"\s*(\d{1,9})\s*(?:([-–])\s*(\d{0,9}))?\s*", part, re.ASCII)
        if bounds is None:
            cause = f"{quoted(text)} names no rows. Write them as 5, as 2-9 or as 5,8,12-20"
            raise InputError(located(name, cause))
        last = int(bounds[3] or 10**9) if bounds[2] else int(bounds[1])
        ranges.append(range(int(bounds[1]), last + 1))
    return ranges


def conditions(text: str, name: str) -> list[tuple[str, list[str], bool]]:
    """Each `where`: its header, its values, and whether to keep the rows that have them."""
    found = []
    for condition in text.split("::where="):
        header, equals, values = condition.partition("=")
        if not equals:
            cause = f'{quoted(condition)} should read Column=Value, as in "::where=Zone=North"'
            raise InputError(located(name, cause))
        found.append(
            (header.removesuffix("!").strip(), values.split("|"), not header.endswith("!"))
        )
    return found
