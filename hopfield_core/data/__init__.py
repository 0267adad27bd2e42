"""The small data sets that come with the course. Credits are in README.md, beside them."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._checks import Array

__all__ = ["attention_heads", "digits", "picture_files", "shapes"]

_FOLDER = Path(__file__).parent
_PICTURES = ("photographer", "astronaut", "cat", "horse", "coffee", "rocket")


class _Heads(NamedTuple):
    tokens: list[str]
    queries: Array
    keys: Array
    weights: Array


def attention_heads() -> _Heads:
    """The 6 layers of 12 heads of the transformer all-MiniLM-L6-v2, as it read two sentences.

    The result has the text's `tokens`; `queries` and `keys`, of shape (layers, heads, tokens, 32);
    and the model's own attention `weights`, of shape (layers, heads, tokens, tokens), in which a
    row is one token's attention. The numbers were saved to about three digits.
    """
    with np.load(_FOLDER / "attention_heads.npz") as saved:
        arrays = (saved[name].astype(np.float64) for name in _Heads._fields[1:])
        return _Heads(saved["tokens"].tolist(), *arrays)


def digits(*, grey: bool = False) -> tuple[Array, Array]:
    """The UCI set of 1,797 handwritten digits, as (patterns, labels).

    Each pattern is a row of 8×8 = 64 pixels: +1 where at least half is ink, and otherwise −1. With
    `grey`, a pixel runs from −1 for paper to +1 for ink in 16 steps. The first ten are 0 to 9.

    >>> patterns, labels = hc.data.digits()
    >>> patterns.shape, labels[:4]
    ((1797, 64), array([0, 1, 2, 3]))
    """
    table = np.loadtxt(_FOLDER / "digits.csv.gz", delimiter=",", dtype=np.int64)
    shades = table[:, :-1] / 8 - 1
    return shades if grey else np.where(shades >= 0, 1, -1), table[:, -1].copy()


def picture_files() -> dict[str, Path]:
    """Six openly licensed pictures by name, as files for `read_picture`."""
    return {name: _FOLDER / "pictures" / f"{name}.png" for name in _PICTURES}


def shapes() -> dict[str, Array]:
    """The cross, the X and the square on a 5×5 grid, each as a ±1 vector of 25."""
    row, column = np.abs(np.mgrid[-2:3, -2:3]).reshape(2, 25)  # distances from the centre
    inked = {"cross": row * column == 0, "X": row == column, "square": np.maximum(row, column) == 2}
    return {name: np.where(ink, 1, -1) for name, ink in inked.items()}
