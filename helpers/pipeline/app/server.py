"""`reproduce app`: Voilà, on loopback, behind a token and offline."""

import os
import secrets
import signal
import tempfile
import threading
import webbrowser
from hmac import compare_digest
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.routing import Matcher, Rule
from tornado.web import ErrorHandler, decode_signed_value
from voila.app import Voila

from helpers.errors import InputError
from helpers.pipeline.app.uploads import MAX_UPLOAD_BYTES
from helpers.pipeline.run.publish import work_folder

_ADDRESS = "127.0.0.1"
_POLICY = (
    "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; connect-src 'self' data: "
    "ws://{here}; "
    "frame-ancestors 'none'"
)


def serve(notebook: Path | None, out: Path, port: int, open_browser: bool) -> int:
    """Returns when interrupted. With no notebook, the page lists our papers."""
    work_folder(out)
    port, token = _free(port), secrets.token_hex(24)
    address = f"http://{_ADDRESS}:{port}/?token={token}"
    with tempfile.TemporaryDirectory(prefix="app-", ignore_cleanup_errors=True) as scratch:
        os.environ["TMPDIR"] = scratch  # so that whatever the kernels leave goes with it
        server = _Server()
        server.initialize(
            [
                str(_starting_notebook(Path(scratch), notebook, out)),
                "--Voila.open_browser=False",
                f"--Voila.port={port}",
                f"--Voila.ip={_ADDRESS}",
                "--Voila.port_retries=0",
                "--Voila.log_level=ERROR",
                f"--Voila.connection_dir_root={scratch}",
                f"--IdentityProvider.cookie_name=reproduce-{port}",
                "--ZMQChannelsWebsocketConnection.limit_rate=False",
            ]
        )
        server.token = token
        server.voila_configuration.kernel_spec_manager_class = _OnlyOurKernel
        server.voila_configuration.extension_allowlist = [
            "@voila-dashboards/widgets-manager8",
            "@jupyter-widgets/jupyterlab-manager",
        ]
        server.template_paths.insert(0, str(Path(__file__).with_name("templates")))
        server.tornado_settings = {
            "websocket_max_message_size": MAX_UPLOAD_BYTES + 2**20,
            "headers": {
                "Content-Security-Policy": _POLICY.format(here=f"{_ADDRESS}:{port}"),
                "Referrer-Policy": "no-referrer",
            },
        }
        server.announcement = (address, open_browser)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        server.start()
    return 0


class _Server(Voila):
    announcement: tuple[str, bool]

    def init_handlers(self) -> list[Any]:
        """Voilà would give its own scripts to anyone. Here, nothing is given without the token."""
        stranger = _Stranger(self.token, self.identity_provider.cookie_name, self.cookie_secret)
        return [Rule(stranger, ErrorHandler, {"status_code": 403}), *super().init_handlers()]

    def listen(self) -> None:
        IOLoop.current().add_callback(self._announce)
        super().listen()

    def stop(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):  # a second Ctrl-C must not cut this short
            signal.signal(number, signal.SIG_IGN)
        super().stop()

    def _announce(self) -> None:
        address, open_browser = self.announcement
        print(f"Open {address}\nCtrl-C stops it.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


class _Stranger(Matcher):
    """Matches a request that has neither the token nor the cookie that the token earns."""

    def __init__(self, token: str, cookie: str, secret: bytes) -> None:
        self._token, self._cookie, self._secret = token.encode(), cookie, secret

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        offered = [
            *request.query_arguments.get("token", []),
            request.headers.get("Authorization", "").rpartition(" ")[2].encode(),
        ]
        cookie = request.cookies.get(self._cookie)
        signed = cookie and decode_signed_value(self._secret, self._cookie, cookie.value)
        return None if signed or any(compare_digest(each, self._token) for each in offered) else {}


class _OnlyOurKernel(KernelSpecManager):
    """With no folders to search, a user's own "python3" kernel cannot win over this Python."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


def _free(port: int) -> int:
    try:
        (listener,) = bind_sockets(port, _ADDRESS)
    except (OSError, OverflowError):
        raise InputError(f"Port {port} is in use, or not allowed. Choose another --port.") from None
    with listener:
        return int(listener.getsockname()[1])


def _starting_notebook(scratch: Path, notebook: Path | None, out: Path) -> Path:
    source = (
        "import sys\nsys.modules.setdefault('rfc3987_syntax', None)\n"
        "from helpers.pipeline.app.page import whole_page\n"
        f"whole_page({str(notebook or '')!r}, {str(out)!r}, {str(Path.cwd())!r})"
    )
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {
        "kernelspec": kernel,
        "title": "Reliability notebooks",
        "upload_limit": MAX_UPLOAD_BYTES,
    }
    path = scratch / "page.ipynb"
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=metadata), path
    )
    return path
