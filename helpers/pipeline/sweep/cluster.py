"""Points on a Dask cluster, whose workers have this package but none of the user's files."""

import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from helpers.errors import InputError
from helpers.notebook.parameters import Value, declared
from helpers.pipeline.run.jobs import Settings, Task
from helpers.pipeline.run.kernel import Kernel, Kernels
from helpers.pipeline.run.launch import Launch
from helpers.pipeline.run.provenance import code_fingerprint
from helpers.pipeline.sweep.point import PointResult, run_point
from helpers.text.sources import Source

_BATCH = 8
"""The most points that share one kernel. An interrupt loses the batches in hand."""
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Consignment:
    """All that a worker needs. A file is known by its path on the user's machine."""

    notebook: str
    points: dict[str, dict[str, Value]]
    files: dict[str, tuple[str, bytes]]
    code: str
    timeout: int
    whole: bool


def run_on_cluster(
    address: str,
    points: Mapping[str, Task],
    settings: Settings,
    whole: bool,
    done: Callable[[str, PointResult], None],
) -> None:
    with _connect(address) as client:
        threads = max(sum(client.nthreads().values()), 1)
        size = 1 if whole else min(_BATCH, -(-len(points) // (2 * threads)))
        keys, futures = list(points), {}
        contents: dict[Path, bytes] = {}
        for start in range(0, len(keys), size):
            tasks = {key: points[key] for key in keys[start : start + size]}
            notebook = tasks[keys[start]].notebook
            paths = {notebook, *(s.path for task in tasks.values() for s in task.tables.values())}
            for path in paths - contents.keys():
                contents[path] = Source(path, {}).read()
            batch = Consignment(
                str(notebook),
                {key: task.values for key, task in tasks.items()},
                {str(path): (path.name, contents[path]) for path in paths},
                code_fingerprint(),
                settings.timeout,
                whole,
            )
            futures[client.submit(partial(run_batch, batch), pure=False)] = list(tasks)
        _gather(client, futures, settings.timeout, done)


def run_batch(batch: Consignment) -> dict[str, PointResult]:
    """On the worker: unpack the files into a folder of its own, and run each point."""
    if batch.code != code_fingerprint():
        message = "the worker has another version of reliability-notebooks. Install the same one"
        return dict.fromkeys(batch.points, PointResult("failed", message=message))
    with tempfile.TemporaryDirectory(prefix="reproduce-") as scratch:
        here = {}
        for number, (origin, (name, content)) in enumerate(batch.files.items()):
            here[origin] = Path(scratch, str(number), name)
            here[origin].parent.mkdir()
            here[origin].write_bytes(content)
        notebook = here[batch.notebook]
        parameters = declared(notebook)

        def moved(name: str, value: Value) -> Value:
            if not (value and parameters[name].table):
                return value
            origin, separator, options = str(value).partition("::")
            return f"{here[origin]}{separator}{options}"

        with Kernel(notebook.parent, Kernels(), Launch.of(notebook)) as kernel:
            return {
                key: run_point(
                    Task(notebook, parameters, {n: moved(n, v) for n, v in values.items()}),
                    kernel,
                    batch.timeout,
                    batch.whole,
                )
                for key, values in batch.points.items()
            }


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs the "dask" extra. Install it, or run: pip install distributed'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. An address reads tcp://HOST:PORT."
        ) from None


def _gather(
    client: Any,
    futures: dict[Any, list[str]],
    timeout: int,
    done: Callable[[str, PointResult], None],
) -> None:
    """Dask itself reruns the batch of a worker that dies. With no worker left, we wait a while."""
    staffed = time.monotonic()
    while futures:
        time.sleep(0.1)
        for future in [future for future in futures if future.done()]:
            keys = futures.pop(future)
            try:
                results = future.result()
            except Exception as error:  # whatever the worker or the connection raised
                failure = PointResult("failed", message=f"on the cluster: {error!r}"[:300])
                results = dict.fromkeys(keys, failure)
            for key, result in results.items():
                done(key, result)
        if client.status != "running":
            raise OSError("The connection to the scheduler was lost. Run again to resume")
        if client.nthreads():
            staffed = time.monotonic()
        elif time.monotonic() - staffed > timeout:
            raise OSError(f"The cluster has had no worker for {timeout} s. Run again to resume")
