"""`reproduce run`: each job from notebook to published folder, and a summary of them all."""

import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from helpers.errors import InputError
from helpers.notebook import tally
from helpers.notebook.outputs import pinned_notes
from helpers.pipeline.render.folder import render, write_notebook
from helpers.pipeline.render.pandoc import RenderError
from helpers.pipeline.run.execute import NotebookError, execute_whole, prepare
from helpers.pipeline.run.index import check_index, write_index
from helpers.pipeline.run.jobs import Job, Settings
from helpers.pipeline.run.kernel import Kernel, Kernels
from helpers.pipeline.run.pool import side_by_side
from helpers.pipeline.run.progress import Progress
from helpers.pipeline.run.publish import publishing


@dataclass(frozen=True)
class JobOutcome:
    job: Job
    exit_code: int
    record: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def run_jobs(jobs: Sequence[Job], settings: Settings) -> int:
    indexed = list(dict.fromkeys(job.folder.parent for job in jobs if job.indexed))
    for out in indexed:
        check_index(out)
    kernels, progress = Kernels(), Progress()
    calls: list[Callable[[], JobOutcome]] = [
        partial(_run_job, job, settings, kernels, progress) for job in jobs
    ]
    try:
        # Taking turns on the cores, papers end together, and no core idles while the last runs.
        outcomes = side_by_side(calls, settings.workers(per_core=3), kernels)
    finally:
        progress.close()
    _print_summary(outcomes, settings)
    return max(outcome.exit_code for outcome in outcomes)


def _run_job(job: Job, settings: Settings, kernels: Kernels, progress: Progress) -> JobOutcome:
    name, started = job.task.name, time.perf_counter()
    try:
        notebook = prepare(job.task)
        record = _produce(job, notebook, settings, kernels, progress)
    except (InputError, NotebookError, RenderError, OSError) as error:
        cause = str(error) if isinstance(error, InputError) else f"failed: {error}"
        if isinstance(error, OSError) and error.strerror:
            cause = f"failed: could not write {job.folder}: {error.strerror}."
        if not kernels.stopped:
            progress.say(f"{name}: {cause}", finished=name, error=True)
        return JobOutcome(job, 2 if isinstance(error, InputError) else 1)
    progress.say(f"{name}: finished in {time.perf_counter() - started:.1f} s", finished=name)
    for problem in record["problems"]:
        progress.say(f"{name}: {problem}", error=True)
    notes = pinned_notes(notebook) if job.task.changed else []
    return JobOutcome(job, 1 if record["problems"] else 0, record, notes)


def _produce(
    job: Job, notebook: NotebookNode, settings: Settings, kernels: Kernels, progress: Progress
) -> dict[str, Any]:
    task = job.task

    def on_cell(index: int) -> None:
        progress.update(task.name, f"{index / len(notebook.cells):4.0%}")

    with publishing(job.folder) as draft:
        on_cell(0)
        try:
            with Kernel(task.notebook.parent, kernels) as kernel:
                record = execute_whole(task, notebook, kernel, settings.timeout, on_cell)
        except NotebookError as error:
            if kernels.stopped:
                raise
            raise NotebookError(f"{error}. To debug: {_keep_failed(notebook, job)}") from None
        progress.update(task.name, "rendering")
        render(notebook, draft, settings.formats)
    if job.indexed:
        write_index(job.folder.parent)
    return record


def _keep_failed(notebook: NotebookNode, job: Job) -> Path:
    folder = job.folder.parent / "failed"
    folder.mkdir(exist_ok=True)
    prefix = f"{job.task.name}-{time.strftime('%Y%m%d-%H%M%S')}-"
    with tempfile.NamedTemporaryFile(prefix=prefix, suffix=".ipynb", dir=folder, delete=False) as f:
        path = folder / Path(f.name).name
    write_notebook(notebook, path)
    return path


def _print_summary(outcomes: Sequence[JobOutcome], settings: Settings) -> None:
    finished = [outcome for outcome in outcomes if outcome.record]
    if not finished:
        return
    if any(outcome.record["counts"] for outcome in finished):
        width = max(len(outcome.job.task.name) for outcome in outcomes)
        print("\n" + "".ljust(width), *tally.COLUMNS, sep="  ")
        for outcome in outcomes:
            if counts := outcome.record.get("evidence"):
                cells = [str(n).rjust(len(title)) for title, n in tally.score(counts).items()]
            else:
                cells = ["no verdicts" if outcome.record else "failed"]
            print(outcome.job.task.name.ljust(width), *cells, sep="  ")
    print()
    for outcome in finished:
        for note in filter(None, [outcome.record["void"], *outcome.notes]):
            print(f"{outcome.job.task.name}: {note}")
    paths = [
        job.folder.parent / "index.html"
        if job.indexed and len(outcomes) > 1
        else job.folder / f"report.{settings.formats[0]}"
        for job in (outcome.job for outcome in finished)
    ]
    if len(outcomes) == 1 and finished[0].job.indexed:
        paths.append(finished[0].job.folder.parent / "index.html")
    for path in dict.fromkeys(paths):
        print(f"Open {path}")
