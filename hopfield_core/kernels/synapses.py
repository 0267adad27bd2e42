"""How a neuron hears the others.

Every form of network keeps a running `tally` of the state, the sum over j of state[j] * sends[j],
and mends it whenever a neuron flips. They differ in how a neuron reads its input from the tally:

* dense: `sends` is Wᵀ, so the tally holds the inputs themselves, and `reads` is None;
* factored: `sends` is ξᵀ, so the tally holds N times the P overlaps. Neuron i weighs them by
  `reads[i]`, takes out its own contribution `own[i]`, and divides by N;
* packed: the same, with eight patterns to a byte and a set bit for −1. The overlap for bit b of
  byte k is `tally[b, k]`, so that the processor can take many values of k at once. A neuron takes
  the plain sum of the overlaps, less twice those for which its bit is set. Rows are filled out
  with `blanks`, which are patterns without a set bit, and are left out of that sum.
"""

from typing import NamedTuple

import numpy as np

from . import Array
from ._cache import kernel, piece, summing_piece
from .machine import LANES, narrow_dot, prefetch

_CACHE_LINE = 64  # bytes


class Synapses(NamedTuple):
    """Couplings, with their tally of what they hear."""

    sends: Array
    reads: Array | None
    own: Array
    tally: Array
    blanks: int = 0


@piece
def address(array: Array, row: int) -> np.intp:
    return np.intp(array.ctypes.data) + row * array.strides[0]


@piece
def if_set(byte: int, b: int, number: int) -> int:
    """`number` if bit b is set, or else 0. Operators would work in 64 bits, at half the speed."""
    mask = np.right_shift(np.left_shift(np.int32(byte), np.int32(31 - b)), np.int32(31))
    return np.bitwise_and(np.int32(number), mask)


@piece
def add_to_tally(tally: Array, sends: Array, j: int, change: int) -> None:
    if tally.ndim == 1:
        for k in range(tally.size):
            tally[k] += change * sends[j, k]
    else:
        for b in range(len(tally)):
            for k in range(tally.shape[1]):
                tally[b, k] += change - if_set(sends[j, k], b, 2 * change)


@kernel()
def fill_tally(tally: Array, sends: Array, state: Array) -> None:
    tally.fill(0)
    for j in range(state.size):
        add_to_tally(tally, sends, j, np.int64(state[j]))


@piece
def plain_sum(tally: Array, blanks: int) -> np.int32:
    """The sum of a packed tally without its blanks, which `synaptic_input` needs."""
    total = np.int32(0)
    if tally.ndim == 2:
        for b in range(len(tally)):
            for k in range(tally.shape[1]):
                total = np.int32(total + tally[b, k])
        total = np.int32(total - blanks * tally[-1, -1])
    return total


@summing_piece
def synaptic_input(
    reads: Array | None, own: Array, tally: Array, plain: int, state: Array, i: int
) -> float:
    """The sum over j of W[i, j] * state[j]."""
    total = own.dtype.type(0)  # an exact integer for Hebbian couplings
    if tally.ndim == 2:
        for k in range(tally.shape[1]):
            for b in range(8):
                total = np.int32(total + if_set(reads[i, k], b, tally[b, k]))  # type: ignore[index]
        total = np.int32(plain - 2 * total)
    elif reads is None:
        return tally[i]
    elif isinstance(tally[0], np.int16) and tally.size % LANES == 0:
        total = own.dtype.type(narrow_dot(address(reads, i), address(tally, 0), tally.size))
    else:
        for k in range(tally.size):
            total = own.dtype.type(total + reads[i, k] * tally[k])
    return (total - own[i] * state[i]) / state.size


@piece
def fetch(array: Array | None, row: int) -> None:
    """Send for a row that will soon be needed, and that the processor could not have guessed."""
    if array is not None:
        for offset in range(0, array.strides[0], _CACHE_LINE):
            prefetch(address(array, row) + offset)
