"""A Jupyter kernel that papermill drives and any thread can kill."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from helpers.pipeline.run.launch import Launch

if TYPE_CHECKING:
    from nbformat import NotebookNode

    from helpers.pipeline.run.client import Connection

_START_SECONDS = 120


class KernelError(Exception):
    """The kernel died, hung or was stopped. It cannot be used again."""


class Kernels:
    """All of a command's kernels, so that an interrupt can stop every one."""

    def __init__(self) -> None:
        self.stopped = False
        self.lock = threading.Lock()
        self.processes: set[subprocess.Popen[bytes]] = set()

    def stop(self) -> None:
        with self.lock:
            self.stopped = True
            for process in self.processes:
                _kill(process)


class Kernel:
    """Starts at `launch` or at its first use, and must be closed by the thread that used it."""

    def __init__(self, folder: Path, kernels: Kernels, how: Launch | None = None) -> None:
        self.kernels = kernels
        self._folder, self._how = folder, how or Launch()
        self._process: subprocess.Popen[bytes] | None = None
        self._client: Connection | None = None
        self._scratch = Path()

    def __enter__(self) -> "Kernel":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def launch(self) -> "Kernel":
        """Start the process, and do not wait for it."""
        with self.kernels.lock:
            if self.kernels.stopped:
                raise KernelError("the run was interrupted")
            self._scratch = Path(tempfile.mkdtemp(prefix="reproduce-"))
            try:
                words, environment = self._how.command(self._scratch)
                with (self._scratch / "log").open("wb") as log:
                    self._process = subprocess.Popen(
                        words,
                        cwd=self._folder,
                        env=environment,
                        stdin=subprocess.DEVNULL,
                        stdout=log,
                        stderr=log,
                        start_new_session=True,
                    )
            except OSError as error:
                shutil.rmtree(self._scratch, ignore_errors=True)
                raise KernelError(f"the kernel could not start: {error.strerror}") from None
            self.kernels.processes.add(self._process)
        return self

    def execute(
        self,
        notebook: "NotebookNode",
        timeout: int,
        on_cell: Callable[[int], None] | None = None,
        keep_going: bool = False,
    ) -> None:
        """Run a notebook in place, as far as its first error unless `keep_going`."""
        from helpers.pipeline.run.client import run_cells

        if lost := run_cells(self._connected(), notebook, timeout, on_cell, keep_going):
            self.close()
            raise KernelError(lost)

    def evaluate(self, expression: str) -> str:
        """The repr of an expression, or "" if the kernel is gone or cannot say."""
        from helpers.pipeline.run.client import evaluate

        return evaluate(self._client, expression) if self._client else ""

    def close(self) -> None:
        client, process, self._client, self._process = self._client, self._process, None, None
        if client is not None:
            client.stop_channels()
        if process is not None:
            with self.kernels.lock:
                self.kernels.processes.discard(process)
            _kill(process)
            process.wait()
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _connected(self) -> "Connection":
        from helpers.pipeline.run.client import connect

        if self._process is None:
            self.launch()
        deadline = time.monotonic() + _START_SECONDS
        while self._client is None:
            if (
                self._process is None
                or self._process.poll() is not None
                or time.monotonic() > deadline
            ):
                said = (
                    (self._scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
                )
                self.close()
                raise KernelError(f"the kernel died as it started. {said}".strip(". "))
            with suppress(OSError, ValueError, RuntimeError):  # its address is not yet written
                self._client = connect(self._scratch / "kernel.json", self._process)
                break
            time.sleep(0.01)
        return self._client


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With whatever the notebook started."""
    with suppress(OSError):
        if os.name == "posix":
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
