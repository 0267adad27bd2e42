"""The probability of every state of a small network, as it changes in time."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import expit, rel_entr, softmax

from .. import _checks as check
from .. import _flows as flows
from .._checks import Array
from .._progress import tracked
from .._results import Caching
from ..network import Network
from ..statespace import all_states, place_values

_MAX_NEURONS = 10


class MasterEquation(Caching):
    """Glauber dynamics of up to 10 neurons, each updated at random moments at a rate of 1.

    `states` lists the 2**N states as `hc.statespace.all_states` does. A distribution is a vector
    with a probability for each. `rates[k, i]` is the rate at which neuron i flips in state k.

    >>> pair = hc.Network([[0, 1], [1, 0]])
    >>> hc.meanfield.MasterEquation(pair, 1.0).stationary.round(2)  # Boltzmann's law
    array([0.44, 0.06, 0.06, 0.44])
    """

    def __init__(self, network: Network, temperature: float) -> None:
        if not isinstance(network, Network):
            raise TypeError(
                "MasterEquation needs a Network: hc.Network(weights), or "
                "hc.Network.from_patterns(patterns)."
            )
        if network.size > _MAX_NEURONS:
            raise ValueError(
                f"The master equation is limited to {_MAX_NEURONS} neurons, not {network.size}. "
                "Simulate a larger one with its run method, or follow its overlaps with flow."
            )
        states = all_states(network.size, network.levels)
        if check.number("temperature", temperature, low=0):
            change = sum(network.levels) - 2 * states
            with np.errstate(over="ignore"):
                rates = expit(change * network.fields(states) / temperature)
        else:
            rates = (network.step(states) != states).astype(np.float64)
        self.states, self.rates = check.read_only(states), check.read_only(rates)
        self._flipped = np.arange(len(states))[:, None] ^ place_values(network.size)

    def evolve(self, start: ArrayLike, times: ArrayLike) -> Array:
        """The distribution at each of `times`, shape (times, 2**N), from `start` at time 0.

        `start` is a distribution, or a state in which the network is known to be.
        """
        if check.finite("start", start).shape == self.states.shape[1:]:
            state = check.two_valued("start", start, (int(self.states[0, 0]), 1))
            start = (self.states == state).all(axis=1)
        dense = self._moves().T - np.diag(self.rates.sum(axis=1))
        generator = sparse.csr_array(dense)
        p0, times = self._distribution("start", start), flows.checked_times(times, len(dense))
        p = flows.trajectory(lambda p: generator @ p, lambda _: dense, p0, times).clip(0)
        return p / p.sum(axis=-1, keepdims=True)

    @cached_property
    def stationary(self) -> Array:
        """The distribution that does not change. The temperature must be above zero."""
        # Grassmann, Taksar and Heyman's elimination never subtracts. A general solver would lose
        # the rare crossings between valleys, which decide the answer at low temperature.
        moves = self._moves()
        for k in tracked(range(len(moves) - 1, 0, -1), "eliminating"):
            escape = moves[k, :k].sum()
            if min(escape, self.rates.min()) < 1e-280:
                raise ValueError(
                    "At this temperature some moves never happen, so there may be many stationary "
                    "distributions. Raise the temperature, or follow one start with evolve."
                )
            moves[:k, k] /= escape
            moves[:k, :k] += np.outer(moves[:k, k], moves[k, :k])
        logs = np.zeros(len(moves))
        with np.errstate(divide="ignore"):
            for k in range(1, len(moves)):
                logs[k] = np.logaddexp.reduce(logs[:k] + np.log(moves[:k, k]))
        return check.read_only(softmax(logs))

    def currents(self, distribution: ArrayLike | None = None) -> Array:
        """The net flow of probability out of state k by a flip of neuron i, as entry [k, i].

        The distribution is the stationary one unless another is given.
        """
        out, back = self._fluxes(distribution)
        return out - back

    def entropy_production(self, distribution: ArrayLike | None = None) -> float:
        """The sum over pairs of states of (forward − back) × ln(forward / back), per sweep.

        The distribution is the stationary one unless another is given. The result is zero if
        every flip is as frequent as its reverse, and infinite if one is never reversed.
        """
        out, back = self._fluxes(distribution)
        if distribution is None:  # every stationary flow is positive, unless it has underflowed
            out, back = (np.maximum(part, np.finfo(float).tiny) for part in (out, back))
        return max(float((rel_entr(out, back) + rel_entr(back, out)).sum() / 2), 0.0)

    def _fluxes(self, distribution: ArrayLike | None) -> tuple[Array, Array]:
        if distribution is None:
            distribution = self.stationary
        out = self._distribution("distribution", distribution)[:, None] * self.rates
        return out, np.take_along_axis(out, self._flipped, axis=0)

    def _moves(self) -> Array:
        """The rate from each state (row) to each other (column)."""
        moves = np.zeros((len(self.states),) * 2)
        np.put_along_axis(moves, self._flipped, self.rates, axis=1)
        return moves

    def _distribution(self, name: str, values: ArrayLike) -> Array:
        p = check.finite(name, flows.point(name, values, len(self.states)), low=0)
        if abs(p.sum() - 1) > 1e-6:
            raise ValueError(f"The probabilities in {name} must add up to 1, not {p.sum():g}.")
        return p
