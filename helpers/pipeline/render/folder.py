"""Everything in a report's folder, made from the executed notebook alone."""

import json
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import writes

from helpers.notebook.outputs import KEY, details_of, outputs_of
from helpers.pipeline.render.document import Part, Picture, flatten, lead_picture
from helpers.pipeline.render.html import to_html
from helpers.pipeline.render.pandoc import parse
from helpers.pipeline.render.pdf import svg_to_pdf, to_pdf
from helpers.text.csv_out import csv_bytes


def render(notebook: NotebookNode, folder: Path, formats: Sequence[str]) -> None:
    (folder / "tables").mkdir()
    for details in map(details_of, outputs_of(notebook)):
        if details.get("kind") == "table":
            (folder / "tables" / f"{details['name']}.csv").write_bytes(csv_bytes(details["csv"]))
        elif details.get("kind") == "summary":
            (folder / "claims.csv").write_bytes(csv_bytes(details["claims_csv"]))
    write_notebook(notebook, folder / "executed.ipynb")
    parts = flatten(notebook)
    write_document(parts, folder, formats)
    record = notebook["metadata"][KEY] | {"files": list_files(folder)}
    if lead := lead_picture(parts):
        record["figure"] = {"file": f"figures/{lead.name}.{lead.suffix}", "alt": lead.alt}
    (folder / "run.json").write_bytes(json_bytes(record))


def write_document(parts: Sequence[Part], folder: Path, formats: Sequence[str]) -> None:
    figures = folder / "figures"
    figures.mkdir()
    for picture in (part for part in parts if isinstance(part, Picture)):
        (figures / f"{picture.name}.{picture.suffix}").write_bytes(picture.image)
        if picture.suffix == "svg" and "pdf" in formats:
            (figures / f"{picture.name}.pdf").write_bytes(svg_to_pdf(picture.image, folder))
    prose = parse(parts)
    if "html" in formats:
        (folder / "report.html").write_bytes(to_html(prose).encode(errors="replace"))
    if "pdf" in formats:
        (folder / "report.pdf").write_bytes(to_pdf(prose, folder))


def write_notebook(notebook: NotebookNode, path: Path) -> None:
    path.write_bytes(f"{writes(notebook)}\n".encode(errors="replace"))


def json_bytes(value: object) -> bytes:
    return f"{json.dumps(value, indent=1, ensure_ascii=False)}\n".encode(errors="replace")


def list_files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
