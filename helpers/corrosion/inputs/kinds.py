"""What each row of a listing is: corrosion, another flaw, a girth weld, or some fitting."""

import re

import numpy as np
import pandas as pd

from helpers.corrosion.inputs.vendors import headers_for, labels
from helpers.errors import quoted
from helpers.tables import Table
from helpers.tables.units import normal
from helpers.text.words import counted, some

CORROSION, FLAW, WELD, FITTING, UNKNOWN = "corrosion", "flaw", "weld", "fitting", "unknown"

_OTHER_CAUSE = re.compile(
    r"manufactur|\b(mill|mfg|miac?|mian|goug|grin|lami|crac|scc|arcs)\b|goug|grind|scratch|crack"
    r"|mechanical|construction|laminat|inclusion|arc (strike|burn)|\b(non|not|no) ?corro"
    r"|завод|технологич|механическ|металлург|трещин|\bкрн\b|стресс|расслоен|задир|риск[аи]|шлифов"
)
_CORROSION = re.compile(
    r"(?<!anti)(?<!anti )corro|metal ?loss|wall loss|cluster|\bpit(s|ting|t)?\b|pinhole"
    r"|\b(ml|melo|corr|cocl|gene|pinh|axgr|axsl|cigr|cisl)\b|(axial|circumferential) (groov|slot)"
    r"|(?<!анти)корроз|потер[яи] металла|каверн|язв|питтинг|кластер|канавк"
)
_FLAW = re.compile(
    r"\bdents?\b|deformation|ovality|wrinkle|buckle|ripple|bulge|(weld|seam) .*"
    r"(anomaly|defect|flaw)"
    r"|\b(gwan|lwan|swan|other)\b|вмятин|гофр|овальн|аномалия .*шва|дефект .*шва|другое|прочее"
)
_WELD = re.compile(
    r"(weld )?(girth ?weld|gwd?|weld|(circumferential|circ|butt|field) weld)( (no )?\d+)?"
    r"|((кольцевой|поперечный|сварной) )*(шов|стык)( кольцевой| поперечный)?"
)
_FITTING = re.compile(
    r"\b(valve|tee|tap|bend|flange|support|casing|marker|agm|magnet|attachment|anode|launcher"
    r"|receiver|offtake|sleeve|wrap|recoat|repair|patch|clamp|seam|start|end|component|fitting)\b"
    r"|(thickness|wt) change|change (in|of) wall|(additional|extra|excess) metal|metal object"
    r"|кран|тройник|отвод|маркер|патрон|футляр|муфт|ремонт|шов|труба|изменение толщины"
    r"|дополнительный металл|задвижк|фланец|опора"
)
_SAMPLE = 5000


def kind_of(label: str) -> str:
    """A cause other than corrosion decides. Otherwise, what the label names first does."""
    words = normal(label)
    if _OTHER_CAUSE.search(words):
        return FLAW
    corrosion, flaw = _CORROSION.search(words), _FLAW.search(words)
    if corrosion and not (flaw and flaw.end() <= corrosion.start() and "dent" in flaw[0]):
        return CORROSION
    if flaw:
        return FLAW
    if _WELD.fullmatch(words):
        return WELD
    return FITTING if _FITTING.search(words) else UNKNOWN


def classify(table: Table, has_depth: np.ndarray) -> pd.DataFrame | None:
    """Each row's `label` and `kind`, or None if no column gives types."""
    headers = _type_headers(table)
    if not headers:
        if "corrosion" in table.options:
            raise table.error('no column gives types. Add "::feature=Your header" too')
        return None
    code = np.zeros(len(has_depth), dtype=int)
    parts: list[list[str]] = [[]]
    for header in headers:
        codes, texts = labels(table, header)
        table.take(header)
        code, pairs = pd.factorize(code * len(texts) + codes)
        parts = [[*parts[pair // len(texts)], texts[pair % len(texts)]] for pair in pairs]
    table.say(f"Types read from {' and '.join(map(quoted, headers))}.")
    names = np.array([", ".join(dict.fromkeys(filter(None, each))) for each in parts], dtype=object)
    kinds = np.array([_joint_kind(each) for each in parts], dtype=object)
    if chosen := table.options.get("corrosion"):
        kinds = _as_chosen(chosen, parts, kinds)
    else:
        _settle_unknown(table, names, kinds, np.bincount(code[has_depth], minlength=len(kinds)))
    return pd.DataFrame({"label": names[code], "kind": kinds[code]}, index=table.frame.index)


def _type_headers(table: Table) -> list[str]:
    """Several columns may share the job, as "Anomaly" in one and "Corrosion" in the next.

    Under a header that we do not know, a column counts if nearly all its words are types.
    """
    named = headers_for(table, "feature")
    if "feature" in table.options:
        return named
    known = {header: _known_share(table, header) for header in named}
    if found := [header for header in named if known[header][0] > 0]:
        return found
    remarks = headers_for(table, "comment")
    for header in table.others:
        share, corrosion = _known_share(table, header)
        if share >= 0.8 and corrosion and header not in remarks:
            return [header]
    return named[:1]


def _known_share(table: Table, header: str) -> tuple[float, bool]:
    cells = table.cells(header)
    sample = pd.Series(cells[:: len(cells) // _SAMPLE + 1], dtype=object).value_counts()
    kinds = np.array([kind_of(c) if isinstance(c, str) else UNKNOWN for c in sample.index[:200]])
    known = sample.to_numpy()[:200][kinds != UNKNOWN].sum()
    return float(known / max(sample.sum(), 1)), bool((kinds == CORROSION).any())


def _joint_kind(parts: list[str]) -> str:
    """Metal loss in one column that is a gouge in another is a gouge."""
    kinds = [kind_of(part) for part in parts]
    if any(_OTHER_CAUSE.search(normal(part)) for part in parts):
        return FLAW
    return next((kind for kind in (CORROSION, FLAW, WELD, FITTING) if kind in kinds), UNKNOWN)


def _as_chosen(chosen: str, parts: list[list[str]], kinds: np.ndarray) -> np.ndarray:
    wanted = {normal(label) for label in chosen.split("+")}
    named = [bool(wanted & {normal(" ".join(each)), *map(normal, each)}) for each in parts]
    return np.where(named, CORROSION, np.where(np.isin(kinds, [CORROSION, UNKNOWN]), FLAW, kinds))


def _settle_unknown(table: Table, names: np.ndarray, kinds: np.ndarray, deep: np.ndarray) -> None:
    """`deep` counts each label's rows that have a depth. A label in doubt is never passed over.

    A listing that calls some rows corrosion means something else by its other words.
    """
    doubtful = (kinds == UNKNOWN) & (deep > 0)
    says_corrosion = deep[kinds == CORROSION].any()
    taken = doubtful & ((names == "") | (not says_corrosion))
    for which, fate in ((taken, "counted as corrosion"), (doubtful & ~taken, "left out")):
        if which.any():
            listed = some([quoted(name) if name else "blank" for name in names[which]], 5)
            table.warn(
                f"In {table.name}, the type of {counted(int(deep[which].sum()), 'feature')} is "
                f"not one that we know: {listed}. We {fate.replace(' ', ' them ', 1)}. To name "
                'the types that are corrosion, add "::corrosion=One type+Another" after the file '
                "name."
            )
    kinds[doubtful] = FLAW
    kinds[taken] = CORROSION
