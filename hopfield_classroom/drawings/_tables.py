"""Small tables of results."""

from collections.abc import Iterable, Sequence

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes

from .._colours import GREY, ORANGE
from .._remarks import as_text


def table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. Each entry appears as plain text, so format numbers first."""
    lines = [[str(entry) for entry in row] for row in (headings, *rows)]
    for number, line in enumerate(lines):
        if len(line) != len(headings):
            raise ValueError(f"Row {number} has {len(line)} entries for {len(headings)} headings.")
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)

    def cells(tag: str, line: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{as_text(entry)}</{tag}>" for entry in line) + "</tr>"

    body = "".join(cells("td", line) for line in lines[1:])
    html = (
        '<table style="font-size: 1em">'
        f"<thead>{cells('th', lines[0])}</thead><tbody>{body}</tbody></table>"
    )
    display({"text/html": html, "text/plain": text}, raw=True)


def draw_table(
    ax: Axes,
    headings: Sequence[str],
    rows: Sequence[Sequence[object]],
    room: int,
    widths: Sequence[float] | None = None,
) -> None:
    """Draw a table that grows in a live figure, with `room` for so many rows and the last marked.

    `widths` are the columns' proportions.
    """
    edges = np.cumsum(widths or [1] * len(headings))
    for y, line in enumerate((headings, *rows)):
        for x, entry in zip(edges, line, strict=True):
            ax.text(x, y, str(entry), ha="right", va="center", size=10.5, parse_math=False)
    ax.axhline(0.5, color=GREY, linewidth=1)
    if rows:
        ax.axhspan(len(rows) - 0.5, len(rows) + 0.5, color=ORANGE, alpha=0.3, linewidth=0)
    ax.set(xlim=(0, 1.02 * edges[-1]), ylim=(room + 0.5, -0.5))
    ax.set_axis_off()
