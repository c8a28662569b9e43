"""The one place where an output leaves for Jupyter."""

from typing import Any

from IPython.display import display

from helpers.notebook.outputs import KEY


def emit(data: dict[str, str], **details: Any) -> None:
    """One output: `data` for Jupyter and nbval, `details` for the report."""
    display(data, raw=True, metadata={KEY: details})


def emit_text(markdown: str) -> None:
    emit({"text/markdown": markdown, "text/plain": markdown}, kind="text")
