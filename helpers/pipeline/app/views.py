"""The form's pieces of HTML. Every value is escaped, so a user's text stays text."""

import base64
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader


def view(name: str, *arguments: object) -> str:
    return str(getattr(_macros(), name)(*arguments))


def download(content: bytes) -> str:
    """An address that holds the file itself, so the server needs to give out no files."""
    return f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"


@cache
def _macros() -> object:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    return Environment(loader=loader, autoescape=True).get_template("form.html").module
