"""`reproduce list`: the papers, or one paper's parameters."""

import json
import shutil
import textwrap

from helpers import collection
from helpers.notebook.parameters import Parameter, declared
from helpers.notebook.printed import read_printed
from helpers.pipeline.run.jobs import find_notebook


def describe(paper: str | None) -> str:
    if paper is not None:
        return "\n".join(map(_entry, declared(find_notebook(paper)).values()))
    names = collection.papers()
    width = max(map(len, names)) + 2
    lines = [n.ljust(width) + read_printed(collection.printed_path(n)).question for n in names]
    return "\n".join([*lines, "", "For a paper's parameters: reproduce list PAPER"])


def _entry(parameter: Parameter) -> str:
    facts = [
        "table" if parameter.table else parameter.type.removesuffix(" | None"),
        parameter.unit,
        parameter.length and f"{parameter.length} values",
        parameter.range and f"in {parameter.range}",
        parameter.choices and f"one of {parameter.choices}",
        parameter.table and f"example: {parameter.table}",
    ]
    default = "none" if parameter.default is None else json.dumps(parameter.default).strip('"')
    width = min(shutil.get_terminal_size().columns, 100) - 4
    meaning = textwrap.indent(textwrap.fill(parameter.meaning, max(width, 40)), "    ")
    return f"{parameter.name} = {default}  ({'; '.join(filter(None, facts))})\n{meaning}".rstrip()
