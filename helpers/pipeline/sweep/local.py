"""Points on this machine: a kernel for each core, all drawing on one queue."""

from collections import deque
from collections.abc import Callable, Mapping

from helpers.pipeline.run.jobs import Settings, Task
from helpers.pipeline.run.kernel import Kernel, Kernels
from helpers.pipeline.run.launch import Launch
from helpers.pipeline.run.pool import side_by_side
from helpers.pipeline.sweep.point import PointResult, run_point


def run_locally(
    points: Mapping[str, Task],
    settings: Settings,
    whole: bool,
    done: Callable[[str, PointResult], None],
) -> None:
    queue, kernels = deque(points.items()), Kernels()
    notebook = next(iter(points.values())).notebook

    def work() -> None:
        with Kernel(notebook.parent, kernels, Launch.of(notebook, settings.kernel)) as kernel:
            while not kernels.stopped:
                try:
                    key, task = queue.popleft()
                except IndexError:
                    return
                result = run_point(task, kernel, settings.timeout, whole)
                if result.status == "ok" or not kernels.stopped:
                    done(key, result)

    workers = min(settings.workers(), len(points))
    side_by_side([work] * workers, workers, kernels)
