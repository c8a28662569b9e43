"""The one reader for every table: a DataFrame, or a file as people save it."""

from helpers.tables.ledger import Ledger
from helpers.tables.reader import TableLike, read_table
from helpers.tables.schema import Column, Schema
from helpers.tables.table import Table

__all__ = ["Column", "Ledger", "Schema", "Table", "TableLike", "read_table"]
