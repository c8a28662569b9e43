"""`reproduce` against papermill and nbconvert, each run in an empty folder; and the reader."""

import csv
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.cases import Race, Workload
from helpers import collection
from helpers.adequacy.inputs.columns import LOAD
from helpers.notebook.outputs import last_of_kind
from helpers.tables import read_table

_GRID = {
    "demand_sd": [round(0.05 + 0.01 * step, 2) for step in range(10)],
    "storage_loss": [0.04, 0.06, 0.08, 0.1, 0.12],
}


def races() -> list[Race]:
    return [
        Race(
            name="all reports, HTML and PDF",
            peer_name="`papermill`, then `nbconvert` to HTML alone, a notebook at a time",
            ours=_our_reports,
            peer=_their_reports,
            agree=lambda ours, theirs: ours == theirs,
        ),
        Race(
            name="a sweep of 50 fuel points",
            peer_name="a loop of `papermill` calls",
            ours=_our_sweep,
            peer=_their_sweep,
            agree=lambda ours, theirs: np.allclose(ours, theirs[ours.columns], rtol=1e-9, atol=0),
        ),
    ]


def workloads() -> list[Workload]:
    sizes = [("csv", 200_000), ("csv", 2_000_000), ("xlsx", 20_000), ("xlsx", 200_000)]
    return [_reading(*size) for size in sizes]


def _reading(suffix: str, rows: int) -> Workload:
    folder = tempfile.TemporaryDirectory()  # lasts as long as the two functions that name it
    return Workload(
        f"table reader, {suffix}",
        f"{rows:,} rows",
        run=lambda: read_table(Path(folder.name, f"load.{suffix}"), LOAD),
        prepare=lambda: _save_load(Path(folder.name, f"load.{suffix}"), rows),
    )


def _save_load(path: Path, rows: int) -> None:
    """As a Russian Excel would, with decimal commas in the CSV."""
    header = ["Час", "Нагрузка, МВт"]
    loads = ((row, f"{400 + row % 997},{row % 991}") for row in range(rows))
    if path.suffix == ".csv":
        with path.open("w", encoding="cp1251", newline="") as file:
            csv.writer(file, delimiter=";").writerows(itertools.chain([header], loads))
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(header)
    for hour, load in loads:
        sheet.append([hour, float(load.replace(",", "."))])
    book.save(path)


def _our_reports() -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        _run(out, "helpers", "run", "--out", out)
        return [_claims(Path(out, paper, "executed.ipynb")) for paper in collection.papers()]


def _their_reports() -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        for paper in collection.papers():
            _run(out, "papermill", collection.notebook_path(paper), f"{paper}.ipynb")
            _run(out, "nbconvert", "--to", "html", f"{paper}.ipynb")
        return [_claims(Path(out, f"{paper}.ipynb")) for paper in collection.papers()]


def _our_sweep() -> pd.DataFrame:
    grids = [f"--grid={name}={','.join(map(str, values))}" for name, values in _GRID.items()]
    with tempfile.TemporaryDirectory() as out:
        _run(out, "helpers", "sweep", "fuel", *grids, "--out", out)
        return pd.read_csv(Path(out, "sweep.csv")).drop(columns=[*_GRID, "status", "message"])


def _their_sweep() -> pd.DataFrame:
    rows = []
    with tempfile.TemporaryDirectory() as out:
        for point in itertools.product(*_GRID.values()):
            flags = [word for pair in zip(_GRID, point, strict=True) for word in ("-p", *pair)]
            _run(out, "papermill", collection.notebook_path("fuel"), "point.ipynb", *flags)
            rows.append(_output(Path(out, "point.ipynb"), "headline")["results"])
    return pd.DataFrame(rows)


def _run(folder: str, module: str, *words: object) -> None:
    command = [sys.executable, "-m", module, *map(str, words)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def _claims(notebook: Path) -> str:
    return str(_output(notebook, "summary")["claims_csv"])


def _output(notebook: Path, kind: str) -> Any:
    return last_of_kind(json.loads(notebook.read_bytes()), kind)
