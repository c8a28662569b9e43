"""The notebook, run as a reviewer and as a planner would run it."""

import itertools
import json
import subprocess
import sys

import numpy as np
import pytest

from helpers.notebook.outputs import last_of_kind
from tests.support import ROOT, claims, environment, report, reproduce, table


def test_the_default_report_has_each_printed_number_and_the_ieee_indices(tmp_path):
    folder = report("adequacy", tmp_path, "--format", "html")
    found = claims(folder).drop_duplicates("printed").set_index("printed")
    assert found.loc["0.857375", "verdict"] == "reproduced"
    assert found.loc["0.03645", "verdict"] == "erratum"
    assert float(found.loc["0.03645", "computed"]) == pytest.approx(0.0729)
    indices = table(folder, "indices").set_index("index")["value"]
    assert indices[["lole_hours", "lole_days", "eens_mwh"]].tolist() == pytest.approx(
        [9.394175489, 1.368862906, 1176.29846], rel=1e-8
    )


def test_a_users_fleet_with_fractional_megawatts_matches_enumeration(tmp_path):
    generator = np.random.default_rng(7)
    mw, rate = generator.uniform(5, 90, 9).round(3), generator.uniform(0, 0.2, 9).round(3)
    load = (mw.sum() * generator.uniform(0.5, 0.95, 48)).round(4)
    rows = "".join(f"{size},{chance}\n" for size, chance in zip(mw, rate, strict=True))
    (tmp_path / "U.csv").write_text("capacity_mw,outage_rate\n" + rows)
    (tmp_path / "L.csv").write_text("load_mw\n" + "\n".join(map(str, load)))
    folder = report("adequacy", tmp_path, "-p", "units", "U.csv", "-p", "load", "L.csv")

    up = np.array(list(itertools.product([False, True], repeat=9)))
    chance, short = np.where(up, 1 - rate, rate).prod(axis=1), load - (up @ mw)[:, None]
    loss = chance @ (short > 0)
    expected = [loss.sum(), loss.reshape(2, 24).max(axis=1).sum(), (chance @ short.clip(0)).sum()]
    assert table(folder, "indices")["value"][:3].tolist() == pytest.approx(expected, rel=1e-9)
    assert claims(folder).empty
    assert not (folder / "tables/table_3.csv").exists()


def test_papermill_alone_runs_it_and_voids_the_verdicts(tmp_path):
    notebook = ROOT / "notebooks/adequacy.ipynb"
    command = [sys.executable, "-m", "papermill", notebook, "out.ipynb", "-p", "load_mw", "360"]
    subprocess.run(command, cwd=tmp_path, env=environment(), check=True)
    summary = last_of_kind(json.loads((tmp_path / "out.ipynb").read_bytes()), "summary")
    assert ("load_mw is 360, not 440" in summary["void"], summary["counts"]) == (True, {})


def test_what_was_given_but_not_used_is_told_on_the_terminal_and_above_the_contents(tmp_path):
    (tmp_path / "U.csv").write_text("capacity_mw,outage_rate,How many\n50,0.1,3\n")
    words = ["run", "adequacy", "-p", "units", "U.csv", "-p", "norm", "0.9", "--out", "."]
    done = reproduce(*words, "--format", "html", cwd=tmp_path)
    top = (tmp_path / "adequacy/report.html").read_text("utf-8").partition("<nav")[0]
    for note in ("these columns are not used: ", "::count=Your header", "norm concern only"):
        assert (note in done.stdout, note in top) == (True, True)
