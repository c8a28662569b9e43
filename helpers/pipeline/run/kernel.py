"""A Jupyter kernel of this very Python, which papermill drives and any thread can kill."""

import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

# One thread each: notebooks run side by side, and sums then add up in one order on any machine.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_ARGUMENTS = ["--HistoryManager.enabled=False", "--InteractiveShellApp.ignore_cwd=True"]
_MAX_SOCKET_PATH = 90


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
                process.kill()


class Kernel:
    """Starts at its first use, and must be closed by the thread that used it."""

    def __init__(self, folder: Path, kernels: Kernels) -> None:
        self._folder = folder
        self._kernels = kernels
        self._manager: Any = None
        self._client: Any = None
        self._scratch: Path | None = None

    def __enter__(self) -> "Kernel":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def execute(
        self, notebook: NotebookNode, timeout: int, on_cell: Callable[[int], None] | None = None
    ) -> None:
        """Run a notebook in place, as far as its first error."""
        if self._manager is None:
            self._start()
        progress = NotebookExecutionManager(notebook, progress_bar=False, autosave_cell_every=0)
        client = PapermillNotebookClient(
            progress,
            km=self._manager,
            timeout=timeout,
            on_cell_start=lambda cell, cell_index: on_cell and on_cell(cell_index),
        )
        client.kc = self._client
        progress.notebook_start()
        try:
            client.execute()
        except CellTimeoutError:
            self.close()
            raise KernelError(
                f"a cell ran past the time limit of {timeout} s. --timeout allows longer"
            ) from None
        except DeadKernelError:
            self.close()
            raise KernelError("the kernel died: it was killed, or ran out of memory") from None
        finally:
            progress.notebook_complete()

    def close(self) -> None:
        manager, self._manager = self._manager, None
        if self._client is not None:
            self._client.stop_channels()
            self._client = None
        if manager is not None and manager.has_kernel:
            process = manager.provisioner.process
            process.kill()
            process.wait()
            run_sync(manager.shutdown_kernel)(now=True)
            with self._kernels.lock:
                self._kernels.processes.discard(process)
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _start(self) -> None:
        self._scratch = scratch = Path(tempfile.mkdtemp(prefix="reproduce-"))
        # Kernels that start together can pick the same TCP port. Socket files cannot collide.
        by_file = os.name == "posix" and len(os.fsencode(scratch)) < _MAX_SOCKET_PATH
        self._manager = manager = AsyncKernelManager(
            kernel_name="python3",
            # With no folders to search, a user's own "python3" kernel cannot win over ours.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / "kernel.json"),
            **({"transport": "ipc", "ip": str(scratch / "s")} if by_file else {}),
        )
        environment = os.environ | _ONE_THREAD | {"IPYTHONDIR": str(scratch), "PYTHONSAFEPATH": "1"}
        with self._kernels.lock, (scratch / "log").open("wb") as log:
            if self._kernels.stopped:
                raise KernelError("the run was interrupted")
            run_sync(manager.start_kernel)(
                cwd=str(self._folder),
                env=environment,
                extra_arguments=_ARGUMENTS,
                stdout=log,
                stderr=log,
            )
            self._kernels.processes.add(self._manager.provisioner.process)
        self._client = manager.client()
        self._client.start_channels(hb=False)
        self._client.allow_stdin = False
        try:
            run_sync(self._client.wait_for_ready)(timeout=120)
        except RuntimeError:
            said = (scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            self.close()
            raise KernelError(f"the kernel died as it started. {said}".strip(". ")) from None
