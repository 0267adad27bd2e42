"""Reading patterns from a table, a NumPy file or text drawings."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.lib import format as npy

from .. import _checks as check
from .._checks import Array
from . import drawings, tables
from .source import File, Source, opened
from .tables import SEPARATORS, Row

MAX_ENTRIES = 2**26  # 512 MiB as int64

_EXTRA = re.compile(
    "|id|index|idx|no|nr|num|number|row( n\\w*)?|unnamed 0|name|pattern|label|class|digit"
)
_WORDS = dict.fromkeys(("true", "yes", "wahr", "vrai"), 1.0)
_WORDS |= dict.fromkeys(("false", "no", "falsch", "faux"), 0.0)
_LIST = re.compile(r"\[([^][]*)\]")
_SAMPLE = 50  # lines by which to tell the separator


def read_patterns(path: File, *, layout: str | None = None) -> Array:
    """Patterns as a ±1 array of shape (P, N), from a table, a `.npy` file or text drawings.

    `path` is a path, an upload or a binary file object. A table or an array holds 0/1 or ±1, a
    pattern to a row. Drawings use a symbol such as # for +1 and one such as . for −1, have blank
    lines between them, and are flattened row by row. P × N may be up to 2**26.

    Blocks of 0s and 1s between blank lines could be either. `layout="rows"` or "drawings" says
    which; without it, a doubtful file is read as rows, with a warning.
    """
    if layout is not None:
        check.option("layout", layout, ("rows", "drawings"))
    with opened(path) as source:
        if source.start().startswith(npy.MAGIC_PREFIX):
            on = _read_array(source)
        else:
            on = _read_text(source, source.lines(), layout)
    return np.where(on, 1, -1)


def _read_array(source: Source) -> Array:
    try:
        old = npy.read_magic(source.stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, _, dtype = read_header(source.stream)
    except Exception as error:  # the header is parsed as Python, which fails in many ways
        raise source.error("the header of this .npy file is damaged. Save it again.") from error
    if dtype.kind not in "biuf":
        held = "pickled objects, which are never loaded" if dtype.hasobject else f"{dtype} values"
        raise source.error(f"the array holds {held}. Save a plain array of numbers.")
    if not 1 <= len(shape) <= 3 or min(shape) < 1:
        raise source.error(f"the shape is {shape}, not (N,), (P, N) or (P, rows, columns).")
    if math.prod(shape) > MAX_ENTRIES:
        raise source.error(f"the shape {shape} is too large. The limit is {MAX_ENTRIES:,} entries.")
    if source.size - source.stream.tell() < math.prod(shape) * dtype.itemsize:
        raise source.error(f"the file is too short for its shape {shape}. Save it again.")
    source.stream.seek(0)
    array = npy.read_array(source.stream, allow_pickle=False)
    if source.stream.tell() < source.size:
        source.note("more data follows the first array, and was not read.")
    return _switched_on(source, array.reshape(len(array) if array.ndim > 1 else 1, -1), None)


def _switched_on(source: Source, values: Array, lines: Sequence[int] | None) -> Array:
    """Where rows of 0/1 or ±1 are 1. `lines` says where each row stands in a text file."""
    on, zero, minus = values == 1, values == 0, values == -1
    wrong, cause = ~(on | zero | minus), "Use only 0 and 1, or only -1 and 1."
    if not wrong.any():
        if not (zero.any() and minus.any()):
            return on
        wrong = min(zero, minus, key=np.count_nonzero)
        cause = f"The file mixes 0 and -1. {cause}"
    row, column = np.unravel_index(wrong.argmax(), wrong.shape)
    found = f"entry {column + 1} of pattern {row + 1} is {values[row, column]:g}. {cause}"
    raise source.error(found, lines[row] if lines else None)


@lru_cache(maxsize=256)
def _value(cell: str) -> float | None:
    return _WORDS.get(cell.lower(), tables.number(cell))


def _bits(row: Row) -> int:
    return sum(_value(cell) in (-1, 0, 1) for cell in row.cells)


def _read_text(source: Source, lines: Sequence[str], layout: str | None) -> Array:
    if listed := _listed_rows(source, "\n".join(lines)):
        return _read_rows(source, _data_rows(source, listed, ","), layout)
    sample = list(islice(filter(str.strip, lines), _SAMPLE))

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in tables.split(sample, separator) if _bits(row) >= 2]
        others = sum(len(row.cells) - _bits(row) for row in rows)
        return len(rows), -others

    separator = max(SEPARATORS, key=merit)
    if not merit(separator)[0]:
        if any(map(drawings.is_drawn, sample)) and not re.search("[,;\t]", sample[-1].strip()):
            return _read_drawn(source, lines, layout)
        separator = max(SEPARATORS, key=sample[-1].count)

    rows = [
        row
        for row in tables.split(lines, separator)
        if not tables.is_comment(lines[row.line - 1], row)
    ]
    return _read_rows(source, _data_rows(source, rows, separator), layout)


def _listed_rows(source: Source, text: str) -> list[Row]:
    """The rows of a printed array or of lists in square brackets, if the text is nothing else."""
    if not text.lstrip().startswith("[") or _LIST.sub("", text).strip("[], \t\n"):
        return []
    if re.match(r"(\s*\[){3}", text):
        raise source.error("the lists are nested three deep. Make each pattern one flat list.")
    rows, line, place = [], 1, 0
    for found in _LIST.finditer(text):
        line, place = line + text.count("\n", place, found.start()), found.start()
        rows.append(Row(line, re.split(r"\s*,\s*|\s+", found[1].strip())))
    return rows


def _read_rows(source: Source, rows: list[Row], layout: str | None) -> Array:
    on = _switched_on(source, _values(source, rows), [row.line for row in rows])
    starts = [k for k in range(len(rows)) if k == 0 or rows[k].line > rows[k - 1].line + 1]
    heights = np.diff([*starts, len(rows)])
    if layout == "drawings":
        for start, height in zip(starts, heights, strict=True):
            if height != heights[0]:
                cause = f"this drawing has {height} rows, but the first has {heights[0]}."
                raise source.error(cause, rows[start].line)
        return on.reshape(len(starts), -1)
    if layout is None and len(starts) > 1 and heights.min() == heights.max() > 2:
        source.note(
            f"each of the {len(rows)} rows was read as a pattern. If the {len(starts)} blocks are "
            'drawings, use layout="drawings", or draw them with # and . instead.'
        )
    return on


def _read_drawn(source: Source, lines: Sequence[str], layout: str | None) -> Array:
    """Symbols with nothing between them. A single block of 0/1 or +/- counts as a table."""
    blocks = [
        [text for _, text in block if drawings.is_drawn(text)] for block in drawings.blocks(lines)
    ]
    blocks = [block for block in blocks if block]
    digits = len(blocks) == 1 and not "".join(blocks[0]).strip("01+- ")
    on = drawings.read_drawings(source, lines, layout == "rows" or (digits and layout is None))
    if layout is None and digits and len(on) > 1:
        source.note(
            f"each of the {len(on)} rows was read as a pattern. If they are one drawing, use "
            'layout="drawings", or draw it with # and . instead.'
        )
    return on


def _data_rows(source: Source, rows: list[Row], separator: str) -> list[Row]:
    """The rows of patterns, without the title, the header, and columns that number or name them."""
    first = next((k for k, row in enumerate(rows) if not _is_heading(row, separator)), None)
    if first is None:
        raise source.error("no row holds a pattern of 0/1 or ±1.", rows[0].line if rows else None)
    above, rows = rows[:first], rows[first:]
    tables.refuse_totals(source, rows)
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) != width:
            other = next(other.line for other in rows if len(other.cells) == width)
            cause = f"this row has {len(row.cells)} entries, but line {other} has {width}."
            raise source.error(f"{cause} All the patterns must be the same size.", row.line)
    headings: Sequence[str | None]
    headings = above[-1].cells if above and len(above[-1].cells) == width else [None] * width
    if above and len(above[-1].cells) == width - 1 > 1 and separator == " ":
        headings = [None, *above[-1].cells]
    kept = [k for k in range(width) if not _is_extra(source, rows, k, headings[k])]
    if not kept:
        raise source.error("no column holds 0/1 or ±1.", rows[0].line)
    numbered = [re.fullmatch(r"(\D+)(\d+)", str(headings[k]).casefold()) for k in kept]
    if all(numbered) and len({found[1] for found in numbered if found}) == 1:  # p2, p1, p3
        places = [int(found[2]) for found in numbered if found]
        kept = [k for _, k in sorted(zip(places, kept, strict=True))]
    return [Row(row.line, [row.cells[k] for k in kept]) for row in rows]


def _is_heading(row: Row, separator: str) -> bool:
    """Whether a row is a title, a header of words, or one of column numbers."""
    others = [cell for cell in row.cells if cell.lower() != "no"]
    if len(others) == len(row.cells) - 1 > 1:  # a lone "No" may head the row numbers
        row = Row(row.line, others)
    numbers = [cell for cell in row.cells if _value(cell) is not None]
    if len(numbers) > 2 and tables.counts_rows(numbers):
        return True
    if separator == " " and _value(row.cells[0]) is None:  # "Set 1 of 2"
        return 2 * _bits(row) < len(row.cells)
    return not numbers or (
        len(row.cells) > 1 and _bits(row) == 0 and 2 * len(numbers) <= len(row.cells)
    )


def _is_extra(source: Source, rows: list[Row], column: int, heading: str | None) -> bool:
    """Whether a column numbers or names the patterns."""
    cells = [row.cells[column] for row in rows]
    values = set(map(_value, cells))
    if heading is not None and _EXTRA.fullmatch(tables.label(heading)):
        if values <= {-1, 0, 1} and not tables.counts_rows(cells):
            source.note(f"column {column + 1} was left out, because it is headed {heading!r}.")
        return True
    if values == {None}:
        at_edge = column in (0, 1, len(rows[0].cells) - 1)
        extra = (heading is not None or at_edge) and any(c.isalpha() for c in "".join(cells))
        if extra and heading is None and len(rows) == 1:
            source.note(f"{cells[0]!r} was taken for the pattern's name.", rows[0].line)
        elif extra and len(set(cells)) < len(cells):  # not names, so perhaps answers
            source.note(f"column {column + 1} was left out: it holds words such as {cells[0]!r}.")
        return extra
    if values <= {-1, 0, 1}:
        return False
    at_edge = column in (0, len(rows[0].cells) - 1)
    extra = (heading is not None or at_edge) and tables.counts_rows(cells)
    if extra and heading is None and len(rows) == 2:
        source.note(f"column {column + 1}, which holds 1 and 2, was taken for row numbers.")
    return extra


def _values(source: Source, rows: list[Row]) -> Array:
    values = np.empty((len(rows), len(rows[0].cells)))
    for k, row in enumerate(rows):
        entries = list(map(_value, row.cells))
        if None in entries:
            column = entries.index(None)
            found = repr(row.cells[column][:40]) if row.cells[column] else "empty"
            cause = f"entry {column + 1} is {found}. Use only 0 and 1, or only -1 and 1."
            raise source.error(cause, row.line)
        values[k] = entries
    return values
