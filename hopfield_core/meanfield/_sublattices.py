"""Sorting neurons by their values in the patterns."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import BIPOLAR, Array
from ..statespace import all_states

MAX_PATTERNS = 12


def sublattices(count: int) -> Array:
    """The 2**count labels η for up to 12 patterns, one to a row, from all −1 to all +1.

    Every array with an entry for each sublattice is in this order.
    """
    if check.count("count", count) > MAX_PATTERNS:
        raise ValueError(
            f"{count} patterns make 2**{count} sublattices, and the limit is {MAX_PATTERNS} "
            "patterns. Simulate more with hc.Network.from_patterns."
        )
    return all_states(count)


def sublattice_sizes(patterns: ArrayLike) -> Array:
    """The share of the neurons in each sublattice of ±1 `patterns`, which have shape (P, N)."""
    member, counts = _membership(patterns)
    return counts / len(member)


def magnetisations(patterns: ArrayLike, state: ArrayLike) -> Array:
    """The mean of a ±1 state, or of each row of states, in each sublattice; 0 in an empty one."""
    member, counts = _membership(patterns)
    s = check.states(state, len(member), BIPOLAR)
    sums = [np.bincount(member, row, len(counts)) for row in np.atleast_2d(s)]
    return np.reshape(sums, (*s.shape[:-1], -1)) / np.maximum(counts, 1)


def _membership(patterns: ArrayLike) -> tuple[Array, Array]:
    """Each neuron's sublattice, and the number of neurons in each sublattice."""
    xi = check.patterns(patterns)
    if len(xi) > MAX_PATTERNS >= xi.shape[1]:
        raise ValueError(
            f"patterns has {len(xi):,} rows, and the limit is {MAX_PATTERNS} patterns. If yours "
            "are columns, pass `np.transpose(patterns)`."
        )
    count = len(sublattices(len(xi)))
    member = np.ravel_multi_index(tuple(xi > 0), (2,) * len(xi))
    return member, np.bincount(member, minlength=count)
