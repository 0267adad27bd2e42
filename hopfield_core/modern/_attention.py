"""The step of attention, and the check of input, that the continuous network and denoiser share."""

from collections.abc import Callable
from contextlib import closing

import numpy as np
from numpy.typing import ArrayLike

from .. import _advice as advice
from .. import _checks as check
from .._checks import BLOCK, Array
from .._progress import tracked


def as_memories(memories: ArrayLike, largest: float) -> Array:
    """The memories as rows."""
    x = np.atleast_2d(check.finite("memories", memories, -largest, largest))
    if x.ndim != 2 or x.size == 0:
        mend = (
            " Flatten pictures with `np.reshape(memories, (len(memories), -1))`." if x.size else ""
        )
        raise ValueError(
            f"memories must have shape (P, N), with one or more rows, not {x.shape}.{mend}"
        )
    return x


def checked(
    memories: ArrayLike, states: ArrayLike, name: str, largest: float
) -> tuple[Array, Array]:
    """The memories as rows, and one state or rows of states to match, which are called `name`."""
    x = as_memories(memories, largest)
    s = check.finite(name, states, -largest, largest)
    if s.ndim not in (1, 2) or s.shape[-1] != x.shape[1]:
        mend = advice.for_shape(name, s.shape, x.shape[1], many=True)
        if s.shape == (len(x),):
            mend = " If the memories are in columns, pass `np.transpose(memories)`."
        raise ValueError(
            f"{name} must have {x.shape[1]} entries, as each memory does, "
            f"not shape {s.shape}.{mend}"
        )
    if np.ndim(memories) == 1 and s.ndim == 2 and len(s) > 1:
        advice.doubt(f"This is one memory and {len(s)} queries. Memories come first: swap them.")
    if s.shape == x.shape and advice.is_picture(x > x.mean()):
        advice.doubt(
            "memories looks like one picture, but each of its rows was taken as a memory. "
            "Flatten it and the query with .ravel()."
        )
    return x, s


def exponents(scores: Array, beta: float) -> Array:
    """β times each score's shortfall from the best. It is never positive, so exp is safe."""
    with np.errstate(over="ignore"):
        return beta * (scores - scores.max(axis=-1, keepdims=True))


def attend(x: Array, s: Array, beta: float) -> Array:
    """softmax(βXs), for one state or for each row of states."""
    weights = np.exp(exponents(s @ x.T, beta))
    return weights / weights.sum(axis=-1, keepdims=True)


def in_blocks(function: Callable[[Array], Array], s: Array, count: int) -> Array:
    """Apply a function that needs `count` numbers for each row, a few rows at a time."""
    step = max(1, BLOCK // count)
    if s.ndim == 1 or len(s) <= step:
        return function(s)
    with closing(tracked(range(0, len(s), step), "states")) as firsts:
        return np.concatenate([function(s[first : first + step]) for first in firsts])
