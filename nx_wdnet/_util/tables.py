"""Plain-text tables."""

from collections.abc import Sequence

# Numbers of a size within this range are written in full, with commas and no exponent.
_WHOLE_FROM = 1e4
_WHOLE_BELOW = 1e12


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
