"""What every paper's results have in common: notes, a figure, and a way to show themselves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from html import escape
from importlib import import_module
from typing import TYPE_CHECKING

import pandas as pd

from helpers.tables import Ledger

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """`ledger` is the account of each table that was read. A frame is built afresh on each call."""

    ledger: Ledger = field(default_factory=Ledger, kw_only=True)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, left out or doubtful. Read these before acting on the result."""
        return tuple(dict.fromkeys([*self.warnings, *self.ledger.notes, *self._notes()]))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that could change the answer."""
        return tuple(dict.fromkeys([*self._warnings(), *self.ledger.warnings()]))

    def plot(self) -> "Figure":
        """The result's main figure. Only this call loads matplotlib."""
        paper = type(self).__module__.split(".")[1]
        figure: Figure = import_module(f"helpers.{paper}.exhibits.figures").of_result(self)
        return figure

    def _warnings(self) -> list[str]:
        """Those that the model adds to the reader's, and that must not be missed."""
        return []

    @abstractmethod
    def _notes(self) -> list[str]:
        """Those that the model adds to the reader's."""

    @abstractmethod
    def _overview(self) -> tuple[str, pd.DataFrame]:
        """A title, and the table to show under it."""

    def __repr__(self) -> str:
        title, frame = self._overview()
        notes = [f"Note: {note}" for note in self.notes]
        return "\n".join([title, frame.to_string(index=False, max_rows=30), *notes])

    def _repr_html_(self) -> str:
        title, frame = self._overview()
        notes = "".join(f"<p><b>Note.</b> {escape(note)}</p>" for note in self.notes)
        table = frame.to_html(index=False, max_rows=30, border=0)
        return f'<div class="mathjax_ignore"><p><b>{escape(title)}</b></p>{table}{notes}</div>'
