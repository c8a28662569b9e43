"""Parameter files, read as text: the notebook's types decide what 1e-5, 0,05 or `no` means."""

from pathlib import Path

import yaml

from helpers.errors import InputError
from helpers.text.encoding import decode
from helpers.text.sources import Source

MAX_BYTES = 2**20


def read_parameter_file(path: Path) -> dict[str, object]:
    raw = Source(path, {}).read()
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path.name} is over 1 MB, too large for a parameter file.")
    text = decode(raw, path.name)[0].replace("\t", " ").replace("\u00a0", " ")
    try:
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path.name}, line {mark.line + 1}" if mark else path.name
        cause = getattr(error, "problem", None) or "this is not YAML"
        raise InputError(f'{place}: {cause}. Each line should read "name: value".') from None
    if root is None:
        return {}
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f'{path.name}: each line should read "name: value".')
    values: dict[str, object] = {}
    for key, node in root.value:
        place = f"{path.name}, line {key.start_mark.line + 1}"
        items = node.value if isinstance(node, yaml.SequenceNode) else [node]
        if not all(isinstance(item, yaml.ScalarNode) for item in [key, *items]):
            raise InputError(f"{place}: expected a name, and a value or a list of values.")
        if key.value in values:
            raise InputError(f"{place}: {key.value} is set twice.")
        if isinstance(node, yaml.ScalarNode):
            values[key.value] = node.value
        elif node.flow_style and "#" not in (
            typed := text[node.start_mark.index : node.end_mark.index]
        ):
            values[key.value] = typed  # YAML would split [0,95, 0,99] into four
        else:
            values[key.value] = [item.value for item in items]
    return values
