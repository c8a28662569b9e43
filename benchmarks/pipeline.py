"""A sweep against a loop of papermill calls, each run in an empty folder."""

import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.cases import Race, Workload
from helpers import collection
from helpers.notebook.outputs import last_of_kind

_GRID = {
    "demand_sd": [round(0.05 + 0.01 * step, 2) for step in range(4)],
    "storage_loss": [0.04, 0.08, 0.12],
}


def races() -> list[Race]:
    return [
        Race(
            name="a sweep of 12 fuel points",
            peer_name="a loop of `papermill` calls",
            ours=_our_sweep,
            peer=_their_sweep,
            agree=lambda ours, theirs: np.allclose(ours, theirs[ours.columns], rtol=1e-9, atol=0),
        ),
    ]


def workloads() -> list[Workload]:
    return []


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


def _output(notebook: Path, kind: str) -> Any:
    return last_of_kind(json.loads(notebook.read_bytes()), kind)
