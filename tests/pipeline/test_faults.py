"""Each fault is really caused. The last good report survives it, and no kernel does."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from helpers.errors import InputError
from helpers.pipeline.run import publish
from tests.sixth_paper import edited_pumps
from tests.support import COMMAND, contents, environment, example, reproduce, start, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals and resource limits")

HANG = "import os, pathlib, time\npathlib.Path('pid').write_text(str(os.getpid()))\ntime.sleep(600)"
RUN = ["run", "pumps.ipynb", "--out", "out"]


@pytest.fixture(scope="module")
def good(pumps_root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("good")
    assert reproduce("--out", "out", cwd=folder, root=pumps_root).returncode == 0
    return folder / "out"


@pytest.fixture
def out(good, tmp_path):
    """A folder with a good report, which must be there untouched when the test ends."""
    shutil.copytree(good, tmp_path / "out")
    yield tmp_path / "out"
    assert contents(tmp_path / "out/pumps") == contents(good / "pumps")
    assert (tmp_path / "out/index.html").read_bytes() == (good / "index.html").read_bytes()


@pytest.fixture
def hanging(pumps_root, tmp_path, out):
    """Starts a run that hangs in a cell, and gives it with its kernel's process."""
    runs = []

    def hanging(*words):
        edited_pumps(pumps_root, tmp_path / "pumps.ipynb", HANG)
        runs.append(start(*RUN, *words, cwd=tmp_path, root=pumps_root))
        pid = wait_until(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
        return runs[-1], psutil.Process(int(pid))

    yield hanging
    for run in runs:
        run.kill()


def ended(run, kernel, out):
    error = run.communicate(timeout=120)[1]
    assert not kernel.is_running()
    assert "Traceback" not in error
    assert not list(out.glob(".reproduce/*.new"))
    return run.returncode, error


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_the_kernel(hanging, out, number):
    run, kernel = hanging()
    os.killpg(run.pid, number)
    code, error = ended(run, kernel, out)
    assert (code, "Interrupted" in error) == (128 + number, True)


def test_a_killed_kernel_is_named_and_its_notebook_kept(hanging, out):
    run, kernel = hanging()
    kernel.kill()
    code, error = ended(run, kernel, out)
    (kept,) = out.glob("failed/pumps-*.ipynb")
    assert (code, "the kernel died" in error, kept.name in error) == (1, True, True)
    assert "station_availability = 0.99" in kept.read_text("utf-8")


def test_a_cell_that_hangs_meets_the_time_limit(hanging, out):
    code, error = ended(*hanging("--timeout", "15"), out)
    assert (code, "time limit of 15 s" in error) == (1, True)


def test_a_second_run_into_one_folder_is_refused(hanging, pumps_root, tmp_path):
    run, _ = hanging()
    second = reproduce("--out", "out", cwd=tmp_path, root=pumps_root)
    assert (second.returncode, "Another run is writing" in second.stderr) == (1, True)
    assert run.poll() is None


def test_the_kernel_of_a_killed_run_ends_by_itself(hanging):
    run, kernel = hanging()
    run.kill()
    run.wait()

    def gone():
        try:
            return kernel.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_until(gone)


@pytest.mark.parametrize("code", ["raise ValueError('no')", "import sys\nsys.exit(0)"])
def test_a_notebook_that_stops_early_is_a_failure(pumps_root, tmp_path, out, code):
    edited_pumps(pumps_root, tmp_path / "pumps.ipynb", code)
    done = reproduce(*RUN, cwd=tmp_path, root=pumps_root)
    assert (done.returncode, "pumps: failed: a cell raised" in done.stderr) == (1, True)


def test_a_full_disk_is_named(pumps_root, tmp_path, out):
    script = f"""
import pathlib, sys
from helpers.pipeline.cli.main import main

write = pathlib.Path.write_bytes

def fill_up(path, content):
    write(path, content[:100] if path.name == "report.pdf" else content)
    if path.name == "report.pdf":
        raise OSError({errno.ENOSPC}, "No space left on device")

pathlib.Path.write_bytes = fill_up
sys.exit(main(["--out", "out"]))
"""
    command, variables = [sys.executable, "-c", script], environment(pumps_root)
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "pumps: failed: could not write out/pumps: No space left on device.\n"
    assert not list(out.glob(".reproduce/*.new"))


@pytest.mark.parametrize(
    ("theirs", "message"),
    [
        ("out", "Cannot write to out"),
        ("out/pumps/notes.txt", "holds files that reproduce did not write"),
        ("out/pumps/run.json", "holds files that reproduce did not write"),
        ("out/index.html", "was not written by reproduce"),
    ],
)
def test_what_is_not_ours_is_left_alone(pumps_root, tmp_path, theirs, message):
    (tmp_path / theirs).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / theirs).write_text("{}")
    done = reproduce("--out", "out", cwd=tmp_path, root=pumps_root)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert (tmp_path / theirs).read_text() == "{}"


def test_files_added_to_a_report_survive_the_next_and_stale_ones_of_ours_do_not(good, tmp_path):
    folder = Path(shutil.copytree(good / "pumps", tmp_path / "pumps"))
    (folder / "tables/mine.csv").write_text("mine")
    with pytest.raises(InputError, match="is not ours"), publish.publishing(folder) as draft:
        (draft / "tables").mkdir()
        (draft / "tables/mine.csv").write_text("new")
    with publish.publishing(folder) as draft:
        (draft / "report.html").write_text("new")
    assert contents(folder) == {Path("report.html"): b"new", Path("tables/mine.csv"): b"mine"}


def test_a_report_is_restored_after_a_kill_between_the_two_renames(out):
    (out / "pumps").rename(out / ".reproduce/pumps.old")
    with pytest.raises(RuntimeError), publish.publishing(out / "pumps"):
        raise RuntimeError
    assert (out / "pumps/report.html").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
@pytest.mark.parametrize("limit", ["256 MB", "2,000,000 rows", "100,000 units"])
def test_past_a_limit_comes_a_refusal_under_a_cap_on_memory_and_time(tmp_path, limit):
    import resource

    units, load = tmp_path / "units.csv", tmp_path / "load.csv"
    units.write_bytes(example("adequacy", "units.csv").read_bytes())
    load.write_text("load_mw\n" + "1\n" * (2_000_001 if "rows" in limit else 24))
    if "MB" in limit:
        os.truncate(load, 10 * 2**30)
    elif "units" in limit:
        units.write_text("capacity_mw,outage_rate,count\n" + "1,0.1,99999\n" * 50_000)

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, 3 * 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    command = [*COMMAND, "run", "adequacy", "-p", "units", units, "-p", "load", load]
    variables = environment(MALLOC_ARENA_MAX="2")
    done = subprocess.run(
        command, cwd=tmp_path, env=variables, preexec_fn=cap, capture_output=True, text=True
    )
    assert (done.returncode, limit in done.stderr) == (2, True), done.stderr
