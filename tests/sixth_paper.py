"""The made-up paper of the docs, built by following "Reviewing a paper" and "Adding a paper".

It runs in a moment, so the pipeline's tests use it.
"""

import re

import nbformat

from tests.support import ROOT, scratch_copy

_BLOCK = re.compile(r"^(.+):\n\n```\w+\n((?s:.*?))^```", re.MULTILINE)


def follow(page, root):
    """Write the files that a page gives, and return its cells."""
    cells = []
    for lead, text in _BLOCK.findall((ROOT / "docs" / page).read_text(encoding="utf-8")):
        named = re.findall("`(.+?)`", lead)
        if lead.startswith("`"):
            path = root / named[0]
            assert not path.exists()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        elif lead.startswith("A Markdown cell"):
            cells.append(nbformat.v4.new_markdown_cell(text))
        elif lead.startswith("A code cell"):
            cells.append(nbformat.v4.new_code_cell(text, metadata={"tags": named}))
    return cells


def add_pumps(tmp_path, *, alone=False):
    """A scratch copy of the project with the paper added. `alone` removes the other papers."""
    root = scratch_copy(tmp_path)
    for notebook in (root / "notebooks").glob("*.ipynb") if alone else []:
        notebook.unlink()
    cells = follow("reviewing-a-paper.md", root)
    cells[-1:-1] = follow("adding-a-paper.md", root)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), root / "pumps" / "pumps.ipynb")
    page = (ROOT / "docs" / "adding-a-paper.md").read_text(encoding="utf-8")
    for old, new in re.findall(r"(?m)^\| `(pumps/.+)` \| `(.+)` \|$", page):
        (root / old).rename(root / new)
    return root


def edited_pumps(root, path, code, parameters=""):
    """Save a copy of the notebook with one more cell before its last, and more parameters."""
    notebook = nbformat.read(root / "notebooks" / "pumps.ipynb", as_version=4)
    notebook.cells[1].source += parameters
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(code, metadata={"tags": ["headline"]}))
    nbformat.write(notebook, path)
    return path
