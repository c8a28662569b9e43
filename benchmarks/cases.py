"""What a benchmark module offers: `races()` and `workloads()`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Race:
    """One problem solved by us and by a peer. `agree` takes the two answers, ours first."""

    name: str
    peer_name: str
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    agree: Callable[[Any, Any], bool]


@dataclass(frozen=True)
class Workload:
    """A model at one size. `run` is measured in a process of its own, after `prepare`."""

    name: str
    size: str
    run: Callable[[], object]
    prepare: Callable[[], object] = lambda: None
