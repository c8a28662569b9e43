"""`reproduce copy`: the notebooks and example inputs, to edit."""

import shutil
from pathlib import Path

from helpers import collection
from helpers.errors import InputError


def copy_notebooks(folder: Path) -> str:
    """A file that is already there is kept, as it may hold the user's edits."""
    targets = {}
    for paper in collection.papers():
        targets[folder / f"{paper}.ipynb"] = collection.notebook_path(paper)
        for example in sorted((collection.DATA / paper / "examples").glob("*")):
            targets[folder / "examples" / paper / example.name] = example
    kept = [target for target in targets if target.exists()]
    try:
        for target, source in targets.items():
            if target not in kept:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    return "\n".join(
        [
            *(f"Kept {target}, which was already there." for target in kept),
            f"Copied {len(targets) - len(kept)} files to {folder}.",
            f'To edit:   jupyter lab "{folder}"',
            f'To report: reproduce run "{next(iter(targets))}"',
        ]
    )
