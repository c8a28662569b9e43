"""The committed notebooks have one shape, and outputs that nbval can check."""

import ast
import json
import re

import pytest

from helpers import collection
from helpers.notebook.parameters import cell_tags, read_notebook

SECTIONS = [
    "The method",
    "The paper's results, recomputed",
    "What does not hold, and why",
    "Beyond the paper",
    "Run it on your own data",
]


@pytest.fixture(params=collection.papers())
def cells(request):
    return read_notebook(collection.notebook_path(request.param))["cells"]


def of_type(cells, kind):
    return [cell for cell in cells if cell["cell_type"] == kind]


def test_the_sections_come_in_one_order(cells):
    prose = "\n".join(cell["source"] for cell in of_type(cells, "markdown"))
    assert re.findall(r"(?m)^## (.+)", prose) == SECTIONS


def test_every_cell_ran_once_in_order_and_none_is_hidden_from_nbval(cells):
    code = of_type(cells, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert "nbval" not in json.dumps([(c["source"], c["metadata"]) for c in code]).lower()


def test_outputs_hold_no_warning_or_local_path(cells):
    outputs = [output for cell in of_type(cells, "code") for output in cell["outputs"]]
    assert {output["output_type"] for output in outputs} <= {"display_data", "execute_result"}
    assert collection.ROOT.as_posix() + "/" not in json.dumps(outputs)


def test_the_defining_equation_stands_open_and_the_solver_is_held_to_it(cells):
    shown = [cell["source"] for cell in of_type(cells, "code") if "method" in cell_tags(cell)]
    assert any(isinstance(node, ast.FunctionDef) for node in ast.parse(shown[0]).body)
    assert "study.agree(" in shown[1]
    assert any("study.check(" in source or "study.confirm(" in source for source in shown)
