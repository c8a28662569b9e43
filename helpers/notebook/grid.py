"""A table as it is shown: rows of finished text, which Jupyter, HTML and PDF all lay out alike."""

from dataclasses import dataclass, field
from html import escape

PROSE_LENGTH = 28
"""A column with a longer text than this is prose, and may wrap."""


@dataclass(frozen=True)
class Grid:
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    verdict_cells: list[list[int]] = field(default_factory=list)
    group_starts: list[int] = field(default_factory=list)
    footer: str = ""

    def is_prose(self, column: int) -> bool:
        return any(len(row[column]) > PROSE_LENGTH for row in self.rows)

    def as_text(self) -> str:
        """Every shown row, for nbval to compare."""
        lines = [" | ".join(row) for row in [self.header, *self.rows]]
        return "\n".join([*lines, self.footer]).rstrip("\n")

    def as_html(self) -> str:
        kinds = [
            "number" if numeric else "prose" if self.is_prose(column) else "word"
            for column, numeric in enumerate(self.numeric)
        ]
        verdicts = {(row, column) for row, column in self.verdict_cells}
        head = "".join(
            f'<th scope="col" class="{kind}">{escape(text)}</th>'
            for kind, text in zip(kinds, self.header, strict=True)
        )
        lines = [f'<table class="mathjax_ignore">\n<thead><tr>{head}</tr></thead>\n<tbody>']
        for number, row in enumerate(self.rows):
            cells = "".join(
                f'<td class="{kinds[column]}">'
                f"{verdict_html(text) if (number, column) in verdicts else escape(text)}</td>"
                for column, text in enumerate(row)
            )
            opening = '<tr class="group">' if number in self.group_starts else "<tr>"
            lines.append(f"{opening}{cells}</tr>")
        return "\n".join([*lines, "</tbody></table>"])


def verdict_html(verdict: str) -> str:
    return f'<span class="verdict {escape(verdict)}">{escape(verdict)}</span>'
