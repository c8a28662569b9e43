"""The release's module paths and names, for the notebooks and programs that users still hold.

`table.MOVED` says where each went. The modules beside it adapt the few calls whose arguments
changed. An old path costs nothing until it is imported.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from helpers._released.table import MOVED

_PREFIX = "helpers."
_WITH_MOVED_NAMES = {key.partition(":")[0] for key in MOVED if ":" in key}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or (old not in MOVED and old not in _WITH_MOVED_NAMES):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            is_package = any(key.startswith(f"{old}.") for key in MOVED)
            return ModuleSpec(name, _Gone(), is_package=is_package)  # type: ignore[arg-type]
        spec.loader = _Kept(name, spec.origin)
        return spec


class _Kept(SourceFileLoader):
    """A path that is still in use, but has lost names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward(module)


class _Gone:
    """A path that no longer has a file. One that moved whole is the new module itself."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix(_PREFIX)
        if old in _WITH_MOVED_NAMES:
            _forward(module)
        elif not hasattr(module, "__path__"):
            sys.modules[module.__name__] = import_module(_PREFIX + MOVED[old])


def _forward(module: ModuleType) -> None:
    old = module.__name__.removeprefix(_PREFIX)
    moved = {key.partition(":")[2]: new for key, new in MOVED.items() if key.startswith(f"{old}:")}

    def rest() -> dict[str, Any]:
        return vars(import_module(_PREFIX + MOVED[old])) if old in MOVED else {}

    def find(name: str) -> Any:
        if name in moved:
            path, _, new_name = moved[name].partition(":")
            return getattr(import_module(_PREFIX + path), new_name or name)
        if name == "__all__":
            return [each for each in [*vars(module), *rest(), *moved] if not each.startswith("_")]
        if not name.startswith("_") and not _is_submodule(module, name) and name in rest():
            return rest()[name]
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    module.__getattr__ = find  # type: ignore[method-assign]


def _is_submodule(module: ModuleType, name: str) -> bool:
    """`from package import module` asks for the attribute first, which must not load the rest."""
    return PathFinder.find_spec(name, getattr(module, "__path__", [])) is not None
