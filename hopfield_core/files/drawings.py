"""Patterns drawn in text, with one symbol for ink and another for paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from .._checks import Array
from .source import Source

INK = "#Xx*@█■●⬛+1Oo"
PAPER = ".-_·□○░⬜0 "

Block = list[tuple[int, str]]


def blocks(lines: Sequence[str]) -> list[Block]:
    """Runs of (line number, text) between blank lines."""
    numbered = ((line, text.rstrip()) for line, text in enumerate(lines, 1))
    return [list(run) for filled, run in groupby(numbered, lambda pair: bool(pair[1])) if filled]


def is_drawn(text: str) -> bool:
    """Whether a line is mostly made of the symbols of a drawing."""
    marks = text.replace(" ", "")
    return 2 * sum(map(marks.count, INK + PAPER)) > len(marks)


def read_drawings(source: Source, lines: Sequence[str], by_rows: bool) -> Array:
    """A row of True and False for each drawing or, `by_rows`, for each line."""
    counts = Counter("".join(filter(is_drawn, lines)))
    ink = max(INK, key=counts.__getitem__)
    paper = max(PAPER[:-1], key=counts.__getitem__)
    if not counts[paper]:
        paper = " "
    drawings = [rows for block in blocks(lines) if (rows := _untitled(block, ink + paper))]
    if by_rows:
        drawings = [[row] for rows in drawings for row in rows]
    if not drawings:
        raise source.error("there is no drawing. Use # for ink and . for paper.")
    if not _untitled(last := blocks(lines)[-1], ink + paper):
        source.note("this text follows the last drawing, and was not read.", last[0][0])
    if paper == " ":  # editors trim the spaces at the ends of lines
        width = max(len(text) for rows in drawings for _, text in rows)
        drawings = [[(line, text.ljust(width)) for line, text in rows] for rows in drawings]
    else:
        drawings = [[(line, "".join(text.split())) for line, text in rows] for rows in drawings]

    (first_line, first_text), height = drawings[0][0], len(drawings[0])
    for rows in drawings:
        for line, text in rows:
            if stray := text.replace(ink, "").replace(paper, ""):
                raise source.error(
                    f"{stray[0]!r} is neither the ink, {ink!r}, nor the paper, {paper!r}. "
                    "Use # for ink and . for paper.",
                    line,
                )
            if len(text) != len(first_text):
                raise source.error(
                    f"this row is {len(text)} wide, but line {first_line} is {len(first_text)} "
                    "wide. All the drawings must be the same size.",
                    line,
                )
        if len(rows) != height:
            raise source.error(
                f"this drawing has {len(rows)} rows, but the first has {height}. Make them the "
                "same size, with blank lines only between drawings.",
                rows[0][0],
            )
    pixels = "".join(text for rows in drawings for _, text in rows)
    return (np.frombuffer(pixels.encode("utf-32-le"), "<u4") == ord(ink)).reshape(len(drawings), -1)


def _untitled(block: Block, symbols: str) -> Block:
    """The block without the captions, such as "Letter T" or "7", at its top."""
    for start, (_, text) in enumerate(block):
        marks = text.replace(" ", "")
        words = any(map(str.isalnum, marks)) and not (len(marks) > 2 and is_drawn(text))
        if not words or 2 * sum(map(marks.count, symbols)) >= len(marks):
            return block[start:]
    return []
