"""Free text that changes what the numbers mean: a remark on a row, or a note under the table.

No row is dropped on the word of free text. The reader of the result is told, and given the option.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from helpers.errors import quoted
from helpers.tables.grid import Cells, Row, filled, is_words
from helpers.tables.table import Table, located
from helpers.tables.units import is_unit_like, normal

GONE = (
    r"retired|mothball\w*|decommission\w*|dismantled|demolished|scrapped|written off|withdrawn|"
    r"sold|inactive|deactivated|out of service|not in service|no[nt] operat\w*|laid up|"
    r"shut ?down|"
    r"вывед\w*|демонт\w*|(?:за)?консерв\w*|списан\w*|исключен\w*|не в работе|не действ\w*"
)
"""Of a thing that no longer serves. Like the next two, a pattern for lower-case words."""
UNBUILT = r"^planned$|^план\w*$|proposed|under construction|not yet|cancel\w*|строится|^проект\w*$"
UNDONE = (
    r"cancel\w*|postponed|deferred|rejected|withdrawn|skipped|missed|"
    r"not (?:carried out|done|performed|completed)|отмен\w*|перенес\w*|отложен\w*|"
    r"не (?:выполн|провед|провод)\w*"
)

_ASKS = re.compile(
    r"(is )?(available|active|in use|in service|done|completed?|performed|approved|"
    r"выполнено?|проведено?|в работе)"
)
_NO = re.compile(r"no|n|false|нет")
_OF_ALL_VALUES = re.compile(
    r"((notes?|примечание) )?(all |все )?"
    r"(values|figures|data|amounts|quantities|numbers|значения|данные|величины)\b"
)
_QUALIFIES = re.compile(
    rf"\b(?:{GONE}|{UNBUILT}|{UNDONE}|only|exclud\w*|except|without|incomplete|provisional|"
    r"estimated?|multipl\w+|только|без|кроме|неполн\w+|оценк\w+|умнож\w+)\b"
)
_LAST_ROWS = 8


def void_rows(table: Table, words: str) -> Iterator[str]:
    """A warning for each column whose text has these words on a row that still counts."""
    pattern = re.compile(rf"\b(?:{words})\b")
    left_out = [row for rows in table.account.left_out.values() for row in rows]
    counted = ~table.frame.index.isin(left_out)
    for header in table.spare:
        codes, distinct = pd.factorize(np.asarray(table.cells(header), dtype=object))
        asks = _ASKS.fullmatch(normal(header))
        texts = [normal(cell) if is_words(cell) else "" for cell in distinct]
        says = [bool(pattern.search(text) or (asks and _NO.fullmatch(text))) for text in texts]
        if (found := np.append(says, False).astype(bool)[codes] & counted).any():
            rows = table.frame.index[found].tolist()
            cause = (
                f"{quoted(header)} says {quoted(distinct[codes[found][0]])}, but the row counts "
                f"like any other. To leave out every such row, {_option(rows, header)}"
            )
            yield located(table.name, cause, rows[0])


def _option(rows: Sequence[int], header: str) -> str:
    if len(rows) > 20:
        return f'add "::where={header}!=Its value" after the file name'
    return f'add "::skip={",".join(map(str, rows))}" after the file name'


def notes_of_unit(rows: Cells) -> list[Row]:
    """The likes of "All values in kW" under a table, which count as a title does."""
    last = (rows.row(i) for i in range(max(len(rows) - _LAST_ROWS, 0), len(rows)))
    lone: list[list[Any]] = [texts for row in last if len(texts := filled(row)) == 1]
    return [texts for texts in lone if _OF_ALL_VALUES.match(normal(texts[0]))]


def qualifies(note: str) -> bool:
    """Whether a note says more than who made the table, and when."""
    words = normal(note)
    names_a_unit = any(
        is_unit_like(" ".join(after.split()[:3])) for after in re.split(r"\b(?:in|в) ", words)[1:]
    )
    return note.startswith("*") or names_a_unit or bool(_QUALIFIES.search(words))
