"""The tables of one calculation, each with the account of how it was read."""

from dataclasses import dataclass, field

from helpers import collection
from helpers.tables.reader import Table, TableLike, read_table
from helpers.tables.schema import Schema
from helpers.text.sources import Source
from helpers.text.words import listed


@dataclass(frozen=True)
class Ledger:
    """`tables` go by their parameter's name. `notes` are what the reader must not miss."""

    tables: dict[str, Table] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def read(self, parameter: str, given: TableLike | None, schema: Schema) -> Table | None:
        """The user's table for a parameter, or None if there is none."""
        if given is None or (isinstance(given, str) and not given):
            return None
        table = self.tables[parameter] = read_table(given, schema, parameter)
        absent = [c.name for c in schema.columns if c.name not in [*table.frame, *schema.unmissed]]
        if table.unused and absent:  # an optional column under a header that we do not know
            such = listed(absent[:8]) + (", among others" if len(absent) > 8 else "")
            self.notes.append(
                f"In {table.name}, these columns are not used: {table.unused}. None was found for "
                f'{such}. If you have one, add "::{absent[0]}=Your header" or the like after the '
                "file name."
            )
        return table

    def bundled(self, path: str, schema: Schema) -> Table:
        """A table that ships in the data folder, such as "bogie/table_1.csv"."""
        table = read_table(Source(collection.DATA / path, {}), schema)
        self.tables[f"data/{path}"] = table
        return table
