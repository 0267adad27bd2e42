"""A neuron's input Σⱼ Wᵢⱼsⱼ, found without adding up N terms each time.

Every form of network caches the `sums` Σⱼ state[j] * sends[j], and corrects them when a neuron
flips. The forms differ in how a neuron gets its input from them:

* dense: `sends` is Wᵀ, so the sums are the inputs themselves, and `reads` is None;
* sparse: the same, but `sends` is the three arrays of W's compressed columns;
* factored: `sends` is ξᵀ, so the sums are N times the P overlaps. Neuron i weighs them by
  `reads[i]`, takes out its own contribution `own[i]`, and divides by N;
* packed: the same, with eight patterns to a byte and a set bit for −1. The overlap for bit b of
  byte k is `sums[b, k]`, so that the loops over k can be vectorised. A neuron takes the total of
  the overlaps, less twice those for which its bit is set. Rows are padded with `blanks`, which
  are patterns without a set bit, and are left out of the total.
"""

from typing import Any, NamedTuple

import numpy as np

from . import Array
from ._cache import inlined, inlined_sum, kernel


class Synapses(NamedTuple):
    """Couplings, with their sums for one state."""

    sends: Any
    reads: Array | None
    own: Array
    sums: Array
    blanks: int = 0


@inlined
def if_set(byte: int, b: int, number: int) -> int:
    """`number` if bit b is set, or else 0. Operators would work in 64 bits, at half the speed."""
    mask = np.right_shift(np.left_shift(np.int32(byte), np.int32(31 - b)), np.int32(31))
    return np.bitwise_and(np.int32(number), mask)


@inlined
def update_sums(sums: Array, sends: Any, j: int, change: int) -> None:
    """Correct the sums for a `change` in neuron j."""
    if isinstance(sends, tuple):
        weights, targets, starts = sends
        for k in range(starts[j], starts[j + 1]):
            sums[targets[k]] += change * weights[k]
    elif sums.ndim == 1:
        for k in range(sums.size):
            sums[k] += change * sends[j, k]
    else:
        for b in range(len(sums)):
            for k in range(sums.shape[1]):
                sums[b, k] += change - if_set(sends[j, k], b, 2 * change)


@kernel()
def compute_sums(sums: Array, sends: Any, state: Array) -> None:
    sums.fill(0)
    for j in range(state.size):
        if state[j]:
            update_sums(sums, sends, j, np.int64(state[j]))


@inlined
def packed_total(sums: Array, blanks: int) -> np.int32:
    """The total of packed sums without their blanks, which `synaptic_input` needs."""
    total = np.int32(0)
    if sums.ndim == 2:
        for b in range(len(sums)):
            for k in range(sums.shape[1]):
                total = np.int32(total + sums[b, k])
        total = np.int32(total - blanks * sums[-1, -1])
    return total


@inlined_sum
def synaptic_input(
    reads: Array | None, own: Array, sums: Array, total: int, state: Array, i: int
) -> float:
    """The sum over j of W[i, j] * state[j]."""
    dot = own.dtype.type(0)  # an exact integer for Hebbian couplings
    if sums.ndim == 2:
        for k in range(sums.shape[1]):
            for b in range(8):
                dot = np.int32(dot + if_set(reads[i, k], b, sums[b, k]))  # type: ignore[index]
        dot = np.int32(total - 2 * dot)
    elif reads is None:
        return sums[i]
    else:
        for k in range(sums.size):
            dot = own.dtype.type(dot + reads[i, k] * sums[k])
    return (dot - own[i] * state[i]) / state.size
