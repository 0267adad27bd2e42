"""The two forms in which a network holds its weights: a full matrix, or patterns and a P×P one."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from . import _checks as check
from ._checks import BLOCK, Array
from .kernels import dynamics

# A field this small beside the terms that sum to it is rounding error, and counts as a tie.
ROUNDING = 1e-12


class Couplings(ABC):
    """Weights as the kernel wants them: see `kernels.dynamics` for `sends`, `reads` and `own`."""

    sends: Array
    reads: Array | None
    own: Array
    tally_type: type[np.number] = np.float64
    largest_input: Array  # for each neuron, a bound on the size of its input

    @abstractmethod
    def matrix(self) -> Array:
        """The N×N weights."""

    @abstractmethod
    def inputs(self, states: Array) -> Array:
        """Ws for one state, or for each row."""

    def hearing(self, state: Array) -> dynamics.Synapses:
        """These couplings as the kernel takes them, with the int8 `state` in their tally."""
        return dynamics.Synapses(self.sends, self.reads, self.own, self.tally(state))

    def tally(self, state: Array) -> Array:
        """What the kernel keeps up to date as it changes the int8 `state`."""
        tally = np.zeros(self.sends.shape[1], self.tally_type)
        dynamics.fill_tally(tally, self.sends, state)
        return tally


class Dense(Couplings):
    """Any matrix. A visit to a neuron costs O(1), and a flip O(N)."""

    def __init__(self, weights: Array) -> None:
        self.sends = np.array(weights.T, dtype=np.float64, order="C")
        self.reads = None
        self.own = np.zeros(0)
        self.largest_input = np.abs(weights).sum(axis=1)

    def matrix(self) -> Array:
        return self.sends.T

    def inputs(self, states: Array) -> Array:
        return states @ self.sends


class Factored(Couplings):
    """ξᵀAξ/N, never built. A visit and a flip each cost O(P).

    Without a `coupling` A is the identity, and every sum is made in exact integers. Unless it
    keeps its `diagonal`, each neuron takes its `own` part back out.
    """

    reads: Array
    _diagonal = False  # for pickles that do not say

    def __init__(self, xi: Array, coupling: Array | None = None, diagonal: bool = False) -> None:
        count, size = xi.shape
        self._count, self._diagonal = count, diagonal
        self.sends = _by_neuron(xi, padded=coupling is None)
        # The narrower the integers, the more of them the processor handles at once.
        self.tally_type = np.int16 if coupling is None and size < 2**15 else np.int32
        if coupling is None:
            self.reads = self.sends
            self.own = np.full(size, count, dtype=np.int32)
            self.largest_input = np.full(size, float(count))
        else:
            self.reads = self.sends @ coupling
            self.own = np.einsum("ik,ik->i", self.reads, self.sends)
            self.largest_input = np.abs(self.reads).sum(axis=1)
        if diagonal:
            self.own[:] = 0

    def patterns(self) -> Array:
        """The network's own (P, N) copy of the patterns, as int8."""
        return self.sends[:, : self._count].T

    def matrix(self) -> Array:
        check.dense_size(len(self.sends), "The network runs, and gives its fields, without it.")
        weights = self.reads.astype(np.float64) @ self.sends.T.astype(np.float64)
        weights /= len(weights)
        if not self._diagonal:
            np.fill_diagonal(weights, 0)
        return weights

    def inputs(self, states: Array) -> Array:
        size, count = self.sends.shape
        s = states.astype(np.float64)
        step = max(1, BLOCK // count)
        blocks = [slice(first, first + step) for first in range(0, size, step)]
        tally = sum(s[..., block] @ self.sends[block].astype(np.float64) for block in blocks)
        heard = [tally @ self.reads[block].astype(np.float64).T for block in blocks]
        return (np.concatenate(heard, axis=-1) - self.own * s) / size


def _by_neuron(xi: Array, padded: bool) -> Array:
    """ξᵀ as int8, if `padded` with zeros to fill out each row to whole vector registers."""
    count, size = xi.shape
    columns = -(-count // 64) * 64 if padded and count > 16 else count
    rows = np.zeros((size, columns), dtype=np.int8)
    for first in range(0, count, 64):  # in strips, which stay in the cache
        strip = xi[first : first + 64].astype(np.int8, copy=False)
        rows[:, first : first + len(strip)] = strip.T
    return rows
