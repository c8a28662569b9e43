"""Where the notebooks and their data are: in the checkout, or inside the installed package."""

from pathlib import Path

from helpers.errors import InputError, quoted, suggestion

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"


def papers() -> list[str]:
    """Every notebook that has a record of printed values. A scratch notebook has none."""
    return sorted(
        path.stem for path in NOTEBOOKS.glob("*.ipynb") if printed_path(path.stem).is_file()
    )


def printed_path(paper: str) -> Path:
    return DATA / paper / "printed.toml"


def notebook_path(paper: str) -> Path:
    if paper not in papers():
        raise InputError(f"There is no paper {quoted(paper)}. {suggestion(paper, papers())}")
    return NOTEBOOKS / f"{paper}.ipynb"
