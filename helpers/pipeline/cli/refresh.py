"""`make refresh`: re-execute the committed notebooks in place, for nbval to check against."""

import sys
from functools import partial
from pathlib import Path

from helpers import collection
from helpers.errors import InputError
from helpers.notebook.parameters import cell_tags
from helpers.pipeline.render.folder import write_notebook
from helpers.pipeline.run.execute import NotebookError, execute, prepare
from helpers.pipeline.run.jobs import Settings, make_tasks
from helpers.pipeline.run.kernel import Kernel, Kernels
from helpers.pipeline.run.launch import Launch
from helpers.pipeline.run.pool import side_by_side


def refresh(path: Path, kernels: Kernels) -> Path:
    """Timings and versions are left out, so the file changes only when a result does."""
    notebook = prepare(make_tasks([path], [], [])[0])
    with Kernel(path.parent, kernels, Launch.of(path)) as kernel:
        try:
            execute(notebook, kernel, Settings().timeout)
        except NotebookError as error:
            raise NotebookError(f"{path.name} is left as it was: {error}") from None
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata = {"tags": cell_tags(cell)} if cell_tags(cell) else {}
    write_notebook(notebook, path)
    return path


def main(papers: list[str]) -> None:
    kernels = Kernels()
    paths = map(collection.notebook_path, papers or collection.papers())
    for path in side_by_side(
        [partial(refresh, p, kernels) for p in paths], Settings().workers(), kernels
    ):
        print(f"Refreshed notebooks/{path.name}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (InputError, NotebookError) as failure:
        sys.exit(str(failure))
