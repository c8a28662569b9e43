"""papermill's side of the talk with a kernel whose process we started ourselves."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, from_dict
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

from helpers.notebook.outputs import KEY
from helpers.notebook.parameters import cell_tags


class Connection(AsyncKernelClient):
    process: subprocess.Popen[bytes]

    async def is_alive(self) -> bool:
        return self.process.poll() is None


def connect(file: Path, process: subprocess.Popen[bytes]) -> Connection:
    """Raises RuntimeError if the kernel dies before it answers."""
    client = Connection(connection_file=str(file))
    client.process = process
    # Past a queue of 1,000 messages ZeroMQ drops output unseen, and with it a cell's "done".
    client.context.setsockopt(zmq.RCVHWM, 0)
    client.load_connection_file()
    client.start_channels(hb=False)
    client.allow_stdin = False
    try:
        run_sync(_first_word)(client)
    except BaseException:
        client.stop_channels()
        raise
    return client


async def _first_word(client: Connection) -> None:
    """Wait until both channels carry messages. Jupyter's own wait then idles for 0.2 s more."""
    for attempt in range(2400):
        if not await client.is_alive():
            break
        if attempt == 0 or await client.shell_channel.socket.poll(50):
            if attempt:
                await client.shell_channel.get_msg()
                if await client.iopub_channel.socket.poll(50):
                    return
            client.kernel_info()
    raise RuntimeError


def run_cells(
    client: Connection,
    notebook: NotebookNode,
    timeout: int,
    on_cell: Callable[[int], None] | None,
    keep_going: bool,
) -> str:
    """Run a notebook in place. A cell that fails gets the cause in its metadata.

    Returns why the kernel was lost, or "" if it was not.
    """
    current: list[NotebookNode] = []

    def starting(cell: NotebookNode, cell_index: int) -> None:
        current[:] = [cell]
        if on_cell:
            on_cell(cell_index)

    def failed(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        error = {key: execute_reply["content"].get(key, "") for key in ("ename", "evalue")}
        if not any(output["output_type"] == "error" for output in cell["outputs"]):
            cell["outputs"].append(from_dict({"output_type": "error", "traceback": [], **error}))
        if "raises-exception" not in cell_tags(cell):
            said = " ".join(error["evalue"].split())[:300]
            cause = f"raised {error['ename']}: {said}".rstrip(":. ")
            cell["metadata"][KEY] = {"error": cause, "stopped": not keep_going}

    progress = NotebookExecutionManager(notebook, progress_bar=False, autosave_cell_every=0)
    runner = PapermillNotebookClient(
        progress,
        km=SimpleNamespace(has_kernel=True),
        timeout=timeout,
        iopub_timeout=timeout,
        allow_errors=keep_going,
        store_widget_state=False,
        on_cell_start=starting,
        on_cell_error=failed,
    )
    runner.kc = client
    progress.notebook_start()
    lost = ""
    try:
        runner.execute()
    except CellTimeoutError:
        lost = f"a cell ran past the time limit of {timeout} s. --timeout allows longer"
    except DeadKernelError:
        lost = "the kernel died: it was killed, or ran out of memory"
    finally:
        progress.notebook_complete()
    if lost and current:
        current[0]["metadata"][KEY] = {"error": f"did not finish, as {lost}", "stopped": True}
    return lost


def evaluate(client: Connection, expression: str) -> str:
    """The repr of an expression in the kernel, or "" if it has none."""
    try:
        reply = run_sync(client.execute_interactive)(
            "",
            silent=True,
            user_expressions={"x": expression},
            timeout=20,
            output_hook=lambda _: None,
        )
    except TimeoutError:
        return ""
    found = reply["content"].get("user_expressions", {}).get("x", {})
    return str(found.get("data", {}).get("text/plain", ""))
