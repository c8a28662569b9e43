"""Start a kernel's process. This loads nothing of Jupyter, so the kernel gets a head start."""

import ast
import json
import os
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from helpers.errors import InputError, quoted
from helpers.notebook.locating import RUNNING
from helpers.notebook.parameters import cell_tags, read_notebook, uses_helpers

if TYPE_CHECKING:
    from jupyter_client.kernelspec import KernelSpec

# One thread each: notebooks run side by side, and sums then add up in one order on any machine.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_MAX_SOCKET_PATH = 90
_STARTER = Path(__file__).with_name("starter.py")


@dataclass(frozen=True)
class Launch:
    """How to start the kernel for a notebook."""

    notebook: Path | None = None
    kernel_name: str = ""
    """An installed kernel, in place of this very Python."""
    ours: bool = True
    """Whether the notebook uses our package, which a helpers.py beside it must then not hide."""
    preload: list[str] = field(default_factory=list)
    rehearse: bool = False
    """Whether a spare kernel should use its wait to load the fonts that figures need."""

    @classmethod
    def of(cls, notebook: Path, kernel_name: str = "") -> "Launch":
        cells = read_notebook(notebook)["cells"]
        ours = uses_helpers(cells)
        first = next((c["source"] for c in cells if "headline" in cell_tags(c)), "")
        return cls(notebook, kernel_name, ours, _imports(first) if ours else [])

    def command(self, scratch: Path) -> tuple[list[str], dict[str, str]]:
        """The words and the environment. The kernel writes its address to scratch/kernel.json."""
        environment = os.environ | {"IPYTHONDIR": str(scratch), RUNNING: str(self.notebook or "")}
        environment |= {"JPY_PARENT_PID": str(os.getpid())} if os.name == "posix" else {}
        # Kernels that start together can pick the same TCP port. Socket files cannot collide.
        by_file = os.name == "posix" and len(os.fsencode(scratch)) < _MAX_SOCKET_PATH
        connection = scratch / "kernel.json"
        if self.kernel_name:
            words, own = _installed(self.kernel_name, connection, by_file)
            return words, environment | own
        transport = ["--transport=ipc", f"--ip={scratch / 's'}"] if by_file else []
        plan = json.dumps({"ours": self.ours, "preload": self.preload, "rehearse": self.rehearse})
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
        words = [sys.executable, "-P", str(_STARTER), plan, "-f", str(connection), *transport]
        return words, environment | {"PATH": path} | (_ONE_THREAD if self.ours else {})


def check_kernel(name: str) -> None:
    if name:
        _specification(name)


def _specification(name: str) -> "KernelSpec":
    from jupyter_client.kernelspec import KernelSpecManager

    manager = KernelSpecManager()
    known = sorted(manager.find_kernel_specs())
    if name.lower() not in known:
        raise InputError(
            f"There is no kernel {quoted(name)}. Installed: {', '.join(known)}. To add one, run "
            '"python -m ipykernel install --user --name NAME" in the author\'s environment.'
        )
    return manager.get_kernel_spec(name)


def _installed(name: str, connection: Path, by_file: bool) -> tuple[list[str], dict[str, str]]:
    from jupyter_client.connect import write_connection_file

    spec = _specification(name)
    address = str(connection.with_name("s")) if by_file else "127.0.0.1"
    transport = "ipc" if by_file else "tcp"
    write_connection_file(
        str(connection), ip=address, key=os.urandom(16).hex().encode(), transport=transport
    )
    words = [
        word.replace("{connection_file}", str(connection)).replace(
            "{resource_dir}", spec.resource_dir
        )
        for word in spec.argv
    ]
    if re.fullmatch(r"python3?", words[0]):  # as Jupyter takes it
        words[0] = sys.executable
    return words, {key: os.path.expandvars(value) for key, value in spec.env.items()}


def _imports(source: str) -> list[str]:
    """Our own modules that a cell imports."""
    try:
        statements = [node for node in ast.parse(source).body if isinstance(node, ast.ImportFrom)]
    except SyntaxError:
        return []
    names = [f"{node.module}.{alias.name}" for node in statements for alias in node.names]
    return [name for name in names if name.startswith("helpers.")]
