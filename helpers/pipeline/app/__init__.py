"""A form for any notebook: in the browser through `reproduce app`, or in a cell of JupyterLab."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

    from ipywidgets import Widget


def form(notebook: "str | Path", out: "str | Path" = "reports/app") -> "Widget":
    """The form for a paper's name or a notebook's path. Each run gets a folder in `out`."""
    from pathlib import Path

    from helpers.pipeline.app.page import notebook_form

    return notebook_form(str(notebook), Path(out))
