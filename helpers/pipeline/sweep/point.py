"""One point of a sweep, in a kernel that then serves the next."""

from dataclasses import dataclass, field
from typing import Literal

from nbformat import NotebookNode

from helpers.errors import InputError
from helpers.notebook.outputs import last_of_kind
from helpers.pipeline.run.execute import NotebookError, execute, execute_whole, prepare
from helpers.pipeline.run.jobs import Task
from helpers.pipeline.run.kernel import Kernel


@dataclass(frozen=True)
class PointResult:
    status: Literal["ok", "bad input", "failed"]
    results: dict[str, float | None] = field(default_factory=dict)
    message: str = ""
    notebook: NotebookNode | None = None
    """The executed notebook, if a full report is wanted."""


def run_point(task: Task, kernel: Kernel, timeout: int, whole: bool) -> PointResult:
    notebook = prepare(task, headline_only=not whole)
    try:
        if whole:
            execute_whole(task, notebook, kernel, timeout)
        else:
            execute(notebook, kernel, timeout)
    except InputError as error:
        return PointResult("bad input", message=str(error))
    except NotebookError as error:
        return PointResult("failed", message=str(error))
    headline = last_of_kind(notebook, "headline")
    if headline is None:
        return PointResult("failed", message="the notebook never calls study.headline()")
    return PointResult("ok", dict(headline["results"]), notebook=notebook if whole else None)
