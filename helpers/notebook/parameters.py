"""A notebook's `parameters` cell: the one source of names, types, defaults, ranges and help.

    # Load that the plant must cover. Unit: MW. Range: (0, 1e6].
    load_mw: float = 440

After the meaning, the comment may give Unit, Range, Length (of a list), Choices, Table (the name
of an example file) and Main ("yes" for a field that a form shows first). Where the cell gives no
type, the default's is taken. It is read with `ast`, because papermill's own inspection checks no
types and drops any line with a second "=".
"""

import ast
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from helpers.collection import notebook_path, papers
from helpers.errors import InputError, quoted, refuse_unknown
from helpers.text.numerals import from_percent, read_numeral
from helpers.text.sources import Source

Value = bool | int | float | str | list[int] | list[float] | list[str] | None

_FIELD = re.compile(r"(?:^|\s)(Unit|Range|Length|Choices|Table|Main): ")
_RANGE = re.compile(r"([\[(])([^,]+),([^,]+)([\])])")
_TYPE = re.compile(r"(list\[)?(float|int|number|str|bool)\]?( \| None)?")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    default: Value
    meaning: str = ""
    unit: str = ""
    range: str = ""
    length: str = ""
    choices: str = ""
    table: str = ""
    main: str = ""
    is_formula: bool = False
    """Whether `default` is the text of a formula, which stays in force until a value is set."""

    def convert(self, given: object, folder: Path = Path()) -> Value:
        """`given`, a text or a value, as this parameter's type and within its range."""
        parts = _TYPE.fullmatch(self.type)
        if parts is None:
            anything: Value = self._of_any_type(given)
            return anything
        is_list, kind, optional = parts.groups()
        if hasattr(given, "tolist"):
            given = given.tolist()
        if given is None or str(given).strip().lower() in ("", "none", "null", "~"):
            if optional:
                return None
            if given is None or (not str(given).strip() and self.default != ""):
                raise self._error("a value is needed")
        if self.table and is_list:
            paths = given if isinstance(given, list | tuple) else split_paths(str(given), folder)
            return [_found(str(path), folder) for path in paths] or None
        if self.table:
            return _found(str(given), folder)
        if not is_list:
            single: Value = self._scalar(given, kind)
            return single
        items = given if isinstance(given, list | tuple) else split_list(str(given))
        counts = [int(count) for count in re.findall(r"\d+", self.length)] or [0, 1000]
        if not counts[0] <= len(items) <= counts[-1]:
            raise self._error(
                f"{self.length or 'at most 1000'} values are needed, not {len(items)}"
            )
        return [self._scalar(item, kind) for item in items]

    @property
    def is_typed(self) -> bool:
        return bool(_TYPE.fullmatch(self.type))

    def _of_any_type(self, given: object) -> Any:
        """A Python literal is taken as that, and anything else as text."""
        if not isinstance(given, str):
            return [self._of_any_type(item) for item in given] if isinstance(given, list) else given
        words = {"true": True, "false": False, "none": None, "null": None}
        try:
            value = words[given.lower()] if given.lower() in words else _plain_value(given)
        except (ValueError, SyntaxError, TypeError):
            value = given
        if self.choices and str(value) not in self.choices.split(", "):
            raise self._error(f"{quoted(given)} is not one of {self.choices}")
        if isinstance(self.default, dict | list) and isinstance(value, str):
            raise self._error(f"{quoted(given)} is not written like its default, {self.default!r}")
        return value

    def _scalar(self, given: object, kind: str) -> Any:
        text = str(given).strip()
        if kind == "bool":
            if text.lower() not in _TRUTH:
                raise self._error(f"{quoted(text)} is neither true nor false")
            return _TRUTH[text.lower()]
        if kind == "str":
            return self._choice(text) if self.choices else str(given)
        number = self._number(text)
        if kind == "int" and not number.is_integer():
            raise self._error(f"{text} is not a whole number")
        if not self._within_range(number):
            unit = f" {self.unit}" if self.unit else ""
            raise self._error(f"{text} is outside the range {self.range}{unit}")
        if kind == "int" or (kind == "number" and re.fullmatch(r"[-+]?[\d_ ]+(e\d+)?", text)):
            return int(text) if text.isdecimal() else int(number)
        return number

    def _choice(self, text: str) -> str:
        choices = self.choices.split(", ")
        for choice in choices:
            if choice.lower() == text.lower():
                return choice
        raise self._error(f"{quoted(text)} is not one of {self.choices}")

    def _number(self, text: str) -> float:
        numeral = read_numeral(text)
        point, comma = numeral.with_point, numeral.with_comma
        if point is not None and comma is not None and "," in text:
            raise self._error(f"{text} could be {point:g} or {comma:g}. Write one of those")
        number = comma if point is None else point
        if number is None:
            raise self._error(f"{quoted(text)} is not a number")
        return from_percent(number) if numeral.percent and "%" not in self.unit else number

    def _within_range(self, number: float) -> bool:
        if not (bounds := _RANGE.fullmatch(self.range)):
            return True
        opening, low, high, closing = bounds.groups()
        above = number >= float(low) if opening == "[" else number > float(low)
        return above and (number <= float(high) if closing == "]" else number < float(high))

    def _error(self, cause: str) -> InputError:
        return InputError(f"Parameter {self.name}: {cause}.")


def split_list(text: str) -> list[str]:
    """The items of "[1, 2]" or "1,2". Decimal commas need "0,5; 0,7" or "0,5, 0,7"."""
    inner = text.strip()
    if inner[:1] + inner[-1:] in ("[]", "()"):
        inner = inner[1:-1]
    separator = ";" if ";" in inner else r",\s" if re.search(r",\s", inner) else ","
    items = (item.strip(" \t\r\n,'\"") for item in re.split(separator, inner))
    return [item for item in items if item]


def split_paths(text: str, folder: Path) -> list[str]:
    """The tables in "[a.csv, b.csv]". A comma in a file's name or in an option parts nothing."""
    inner = text.strip()
    if inner[:1] + inner[-1:] == "[]":
        inner = inner[1:-1]
    paths: list[str] = []
    for piece in inner.split(","):
        names_a_file = re.search(r"\.[A-Za-z]\w{1,6}$", piece.partition("::")[0].strip(" '\""))
        ended = paths and ("::" in paths[-1] or (folder / paths[-1].strip(" '\"")).is_file())
        begun = paths and not re.search(r"\.[A-Za-z]\w{1,6}(::|$)", paths[-1].strip(" '\""))
        if paths and (not names_a_file or (begun and not ended)):
            paths[-1] += f",{piece}"
        else:
            paths.append(piece)
    return [path for each in paths if (path := each.strip(" \t\r\n,'\""))]


def _found(given: str, folder: Path) -> str:
    source = Source.parse(given, folder)
    source.check()
    return str(source)


def read_notebook(path: Path) -> dict[str, Any]:
    """The notebook's JSON, without the cost of importing Jupyter."""
    try:
        notebook: dict[str, Any] = json.loads(Source(path, {}).read())
        if "worksheets" in notebook:  # saved before 2015
            import nbformat

            notebook = json.loads(json.dumps(nbformat.reads(json.dumps(notebook), as_version=4)))
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
            if cell["cell_type"] not in ("code", "markdown", "raw"):
                raise ValueError
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a Jupyter notebook.") from None
    return notebook


def uses_helpers(cells: Sequence[Mapping[str, Any]]) -> bool:
    """Whether the cells import our package, as opposed to a helpers.py of their author's."""
    ours = "|".join(["study", "show", "tables", *papers()])
    pattern = (
        rf"(?m)^\s*(?:from helpers\.(?:{ours})\b|import helpers\.(?:{ours})\b|from helpers import "
        rf"[\w, ]*\b(?:{'|'.join(papers() or ['study'])})\b)"
    )
    return any(re.search(pattern, cell["source"]) for cell in cells if cell["cell_type"] == "code")


def cell_tags(cell: Mapping[str, Any]) -> Sequence[str]:
    tags: Sequence[str] = cell.get("metadata", {}).get("tags", [])
    return tags


def declared(notebook: Path) -> dict[str, Parameter]:
    """The parameters that a notebook declares, by name."""
    for cell in read_notebook(notebook)["cells"]:
        if "parameters" in cell_tags(cell) and cell["cell_type"] == "code":
            try:
                return parse_cell(cell["source"])
            except SyntaxError as error:
                raise InputError(f"{notebook.name}, parameters cell: {error}.") from None
    return {}


def parse_cell(source: str) -> dict[str, Parameter]:
    """Each assignment is a parameter. Other lines, such as imports and magics, are passed over."""
    source = re.sub(r"(?m)^[%!].*", "pass", source)
    lines = source.splitlines()
    parameters = {}
    for node in ast.parse(source).body:
        meaning, *fields = _FIELD.split(_comment_above(lines, node.lineno))
        details = {
            key.lower(): text.strip().removesuffix(".")
            for key, text in zip(fields[::2], fields[1::2], strict=True)
        }
        for name, annotation, value in _assignments(node):
            try:
                default, is_formula = _plain_value(value), False
            except (ValueError, TypeError):
                default, is_formula = ast.unparse(value), True
            inferred = "any" if is_formula else _inferred(default)
            fields_given: dict[str, Any] = details | (
                _annotated(annotation) if annotation else {"type": inferred}
            )
            parameters[name] = Parameter(
                name,
                default=default,
                meaning=meaning.strip(),
                is_formula=is_formula,
                **fields_given,
            )
    return parameters


def resolve(
    parameters: Mapping[str, Parameter], given: Mapping[str, object], folder: Path = Path()
) -> dict[str, Value]:
    """The given values, checked and converted. Tables are found from `folder`."""
    refuse_unknown(given, parameters)
    return {name: parameters[name].convert(value, folder) for name, value in given.items()}


def _assignments(node: ast.stmt) -> Iterator[tuple[str, ast.expr | None, ast.expr]]:
    match node:
        case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
            yield name, node.annotation, value
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
            for target, value in zip(names, values, strict=False):
                if isinstance(target, ast.Name):
                    yield target.id, None, value
        case ast.Assign(targets=targets, value=value):
            yield from ((each.id, None, value) for each in targets if isinstance(each, ast.Name))


def _plain_value(source: ast.expr | str) -> Any:
    """A literal that run.json can hold."""
    value = ast.literal_eval(source)
    json.dumps(value, allow_nan=False)
    return value


def _annotated(annotation: ast.expr) -> dict[str, str]:
    text = re.sub(r"\b(?:typing|t)\.", "", ast.unparse(annotation))
    text = re.sub(r"^Optional\[(.+)\]$", r"\1 | None", text).replace("List[", "list[")
    listed = re.fullmatch(r"Literal(\[.+\])( \| None)?", text)
    if listed is None:
        return {"type": text}
    try:
        choices = _plain_value(listed[1])
    except (ValueError, TypeError):
        return {"type": "any"}
    kind = "str" + (listed[2] or "") if all(isinstance(each, str) for each in choices) else "any"
    return {"type": kind, "choices": ", ".join(map(str, choices))}


def _inferred(default: object) -> str:
    """A "number" is whole or not as it is typed: an author's n = 3 may be a count or a size."""
    kinds = {bool: "bool", int: "number", float: "float", str: "str"}
    if isinstance(default, list) and default and {*map(type, default)} <= {int, float}:
        return "list[number]"
    return kinds.get(type(default), "any")


def _comment_above(lines: list[str], line_number: int) -> str:
    comment: list[str] = []
    for line in reversed(lines[: line_number - 1]):
        if not line.startswith("#"):
            break
        comment.insert(0, line.lstrip("# ").rstrip())
    return " ".join(comment)


@cache
def of_paper(paper: str) -> dict[str, Parameter]:
    """The parameters of one of our own notebooks."""
    return declared(notebook_path(paper))


def with_defaults(paper: str, given: Mapping[str, object]) -> dict[str, Any]:
    """Every parameter of a paper, for its API: those given, checked as the command line checks
    them, and the defaults of the rest. A table is left for the reader, as it may be a DataFrame.
    """
    parameters = of_paper(paper)
    tables = {n: value for n, value in given.items() if n in parameters and parameters[n].table}
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    others = {name: value for name, value in given.items() if name not in tables}
    return resolve(parameters, defaults | others) | tables
