"""docs/adding-a-paper.md, followed to the letter, leaves the project's own tests passing."""

import shutil
import subprocess
import sys

from tests.sixth_paper import add_pumps
from tests.support import ROOT, environment, reproduce

ABOUT_EVERY_PAPER = ["import_rules", "notebooks", "project", "docs", "reports"]


def test_the_tests_pass_with_a_sixth_paper(tmp_path):
    root = add_pumps(tmp_path)
    for folder in ("tests", "docs"):
        shutil.copytree(ROOT / folder, root / folder, dirs_exist_ok=True)
    for file in (path for path in ROOT.iterdir() if path.is_file()):
        shutil.copy(file, root)

    def python(*words):
        command = [sys.executable, "-m", *words]
        done = subprocess.run(
            command, cwd=root, env=environment(root), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    python("helpers.pipeline.cli.refresh", "pumps")
    assert reproduce("--format", "html", cwd=root, root=root).returncode == 0
    files = [f"tests/test_{name}.py" for name in ABOUT_EVERY_PAPER]
    chosen = "pumps or scorecard or test_import_rules or readme"
    said = python("pytest", "-v", "-k", chosen, *files, "notebooks/pumps.ipynb")
    assert said.count("[pumps]") >= 8
