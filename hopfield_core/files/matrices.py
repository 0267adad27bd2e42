"""Tables of the distances between cities, whole or as one triangle."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from .._checks import Array
from .cells import counts_rows, number, values_of
from .geometry import Cities, check_count
from .source import Source, quoted
from .tables import Row

_GAP = re.compile(r"[-–—.*/\\xX∞]{0,3}|(?i:n/?a|nan|inf|none|null)")
_MOST_ABOVE = 8  # rows of titles and headings


def read_matrix(source: Source, rows: list[Row], separator: str, headed: bool) -> Cities | None:
    """The cities, or None if the rows are no matrix.

    The same names above and beside it make one for certain. Otherwise it must be square, with an
    even diagonal, and not be `headed` as coordinates.
    """
    if len(rows) > _MOST_ABOVE + max((len(row.cells) for row in rows), default=0):
        return None
    for start in range(min(_MOST_ABOVE, len(rows) - 1)):
        above, body = rows[:start], rows[start:]
        top = above[-1].cells if above else []
        for names, cells in (_named(body, separator), ([], [row.cells for row in body])):
            labels = top[-len(body) :] if len(top) - len(body) in (0, 1) else []
            certain = bool(names) and sorted(names) == sorted(labels) and len(set(names)) > 1
            if certain and names != labels:
                order = [labels.index(name) for name in names]
                cells = [[Row(0, row).cell(k) for k in order] + row[len(order) :] for row in cells]
            numbered = names and number(names[0]) is not None and not counts_rows(names)
            if not certain and (headed or numbered or not _are_headings(above, len(body))):
                continue
            grid = _squared(cells, bool(names or labels))
            if certain or (grid and _is_meant(grid, body, source)):
                # Headings that could not be matched to the columns may have been their names.
                unmatched = len(top) > 2 and not (names or labels)
                source.take(row.line for row in body + (above[:-1] if unmatched else above))
                return _cities(source, grid or cells, body, names or labels, separator)
    return None


def _named(body: list[Row], separator: str) -> tuple[list[str], list[list[str]]]:
    """The first cell of each row, or its first words, and the rest."""
    counts = [1] * len(body)
    if separator == " ":
        counts = [1 + len(list(takewhile(_is_word, row.cells[1:]))) for row in body]
    pairs = list(zip(body, counts, strict=True))
    return [" ".join(row.cells[:k]) for row, k in pairs], [row.cells[k:] for row, k in pairs]


def _is_word(cell: str) -> bool:
    return number(cell) is None and not _GAP.fullmatch(cell)


def _are_headings(above: list[Row], count: int) -> bool:
    """Whether the rows are words, the matrix's size, or the numbers of its columns."""
    for row in above:
        numbers = [cell for cell in row.cells if number(cell) is not None]
        counted = len(numbers) == count and counts_rows(numbers)
        worded = len(numbers) < min(len(row.cells), 2)
        if not (counted or worded or _is_size(row, count)):
            return False
    return True


def _is_size(row: Row, count: int) -> bool:
    return row.cells in ([str(count)], [str(count)] * 2)


def _squared(cells: list[list[str]], named: bool) -> list[list[str]]:
    """The cells in their places in a square, or [] if they do not fit one."""
    count, lengths = len(cells), list(map(len, cells))
    if lengths == list(range(count, 0, -1)) and len({row[0] for row in cells}) > 1 and not named:
        cells, count = [*cells, []], count + 1  # the upper triangle, without the diagonal
    elif lengths == list(range(1, count + 1)) and len({row[-1] for row in cells}) > 1 and not named:
        cells, count = [[], *cells], count + 1  # the lower one
    lengths = list(map(len, cells))
    if max(lengths) > count:
        return []
    if lengths in (list(range(count, 0, -1)), list(range(count - 1, -1, -1))):
        return [[""] * (count - len(row)) + row for row in cells]
    return [row + [""] * (count - len(row)) for row in cells]


def _is_meant(grid: list[list[str]], body: list[Row], source: Source) -> bool:
    """Whether a square of cells is a matrix, and not a few cities' coordinates."""
    count = len(grid)
    diagonal = [row[k] for k, row in enumerate(grid)]
    if len(set(map(number, diagonal))) > 1 or any(map(_is_word, diagonal)):
        return False
    pairs = [(number(grid[k][0]), number(grid[0][k])) for k in range(1, count)]
    if (None, None) in pairs:
        return False
    if count > 3:
        return True
    if count == 2:
        if pairs[0][0] == pairs[0][1] and number(diagonal[0]) == 0:
            source.note(
                "these were read as two cities' coordinates. If they are distances, name the "
                "cities above and beside them."
            )
        return False
    pairs.append((number(grid[2][1]), number(grid[1][2])))
    if (None, None) in pairs or number(diagonal[0]):
        return False
    if counts_rows([row.cell(0) for row in body]) and all(len(row.cells) == 3 for row in body):
        if any(there != back for there, back in pairs):
            return False
        source.note("this was read as distances. If it is number, x, y, give columns=[1, 2].")
    return True


def _cities(
    source: Source, grid: list[list[str]], body: list[Row], names: list[str], separator: str
) -> Cities:
    count = len(grid)
    check_count(source, count)
    lines = [row.line for row in body]
    lines = (
        [*lines, lines[-1]] if grid[0][-1:] != [""] else [lines[0]] * (count - len(body)) + lines
    )
    first_seen: dict[str, int] = {}
    for line, row in zip(lines, grid, strict=False):
        if len(row) > count:
            raise source.error(f"this row has {len(row)} distances for {count} cities.", line)
        for cell in dict.fromkeys(row):
            if first_seen.setdefault(cell, line) == line and _is_word(cell):
                raise source.error(f"{quoted(cell)} is not a distance.", line)
    written = [(line, cell) for cell, line in first_seen.items() if number(cell) is not None]
    values = values_of(source, written, separator)
    matrix = np.array([[values.get(cell, np.nan) for cell in row] for row in grid])
    kept = names if names and not counts_rows(names) else None
    return Cities(symmetric(source, matrix, kept, lines), kept, None, "matrix")


def symmetric(
    source: Source, matrix: Array, names: Sequence[str] | None = None, lines: Sequence[int] = ()
) -> Array:
    """The whole matrix with a zero diagonal, from one in which NaN marks what is not given."""

    def refuse(wrong: Array, fault: str) -> None:
        if wrong.any():
            i, j = divmod(int(wrong.argmax()), len(wrong))
            a, b = (quoted(names[k]) if names else f"city {k + 1}" for k in (i, j))
            raise source.error(f"the distance from {a} to {b} {fault}", lines[i] if lines else None)

    own = np.eye(len(matrix), dtype=bool)
    longest = np.nanmax(matrix[~own], initial=0)
    inner = own & (matrix > 0) & (matrix <= longest)  # programs bar staying with a huge one
    refuse(inner, "is not zero, so this is no matrix of distances.")
    matrix = np.where(own, 0.0, matrix)
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for half in (below, below.T):
        if not matrix[half].any() and np.nan_to_num(matrix[half.T]).any():  # as numpy.triu leaves
            matrix[half] = np.nan
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    refuse(~(np.abs(matrix) < 1e100), "is missing or infinite. For no road, give a long one.")
    refuse(matrix < 0, "is negative.")
    refuse(
        np.abs(matrix - matrix.T) > 1e-6 * matrix,
        "differs from the way back. Make them equal, or keep one triangle.",
    )
    return np.asarray((matrix + matrix.T) / 2)
