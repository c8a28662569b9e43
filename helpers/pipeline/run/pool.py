"""Work side by side in threads, each with its own kernel, and stop them all on an interrupt."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from helpers.pipeline.run.kernel import Kernels

Result = TypeVar("Result")


def side_by_side(calls: list[Callable[[], Result]], workers: int, kernels: Kernels) -> list[Result]:
    """Each call's result, in order. No kernel and no thread outlives this function."""
    pool = ThreadPoolExecutor(workers)
    try:
        futures = [pool.submit(call) for call in calls]
        # Short waits, since on Windows Ctrl-C cannot end an open one.
        while (state := wait(futures, timeout=0.2, return_when=FIRST_EXCEPTION)).not_done:
            for future in state.done:
                future.result()
        return [future.result() for future in futures]
    finally:
        with _uninterrupted():
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
            pool.shutdown()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A second Ctrl-C must not cut the clearing up short."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [signal.SIGINT, signal.SIGTERM] if in_main else []
    handlers = [signal.signal(number, signal.SIG_IGN) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
