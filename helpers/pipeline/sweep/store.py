"""A sweep's folder: the finished points, which a rerun skips, and the files that the user opens."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from pathlib import Path

from helpers.errors import InputError
from helpers.pipeline.render.folder import json_bytes, list_files, render
from helpers.pipeline.run.jobs import Task
from helpers.pipeline.run.provenance import FORMAT, code_fingerprint, commit, versions
from helpers.pipeline.run.publish import publishing, read_run, replace_file, work_folder
from helpers.pipeline.sweep.plan import Sweep
from helpers.pipeline.sweep.point import PointResult

_RECORD = "sweep.json"
_NAMES = [
    _RECORD,
    "sweep.csv",
    "report.html",
    "report.pdf",
    "figures/sweep.svg",
    "figures/sweep.pdf",
]


def point_key(task: Task) -> str:
    """Changes with the notebook, a parameter, a table's content, our code, or a library."""
    text = json.dumps([task.fingerprint(), code_fingerprint(), versions()])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class Store:
    """`formats` are those of each point's full report: none, if none is wanted."""

    def __init__(self, sweep: Sweep, formats: Sequence[str]) -> None:
        self._sweep, self._formats = sweep, formats
        self._work = work_folder(sweep.out)
        for name in _NAMES:
            if (sweep.out / name).exists() and name not in self._our_files():
                raise InputError(
                    f"{sweep.out / name} is not from a sweep, so it is left alone. "
                    "Choose another --out."
                )

    def report_folder(self, key: str) -> str:
        return f"points/{self._sweep.base.name}-{key}"

    def finished(self, key: str) -> PointResult | None:
        if self._formats:
            record = read_run(self._sweep.out / self.report_folder(key))
            if not record or any(f"report.{f}" not in record["files"] for f in self._formats):
                return None
        try:
            return PointResult("ok", json.loads((self._work / f"{key}.json").read_bytes()))
        except (OSError, ValueError):
            return None

    def keep(self, key: str, result: PointResult) -> None:
        if result.notebook is not None:
            with publishing(self._sweep.out / self.report_folder(key)) as draft:
                render(result.notebook, draft, self._formats)
        draft = self._work / f"{key}.new"
        draft.write_bytes(json_bytes(result.results))
        draft.replace(self._work / f"{key}.json")

    def new_draft(self) -> Path:
        draft = self._work / "sweep.new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        return draft

    def publish(self, draft: Path) -> None:
        """Move the finished files in, one by one, as the folder may hold much else."""
        sweep, files = self._sweep, list_files(draft)
        stale = self._our_files() - {_RECORD, *files}
        record = {
            "format": FORMAT,
            "paper": sweep.base.name,
            "grid": sweep.axes,
            "parameters": {n: v for n, v in sweep.base.values.items() if n not in sweep.axes},
            "versions": versions(),
            "commit": commit(),
            "files": files,
        }
        replace_file(sweep.out / _RECORD, json_bytes(record))
        for name in files:
            (sweep.out / name).parent.mkdir(exist_ok=True)
            (draft / name).replace(sweep.out / name)
        for name in stale & {*_NAMES}:
            (sweep.out / name).unlink(missing_ok=True)
        shutil.rmtree(draft)

    def _our_files(self) -> set[str]:
        record = read_run(self._sweep.out, _RECORD)
        return {_RECORD, *record["files"]} if record else set()
