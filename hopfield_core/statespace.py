"""Every state of a small network, and every move between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from . import _checks as check
from ._checks import Array
from ._results import Caching
from ._simulation import SCHEMES
from .network import Network

__all__ = ["StateGraph", "all_states", "state_graph"]

_MAX_NEURONS = 20


def all_states(size: int, levels: tuple[int, int] = (-1, 1)) -> Array:
    """All 2**size states, one to a row. Row k spells k in binary, the first neuron leading."""
    if check.count("size", size) > _MAX_NEURONS:
        raise ValueError(
            f"{size} neurons have 2**{size} states, too many to list: "
            f"the limit is {_MAX_NEURONS} neurons."
        )
    return np.where(np.arange(2**size)[:, None] & place_values(size), levels[1], levels[0])


@dataclass(frozen=True, eq=False)
class StateGraph(Caching):
    """The zero-temperature dynamics of a network, whole. Made by `state_graph`.

    `states` and `energies` have a row for each state, numbered as in `all_states`. `edges` has a
    row (from, to) for each move that changes the state.
    """

    states: Array
    energies: Array
    edges: Array

    def index(self, state: ArrayLike) -> int:
        """The row of `states` that equals `state`."""
        size, levels = self.states.shape[1], (int(self.states[0, 0]), 1)
        return int((check.states(state, size, levels, many=False) == 1) @ place_values(size))

    @cached_property
    def attractors(self) -> list[Array]:
        """The sets of states that are never left, as arrays of row numbers, lowest energy first.

        A set of one is a fixed point. A larger one is a cycle, or a set to wander in for ever.
        """
        _, group = csgraph.connected_components(self._moves, connection="strong")
        source, target = group[self.edges.T]
        trapped = np.flatnonzero(~np.isin(group, source[source != target]))
        trapped = trapped[np.argsort(group[trapped], kind="stable")]
        sets = np.split(trapped, np.flatnonzero(np.diff(group[trapped])) + 1)
        return sorted(sets, key=lambda rows: (round(self.energies[rows].min(), 9), rows[0]))

    @property
    def fixed_points(self) -> Array:
        """The stable states, one to a row, lowest energy first."""
        rows = np.setdiff1d(np.arange(len(self.states)), self.edges[:, 0])
        return self.states[rows[np.argsort(self.energies[rows].round(9), kind="stable")]]

    @cached_property
    def basins(self) -> Array:
        """The probability of ending in each attractor, with shape (states, attractors).

        Every move out of a state is equally likely, as when neurons are picked at random.
        """
        shape = (len(self.states), len(self.attractors))
        if shape[0] * shape[1] > 2**26:
            raise ValueError(
                f"{shape[0]:,} states and {shape[1]:,} attractors are too many for a table of "
                "basins: their product may be at most 2**26. Use fewer neurons."
            )
        ends = np.zeros(shape)
        for column, rows in enumerate(self.attractors):
            ends[rows, column] = 1
        exits = self._moves.sum(axis=1)
        moves = sparse.diags_array(1 / np.maximum(exits, 1)) @ self._moves
        chain = (moves + sparse.diags_array((exits == 0).astype(float))).tocsr()
        # After t rounds, `ends` is the probability of having arrived within t moves.
        while ends.sum(axis=1).min() < 1 - 1e-12:
            ends, before = chain @ ends, ends
            if np.array_equal(ends, before):
                break
        return ends

    @cached_property
    def _moves(self) -> sparse.csr_array:
        shape = (len(self.states),) * 2
        return sparse.csr_array((np.ones(len(self.edges)), tuple(self.edges.T)), shape=shape)


def state_graph(network: Network, update: str = "random") -> StateGraph:
    """The graph of all the states of a network of up to 20 neurons.

    With `update="random"`, or "asynchronous", an edge is the flip of any one unstable neuron. With
    "synchronous" or "ordered" it is a whole sweep, so each state has at most one.

    >>> graph = hc.statespace.state_graph(hc.Network.from_patterns([[1, 1, -1, -1]]))
    >>> graph.fixed_points.tolist(), graph.basins.mean(axis=0)
    ([[-1, -1, 1, 1], [1, 1, -1, -1]], array([0.5, 0.5]))
    """
    if not isinstance(network, Network):
        raise TypeError(
            "state_graph needs a Network: hc.Network(weights), or "
            "hc.Network.from_patterns(patterns)."
        )
    check.option("update", update, [name for name in SCHEMES if name != "shuffled"])
    states = all_states(network.size, network.levels)
    values = place_values(network.size)
    unstable = network.step(states) != states
    if update in ("random", "asynchronous"):
        source, neuron = np.nonzero(unstable)
        target = source ^ values[neuron]
    else:
        target = np.arange(len(states))
        if update == "synchronous":
            target ^= unstable @ values
        else:
            for column, value in zip(unstable.T, values, strict=True):
                target ^= column[target] * value
        source = np.flatnonzero(target != np.arange(len(states)))
        target = target[source]
    return StateGraph(states, np.asarray(network.energy(states)), np.column_stack([source, target]))


def place_values(size: int) -> Array:
    return 1 << np.arange(size - 1, -1, -1)
