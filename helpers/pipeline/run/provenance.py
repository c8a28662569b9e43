"""The record of a run, kept in run.json and in the executed notebook."""

import hashlib
import json
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from helpers import collection
from helpers.notebook.outputs import Details
from helpers.pipeline.run.jobs import Task
from helpers.text.sources import Source

FORMAT = 1
_PACKAGES = "reliability-notebooks numpy scipy pandas matplotlib pulp highspy papermill typst"


def run_record(task: Task, summary: Details, seconds: float) -> dict[str, Any]:
    paper = summary["paper"]
    files = {
        "notebook": task.notebook,
        f"data/{paper}/printed.toml": collection.printed_path(paper),
    }
    inputs = {k: {"file": p.name, "sha256": Source(p, {}).sha256()} for k, p in files.items()}
    return {
        "format": FORMAT,
        "paper": paper,
        "published": task.is_published,
        "parameters": task.values,
        "changed": list(task.changed),
        "inputs": inputs | summary["readings"],
        "versions": versions(),
        "commit": commit(),
        "seed": task.values.get("seed"),
        "seconds": round(seconds, 2),
        **{key: summary[key] for key in ("question", "answer", "void", "counts", "problems")},
        **{key: summary[key] for key in ("evidence", "conclusions")},
    }


@cache
def code_fingerprint() -> str:
    """A hash of the package's code and data: the same in a checkout and in an installed copy."""
    files = {p.relative_to(collection.PACKAGE): p for p in collection.PACKAGE.rglob("*.py")}
    for pattern in ("*/*.toml", "*/*.csv"):
        files |= {p.relative_to(collection.ROOT): p for p in collection.DATA.glob(pattern)}
    digest = hashlib.sha256()
    for name in sorted(files, key=Path.as_posix):
        digest.update(name.as_posix().encode() + files[name].read_bytes().replace(b"\r", b""))
    return digest.hexdigest()


@cache
def versions() -> dict[str, str]:
    found = {package: metadata.version(package) for package in _PACKAGES.split()}
    return {"python": platform.python_version()} | found


@cache
def commit() -> str | None:
    """The checkout's commit, or the one that pip installed from. None where neither is known."""
    if not (collection.ROOT / ".git").exists():
        origin = metadata.distribution("reliability-notebooks").read_text("direct_url.json")
        installed: str | None = json.loads(origin or "{}").get("vcs_info", {}).get("commit_id")
        return installed
    command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
    try:
        described = subprocess.run(command, cwd=collection.ROOT, capture_output=True, text=True)
    except OSError:
        return None
    return described.stdout.strip() or None
