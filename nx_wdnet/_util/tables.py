"""The tables in which results are shown, as text and in a notebook."""

import html
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

# Numbers of a size within this range are written in full, with commas and no exponent.
_WHOLE_FROM = 1e4
_WHOLE_BELOW = 1e12


@dataclass(frozen=True, kw_only=True)
class Table:
    """A table with a title above it and notes below. A column of floats is aligned right."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""
    notes: Sequence[str] = ()

    def as_text(self) -> str:
        """Lay it out in lines of plain text."""
        lines = [self.title] if self.title else []
        lines.append(format_table(self.header, self.rows))
        return "\n".join([*lines, *self.notes])

    def as_html(self) -> str:
        """Lay it out for a notebook. Labels come from users, so every piece of text is escaped."""
        first_row = self.rows[0] if self.rows else self.header
        sides = ["right" if isinstance(cell, float) else "left" for cell in first_row]
        body = "".join(_html_row(row, tag="td", sides=sides) for row in self.rows)
        head = _html_row(self.header, tag="th", sides=sides)
        parts = [f"<p><b>{html.escape(self.title)}</b></p>"] if self.title else []
        parts.append(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
        parts += [f"<p>{html.escape(note)}</p>" for note in self.notes]
        # These classes keep MathJax from reading what stands between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


class Tabulated:
    """A result that prints as a table, in a notebook too. A dataclass needs ``repr=False``."""

    @abstractmethod
    def _table(self) -> Table:
        """What is shown."""

    def __repr__(self) -> str:
        return self._table().as_text()

    def _repr_html_(self) -> str:
        return self._table().as_html()


def _html_row(row: Sequence[object], *, tag: str, sides: Sequence[str]) -> str:
    cells = [
        f'<{tag} style="text-align: {side}">{html.escape(_format(cell))}</{tag}>'
        for cell, side in zip(row, sides, strict=True)
    ]
    return f"<tr>{''.join(cells)}</tr>"


def format_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Lay out a table. Floats get 4 significant digits and are aligned right, and text left."""
    first_row = rows[0] if rows else header
    is_numeric = [isinstance(cell, float) for cell in first_row]
    texts = [[_format(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = []
    for row in texts:
        cells = []
        for text, width, aligns_right in zip(row, widths, is_numeric, strict=True):
            cells.append(text.rjust(width) if aligns_right else text.ljust(width))
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _format(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if _WHOLE_FROM <= abs(cell) < _WHOLE_BELOW:
        return f"{cell:,.0f}"
    return f"{cell:.4g}"
