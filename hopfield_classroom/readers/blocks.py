"""Rows of a file of patterns: which are data and which captions, and how they make up patterns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from hopfield_core._checks import Array

from .cells import is_worded
from .source import Source, quoted
from .tables import Row

_SIZES = re.compile(r"(?=.*(?:[2-9]|\d\d))[1-9]\d{0,5}(?:[\s,;x×]{1,9}[1-9]\d{0,5}){0,3}")
_HOLDS_DATA = re.compile(r"(?:\b[01]\b\W{1,4}){2}[01]\b|\b[01]{3,}\b|[#.*█]{3}")


@dataclass
class Block:
    """Rows of data on successive lines, and the text that stands between them and the last."""

    above: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def is_size_line(text: str) -> bool:
    return len(text) < 60 and bool(_SIZES.fullmatch(text.strip()))


def gather(
    source: Source, rows: Sequence[Row], is_data: Callable[[Row], bool], ragged: bool = False
) -> list[Block]:
    """The blocks of data. Unless they may be `ragged`, all their rows are of one width.

    A size line or a caption may be written with the data's own symbols, as "10 10" and "1" are. It
    is told by standing on top, and by not fitting the rest.
    """
    data = [is_data(row) for row in rows]
    widths = Counter(len(row.cells) for row, used in zip(rows, data, strict=True) if used)
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    blocks = [Block()]
    for k, (row, used) in enumerate(zip(rows, data, strict=True)):
        last, text = blocks[-1], source.lines[row.line - 1]
        if last.rows and (not used or row.line > last.rows[-1].line + 1):
            blocks.append(last := Block())
        if used and not last.rows:
            unfit = not ragged and len(row.cells) != width
            followed = k + 1 < len(rows) and rows[k + 1].line == row.line + 1
            sizes = len(blocks) == 1 and is_size_line(text) and unfit
            used = not (sizes or (unfit and followed and _is_short(text)))
        (last.rows if used else last.above).append(row)
    blocks = [block for block in blocks if block.rows]
    heights = {len(block.rows) for block in blocks if block.above}
    for block in blocks if ragged else ():
        short = _is_short(source.lines[block.rows[0].line - 1])
        if short and len(block.rows) - 1 in heights and not block.above:
            block.above.append(block.rows.pop(0))
    _refuse_interruptions(source, blocks)
    return blocks


def _is_short(text: str) -> bool:
    return len(text.strip()) <= 2 and text.strip().isalnum()


def _refuse_interruptions(source: Source, blocks: list[Block]) -> None:
    """Text in the midst of the rows is a faulty row, unless each block has its caption."""
    if all(block.above for block in blocks) and len({len(block.rows) for block in blocks}) == 1:
        return
    for before, block in pairwise(blocks):
        if block.above and block.above[0].line == before.rows[-1].line + 1:
            line = block.above[0].line
            raise source.error(
                f"{quoted(source.lines[line - 1])} is not a row of a pattern. If it is a caption, "
                "leave a blank line above it.",
                line,
            )


def take_captions(source: Source, blocks: list[Block], patterns: Array) -> None:
    """Strike off the text that cannot be a part of a pattern, or that gives their true size."""
    rows = blocks[0].rows
    sizes = {
        *patterns.shape,
        len(rows),
        len(rows[0].cells),
        patterns.shape[1] // len(rows[0].cells),
    }
    for block in blocks:
        brief = []
        for row in block.above:
            text = source.lines[row.line - 1].strip()
            numbers = {int(digits[:9]) for digits in re.findall(r"\d+", text)}
            if numbers and numbers <= sizes and numbers - {1} and block is blocks[0]:
                source.take([row.line])
            elif not is_worded(text):
                brief.append((row.line, text))
            elif not _HOLDS_DATA.search(text):
                source.take([row.line])
        for line, text in brief if len(brief) == 1 else ():
            marks = [mark for mark in text if mark.isalnum()]
            if len(marks) <= 2 and (len(blocks) > 1 or not "".join(marks).isdigit()):
                source.take([line])


def arrange(
    source: Source,
    on: Array,
    blocks: list[Block],
    form: str,
    layout: str | None,
    shape: tuple[int, int] | None,
) -> Array:
    """The rows `on`, joined into patterns.

    `form` is what they were read from: "records" with headings or names, bare "values", "digits"
    with nothing between them, or other "symbols".
    """
    count, width = on.shape
    heights = [len(block.rows) for block in blocks]
    if shape is not None:
        size = shape[0] * shape[1]
        if width != size and (layout == "rows" or width not in (1, shape[1])):
            cause = f"the rows are {width} wide, which does not fit shape={shape}."
            raise source.error(cause, blocks[0].rows[0].line)
        for block in blocks:
            if len(block.rows) * width % size:
                cause = f"these {len(block.rows)} rows do not divide into drawings of {shape}."
                raise source.error(cause, block.rows[0].line)
        return on.reshape(-1, size)
    if (layout or _likely_layout(source, blocks, width, form)) == "rows":
        return on
    for block, height in zip(blocks, heights, strict=True):
        if height != heights[0]:
            raise source.error(
                f"this drawing has {height} rows, but the first has {heights[0]}. Make them the "
                "same size, with blank lines only between drawings.",
                block.rows[0].line,
            )
    return on.reshape(len(blocks), count * width // len(blocks))


def _likely_layout(source: Source, blocks: list[Block], width: int, form: str) -> str:
    """Whether the rows are patterns or parts of drawings, with a warning where both fit."""
    heights = [len(block.rows) for block in blocks]
    count, several = sum(heights), len(blocks) > 1
    stacked = f"give the size of one, as in shape=({_likely_height(count, width)}, {width})"
    if width == 1:
        return "drawings"
    if form == "symbols" or (several and form == "digits"):
        if not several and count >= max(6, 2 * width):
            source.note(
                f"the {count} rows were read as one drawing. If they are several, {stacked}."
            )
        elif not several and width >= max(16, 5 * count) and count > 1:
            source.note(
                f"the {count} rows were read as one drawing. If each is a pattern, use "
                'layout="rows".'
            )
        return "drawings"
    if form == "records" or max(heights) == 1:
        return "rows"
    if several and all(block.above for block in blocks) and len(set(heights)) == 1:
        return "drawings"
    doubt = f'each of the {count} rows was read as a pattern. If that is right, use layout="rows".'
    if several and sorted(heights)[(len(heights) - 1) // 2] > 1:
        source.note(f'{doubt} If the {len(blocks)} blocks are drawings, use layout="drawings".')
    elif form == "digits" or (width >= 3 and count >= (width if width >= 5 else 2 * width)):
        source.note(
            f'{doubt} If they are one drawing, use layout="drawings". If several, {stacked}.'
        )
    return "rows"


def _likely_height(count: int, width: int) -> int:
    """The divisor of `count` that makes the squarest drawings, leaning to tall ones."""
    divisors = (height for height in range(1, min(count, 4 * width) + 1) if count % height == 0)
    return min(
        divisors, key=lambda height: height - width if height >= width else 9 * (width - height)
    )
