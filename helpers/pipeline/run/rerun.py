"""Did each cell give what the author saved?"""

import base64
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import unescape
from itertools import zip_longest
from typing import Any

from helpers.notebook.outputs import KEY
from helpers.notebook.parameters import cell_tags
from helpers.notebook.streams import as_shown, joined
from helpers.pipeline.render import images
from helpers.pipeline.run import likeness
from helpers.pipeline.run.likeness import Likeness
from helpers.text.words import counted, listed, some

Output = Mapping[str, Any]

_WARNING = re.compile(
    r"(?m)^.*:\d+: \w*Warning: (?:.*\n(?:(?:.+\n){0,12}?  \S.*\n?)?)|^.*\w+Warning\b.*\n?"
)
_HANDLE = re.compile(
    r"[\[(\s]*(?:<Figure "
    r"size|<(?:matplotlib|mpl_toolkits|seaborn|IPython)\.|<\w*(?:Axes|Container)|"
    r"array\(\[+<\w*Axes|Text\().*",
    re.DOTALL,
)
"""What a drawing call returns. It tells of the library's version, not of the result."""


@dataclass(frozen=True)
class Change:
    noun: str
    likeness: Likeness
    saved: str | images.Image
    rerun: str | images.Image


def judge_cells(
    saved: Sequence[Mapping[str, Any]], notebook: Mapping[str, Any], tolerance: float
) -> Counter[str]:
    """Put a status into the metadata of each code cell of the executed notebook."""
    originals = [cell for cell in saved if cell["cell_type"] == "code"]
    anything_saved = any(cell.get("outputs") for cell in originals)
    stopped_at, tally = 0, Counter[str]()
    for cell in notebook["cells"]:
        found = cell["metadata"].get(KEY, {})
        if "number" in found:
            original = originals[found["number"] - 1]
            if stopped_at:
                found.update(status="error", detail=f"not run, as cell {stopped_at} failed")
            elif "error" in found:
                found.update(status="error", detail=found["error"])
            elif "skip-execution" in cell_tags(cell):
                found.update(status="not_stored", detail="not run, as its tag asks")
            elif not original.get("outputs") and not (
                anything_saved and original.get("execution_count")
            ):
                found.update(status="not_stored", detail="")
            else:
                outputs = original.get("outputs", []), cell["outputs"]
                found.update(_verdict(changes(*outputs, tolerance, cell["source"])))
            tally[found["status"]] += 1
        if found.get("stopped"):
            stopped_at = found.get("number", -1)
    return tally


def changes(
    saved: Iterable[Output], rerun: Iterable[Output], tolerance: float, code: str = ""
) -> list[Change]:
    """Each thing that is not the same. Things of a kind are paired in their order."""
    old, new = _things(saved), _things(rerun)
    found = []
    for noun in old | new:
        for before, after in zip_longest(old.get(noun, []), new.get(noun, []), fillvalue=""):
            if isinstance(before, str) and isinstance(after, str):
                like = likeness.of_texts(before, after, tolerance, code)
            elif isinstance(before, str) or isinstance(after, str):
                like = Likeness(
                    "differs", "a picture is new" if before == "" else "a picture is gone"
                )
            else:
                like = likeness.of_pictures(before, after)
            if like.status != "same":
                found.append(Change(noun, like, before, after))
    return found


def answer(notebook: Mapping[str, Any], changed: Sequence[str]) -> str:
    """For a notebook that makes no claims: whether it ran, and whether it gave what was saved."""
    cells = [
        found for cell in notebook["cells"] if "status" in (found := cell["metadata"].get(KEY, {}))
    ]
    numbers = {
        s: [c["number"] for c in cells if c["status"] == s]
        for s in ("same", "close", "differs", "not_stored")
    }
    failed = [cell["number"] for cell in cells if "error" in cell]
    compared = len(numbers["same"]) + len(numbers["close"]) + len(numbers["differs"])
    if failed:
        stopped = any(cell.get("stopped") for cell in cells)
        lead = (
            f"The notebook {'stopped at' if stopped else 'failed in'} {_cells(failed)} of its "
            f"{len(cells)} code cells."
        )
    elif len(numbers["not_stored"]) + compared < len(cells) or not cells:
        lead = "The notebook did not run." if cells else "The notebook has no code to run."
    elif numbers["differs"]:
        lead = "The notebook ran to its end, but did not give all that its author saved."
    elif compared:
        lead = "The notebook ran to its end, and gave what its author saved."
    else:
        lead = (
            "The notebook ran to its end. It was saved without outputs, so there is nothing to "
            "compare."
        )
    counts = [
        (numbers["differs"], f"another result in {_cells(numbers['differs'])}"),
        (numbers["same"], f"the same in {counted(len(numbers['same']), 'cell')}"),
        (numbers["close"], f"nearly the same in {_cells(numbers['close'])}"),
    ]
    sentences = [lead]
    if compared:
        sentences.append(f"It gave {listed(words for found, words in counts if found)}.")
        if numbers["not_stored"]:
            sentences.append(f"Nothing was saved for {_cells(numbers['not_stored'])}.")
        if changed:
            sentences.append(f"You changed {listed(changed)}, so differences are to be expected.")
    return " ".join(sentences)


def _cells(numbers: Sequence[int]) -> str:
    if len(numbers) > 8:
        return f"cells {some(numbers, 6)}"
    return f"{'cells' if numbers[1:] else 'cell'} {listed(numbers)}" if numbers else ""


def _verdict(found: list[Change]) -> dict[str, Any]:
    apart = [change for change in found if change.likeness.status == "differs"]
    details = dict.fromkeys(f"{change.noun}: {change.likeness.detail}" for change in apart or found)
    return {
        "status": "differs" if apart else "close" if found else "same",
        "detail": "; ".join(list(details)[:4]),
        "pairs": [[_kept(change.saved), _kept(change.rerun)] for change in apart[:8]],
    }


def _kept(thing: str | images.Image) -> dict[str, Any]:
    if isinstance(thing, str):
        return {"text": thing}
    return {
        "image": base64.b64encode(thing.content).decode(),
        "suffix": thing.suffix,
        "width": thing.width,
    }


def _things(outputs: Iterable[Output]) -> dict[str, list[str | images.Image]]:
    """What the outputs show, by kind. All that went to one stream is one text."""
    things: dict[str, list[str | images.Image]] = {}
    streams = {"stdout": "", "stderr": ""}
    for output in joined(outputs):
        if output["output_type"] == "stream":
            streams[output["name"]] += output["text"]
        elif output["output_type"] == "error":
            things.setdefault("error", []).append(f"{output['ename']}: {output['evalue']}")
        elif found := _shown(output.get("data", {})):
            things.setdefault(found[0], []).append(found[1])
    texts = {"text": streams["stdout"], "log": _WARNING.sub("", streams["stderr"])}
    printed: dict[str, list[str | images.Image]] = {
        noun: [text.strip("\n")] for noun, text in texts.items() if text.strip()
    }
    return printed | things


def _shown(data: Mapping[str, Any]) -> tuple[str, str | images.Image] | None:
    plain, html = (as_shown("".join(data.get(kind, ""))) for kind in ("text/plain", "text/html"))
    if "<table" in html:
        return "table", _words_of(html)
    if "text/latex" in data and not plain.startswith("<"):  # its text outlasts its typesetting
        return "value", plain
    try:
        if image := images.from_bundle(data):
            return "figure", image
    except images.ImageError:
        return "figure", "(a picture that cannot be read)"
    for kind, content in data.items():
        if kind.endswith("json") and "widget" not in kind:
            figures = content.get("data", content) if "plotly" in kind else content
            return "chart" if "vnd" in kind else "value", json.dumps(
                figures, indent=1, sort_keys=True
            )
    if any("widget" in kind or "javascript" in kind for kind in data):
        return None
    rich = "".join(data.get("text/markdown", data.get("text/latex", ""))) or _words_of(html)
    text = rich or ("" if _HANDLE.fullmatch(plain) else plain)
    return ("value", text) if text.strip() else None


def _words_of(html: str) -> str:
    html = re.sub(r"(?is)<(script|style)\b.*?</\1>|<!--.*?-->", "", html)
    html = re.sub(r"(?i)</(tr|p|div|h\d|li|caption)>|<br\b[^>]*>", "\n", " ".join(html.split()))
    lines = unescape(re.sub(r"<[^>]*>", " ", html)).split("\n")
    return "\n".join(re.sub(r" {2,}", "  ", line).strip() for line in lines if line.strip())
