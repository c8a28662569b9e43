"""Run the points that are not yet finished, and write the table and the report."""

import threading

from helpers.pipeline.render.folder import write_document
from helpers.pipeline.run.jobs import Settings
from helpers.pipeline.run.progress import Progress, bar
from helpers.pipeline.run.publish import locked
from helpers.pipeline.sweep.cluster import run_on_cluster
from helpers.pipeline.sweep.local import run_locally
from helpers.pipeline.sweep.plan import Sweep
from helpers.pipeline.sweep.point import PointResult
from helpers.pipeline.sweep.store import Store, point_key
from helpers.text.csv_out import csv_bytes


def run_sweep(sweep: Sweep, settings: Settings, reports: bool, scheduler: str | None) -> int:
    with locked(sweep.out / "sweep.csv"):
        store = Store(sweep, settings.formats if reports else ())
        keys = [point_key(point) for point in sweep.points]
        results = _results(sweep, keys, store, settings, reports, scheduler)
        _write(sweep, keys, results, store, settings, reports)
    statuses = [results[key].status for key in keys]
    print(
        f"\n{statuses.count('ok')} of {len(keys)} points ran. The table: {sweep.out / 'sweep.csv'}"
    )
    print(f"Open {sweep.out / f'report.{settings.formats[0]}'}")
    return 0 if {*statuses} == {"ok"} else 2 if {*statuses} == {"bad input"} else 1


def _results(
    sweep: Sweep,
    keys: list[str],
    store: Store,
    settings: Settings,
    reports: bool,
    scheduler: str | None,
) -> dict[str, PointResult]:
    points = dict(zip(keys, sweep.points, strict=True))
    results = {key: result for key in points if (result := store.finished(key))}
    waiting = {key: point for key, point in points.items() if key not in results}
    progress, lock, name = Progress(), threading.Lock(), sweep.base.name
    progress.say(f"{name}: {len(points)} points, {len(results)} skipped as already finished")

    def done(key: str, result: PointResult) -> None:
        if result.status == "ok":
            store.keep(key, result)
        with lock:
            results[key] = PointResult(result.status, result.results, result.message)
            line = f"[{len(results)}/{len(points)}] {sweep.label(points[key])}: {result.status}"
            if result.message:
                progress.say(f"{line}: {result.message}", error=True)
            else:
                progress.log(line)
            progress.update(name, bar(len(results), len(points)))

    try:
        if waiting:
            progress.update(name, bar(len(results), len(points)))
            if scheduler:
                run_on_cluster(scheduler, waiting, settings, reports, done)
            else:
                run_locally(waiting, settings, reports, done)
    finally:
        progress.close()
    return results


def _write(
    sweep: Sweep,
    keys: list[str],
    results: dict[str, PointResult],
    store: Store,
    settings: Settings,
    reports: bool,
) -> None:
    # These load pandas and matplotlib, which the kernels need not wait for.
    from helpers.notebook.tabulate import full_csv
    from helpers.pipeline.sweep.summary import sweep_document, sweep_table

    ordered = [results[key] for key in keys]
    frame = sweep_table(sweep, ordered)
    saved = frame
    if reports:
        folders = [store.report_folder(k) if results[k].status == "ok" else "" for k in keys]
        saved = frame.assign(report=folders)
    draft = store.new_draft()
    (draft / "sweep.csv").write_bytes(csv_bytes(full_csv(saved)))
    write_document(sweep_document(sweep, frame), draft, settings.formats)
    store.publish(draft)
