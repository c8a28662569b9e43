"""`reproduce read`: how a paper understands the tables that it is given, with no kernel."""

import shutil
import textwrap

from helpers.errors import InputError
from helpers.pipeline.run.jobs import Task
from helpers.pipeline.run.start import read_tables
from helpers.tables import Table

_ROWS = 8


def describe_reading(task: Task) -> str:
    if not task.tables:
        names = [name for name, parameter in task.parameters.items() if parameter.table]
        raise InputError(
            f'Give a table, as in "-p {names[0]} FILE".'
            if names
            else f"{task.name} takes no table."
        )
    ledger = read_tables(task)
    if ledger is None:
        raise InputError(
            f"{task.notebook.name} reads its tables in its own cells. Use: reproduce run"
        )
    own = {key: table for key, table in ledger.tables.items() if not key.startswith("data/")}
    lines = [_account(key, table) for key, table in own.items()]
    lines += [_wrapped(f"Warning: {warning}") for warning in ledger.warnings()]
    lines += [_wrapped(f"Note: {note}") for note in ledger.notes]
    return "\n\n".join(lines)


def _account(parameter: str, table: Table) -> str:
    frame = table.as_seen
    rows = frame.head(_ROWS).to_string(max_colwidth=30, na_rep="", float_format="{:.10g}".format)
    shown = f"The first {_ROWS} of {len(frame):,} rows" if len(frame) > _ROWS else "All rows"
    body = f"{_wrapped(table.explained)}\n\n{shown}, as the model will see them:\n{rows}"
    return f"{parameter}: {table.name}\n{textwrap.indent(body, '  ')}"


def _wrapped(text: str) -> str:
    width = max(min(shutil.get_terminal_size().columns, 100) - 4, 40)
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
