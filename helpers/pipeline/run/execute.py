"""Execute a task's notebook with papermill, and tell bad input from a failure."""

import time
import warnings
from collections.abc import Callable
from typing import Any

import nbformat
from nbformat import NotebookNode
from papermill.parameterize import parameterize_notebook

from helpers.errors import Doubt, InputError
from helpers.notebook.outputs import KEY, last_of_kind, outputs_of
from helpers.notebook.parameters import cell_tags, read_notebook
from helpers.pipeline.render.order import without_the_paper
from helpers.pipeline.run.jobs import Task
from helpers.pipeline.run.kernel import Kernel, KernelError
from helpers.pipeline.run.provenance import run_record


class NotebookError(Exception):
    """The notebook did not run to its end."""


def prepare(task: Task, *, headline_only: bool = False) -> NotebookNode:
    """The cells to run, without outputs and with the parameters injected.

    Cells tagged `paper` are left out of a run on the user's own data. With `headline_only`, only
    the cells tagged `headline` are kept, if there are any.
    """
    notebook = read_notebook(task.notebook)
    cells = [c for c in notebook["cells"] if "injected-parameters" not in cell_tags(c)]
    if task.tables:
        cells = without_the_paper(cells)
    if headline_only and any("headline" in cell_tags(cell) for cell in cells):
        cells = [cell for cell in cells if {"headline", "parameters"} & {*cell_tags(cell)}]
    for cell in cells:
        cell["metadata"] = {"tags": list(cell_tags(cell)), "papermill": {}}
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.update(cells=cells, metadata={"kernelspec": kernel, "papermill": {}})
    node: NotebookNode = nbformat.from_dict(notebook)
    if task.changed:
        with warnings.catch_warnings(action="ignore"):
            node = parameterize_notebook(node, task.changed)
    return node


def execute(
    notebook: NotebookNode,
    kernel: Kernel,
    timeout: int,
    on_cell: Callable[[int], None] | None = None,
) -> None:
    try:
        kernel.execute(notebook, timeout, on_cell)
    except KernelError as error:
        raise NotebookError(str(error)) from None
    # Any error counts: papermill takes sys.exit(0) in a cell for success.
    for output in outputs_of(notebook):
        if output["output_type"] == "error":
            if output["ename"] in (InputError.__name__, Doubt.__name__):
                raise InputError(output["evalue"])
            said = " ".join(output["evalue"].split())[:300]
            raise NotebookError(f"a cell raised {output['ename']}: {said}".rstrip(":. "))


def execute_whole(
    task: Task,
    notebook: NotebookNode,
    kernel: Kernel,
    timeout: int,
    on_cell: Callable[[int], None] | None = None,
) -> dict[str, Any]:
    """Run a prepared notebook to its conclusion, and put the record of the run in it."""
    started = time.perf_counter()
    execute(notebook, kernel, timeout, on_cell)
    summary = last_of_kind(notebook, "summary")
    if summary is None:
        raise NotebookError("the notebook never calls study.conclude(), so it has no answer")
    record = run_record(task, summary, time.perf_counter() - started)
    notebook["metadata"][KEY] = record
    return record
