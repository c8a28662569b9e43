"""A paper's `printed.toml`: its inputs, and each number or conclusion that it prints."""

import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from helpers.errors import InputError

VERDICTS = {
    "reproduced": "agrees, from the paper's own inputs",
    "calibrated": "agrees, after an unpublished input was fitted",
    "replicated": "holds on other, public data",
    "erratum": "wrong by the paper's own formulas or tables",
    "differs": "disagrees, but is not shown to be the paper's error",
    "untestable": "needs something unpublished",
}

AGREEING = ("reproduced", "calibrated", "replicated")
EVIDENCE = {
    "independent": "came out of the model, and nothing was fitted to it",
    "fitted": "was a target of a fit, or follows from one",
    "trivial": "is an input, a label, an identity, or too small for the printed digits to test",
    "none": "does not exist",
}

_NUMBER = re.compile(r"(?:([≥≤]) ?)?(-?\d+(?:\.\d+)?(?:e-?\d+)?)")


@dataclass(frozen=True)
class PrintedNumber:
    """A number as printed, perhaps as a bound: "0.0729", "≥ 0.97"."""

    value: Decimal
    bound: str = ""

    @classmethod
    def parse(cls, text: str) -> "PrintedNumber | None":
        match = _NUMBER.fullmatch(text)
        return cls(Decimal(match[2]), match[1] or "") if match else None

    @property
    def last_digit(self) -> Decimal:
        """One unit in the last printed digit."""
        return Decimal(1).scaleb(int(self.value.as_tuple().exponent))

    def admits(self, computed: float, tolerance: Decimal) -> bool:
        # Twelve digits: a float's own rounding must not tip a value over the edge.
        gap = Decimal(f"{computed:.12g}") - self.value
        if gap.is_nan():
            return False
        too_low, too_high = gap < -tolerance, gap > tolerance
        return not ((too_low and self.bound != "≤") or (too_high and self.bound != "≥"))


@dataclass(frozen=True)
class Claim:
    id: str
    where: str
    printed: str
    verdict: str
    right: str = ""
    tolerance: str = ""
    reason: str = ""
    note: str = ""
    evidence: str = ""
    """Where it is not what the check's basis implies."""
    since: str = "1"
    """The first edition of the notebook that must give this verdict."""

    def __post_init__(self) -> None:
        if not all(isinstance(value, str) for value in vars(self).values()):
            raise ValueError('every field is a string in quotes, as in printed = "0.10"')
        if self.verdict not in VERDICTS:
            raise ValueError(f"the verdict must be one of {', '.join(VERDICTS)}")
        if self.evidence not in ("", "independent", "fitted", "trivial"):
            raise ValueError("the evidence must be independent, fitted or trivial")
        if not self.since.isdecimal():
            raise ValueError('"since" is the number of an edition, as in since = "2"')
        if self.tolerance and not (
            self.reason and PrintedNumber.parse(self.tolerance.rstrip(" %"))
        ):
            raise ValueError('a tolerance is a number or a percentage, and needs a "reason"')
        if self.verdict == "erratum" and not self.right:
            raise ValueError('an erratum needs the "right" value')
        if self.verdict in ("erratum", "differs", "untestable") and not self.note:
            raise ValueError(f'the verdict {self.verdict} needs a "note"')

    @property
    def figure(self) -> PrintedNumber | None:
        """The printed number, or None for a claim made in words."""
        return PrintedNumber.parse(self.printed)

    @property
    def allowance(self) -> Decimal:
        """The absolute tolerance. A bound, like a claim in words, has none by default."""
        figure = self.figure
        if figure is None or (figure.bound and not self.tolerance):
            return Decimal(0)
        if self.tolerance.endswith("%"):
            return abs(figure.value) * Decimal(self.tolerance.rstrip(" %")) / 100
        return Decimal(self.tolerance) if self.tolerance else figure.last_digit


@dataclass(frozen=True)
class Record:
    question: str
    inputs: dict[str, Any]
    rests_on: dict[str, Any]
    claims: dict[str, Claim]


def read_printed(path: Path) -> Record:
    place = f"{path.parent.name}/{path.name}"
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        question, rests_on, entries = table["question"], table["rests_on"], table["claims"]
    except (OSError, ValueError) as error:
        raise InputError(f"{place}: {error}.") from None
    except KeyError as error:
        raise InputError(f"{place}: the key {error} is missing.") from None
    notes = table.get("notes", {})
    claims = {}
    for name, fields in entries.items():
        try:
            shared = {
                key: notes.get(fields[key], fields[key]) for key in {"note", "reason"} & {*fields}
            }
            claims[name] = Claim(name, **fields | shared)
        except (TypeError, ValueError) as error:
            raise InputError(f"{place}, claim {name}: {error}.") from None
    return Record(question, table.get("inputs", {}), rests_on, claims)
