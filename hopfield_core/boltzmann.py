"""The restricted Boltzmann machine: a noisy network that learns how often each pattern occurs.

N visible neurons s are joined to K hidden neurons u, and to nothing else. All are ±1, and follow
Boltzmann's law at T = 1 with the energy E = −uᵀWs + θ·s + φ·u.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax

from . import _advice as advice
from . import _checks as check
from ._checks import Array, Seed
from ._progress import Progress, tracked
from ._results import Caching
from .statespace import all_states, place_values

__all__ = ["Restricted"]

_MAX_ENUMERATED = 20  # neurons in a layer whose states are summed over
_MAX_FIELDS = 2**30  # that layer's states times the other's neurons
_MAX_WEIGHTS = 2**24
_MAX_RATE = 10  # larger steps overshoot, and can end worse than no learning
_ENUMERATED_IN_TRAINING = 8
_BATCH = 100  # patterns, and dreams, in a step of training
# Training is chaotic. Rounding to this grain wipes out the last digits, in which processors differ.
_GRAIN = 2.0**-18
_POPULATION, _STAGES = 2000, 500  # of the annealing that samples a large machine


class Restricted(Caching):
    """A machine with `weights` W of shape (K, N), `thresholds` θ and `hidden_thresholds` φ.

    `Restricted.fit` learns these from data. Sums over all states are exact, and run over the
    smaller layer. It may have up to 20 neurons, and its states times the other layer's neurons
    may be up to 2³⁰. A machine never changes.
    """

    _LEARN_MORE = "To train on, write `machine = machine.with_training(patterns)`."

    def __init__(
        self, weights: ArrayLike, thresholds: ArrayLike = 0.0, hidden_thresholds: ArrayLike = 0.0
    ) -> None:
        w = check.finite("weights", weights, -1e100, 1e100)
        if w.ndim != 2 or w.size == 0:
            raise ValueError(
                "weights must have a row for each hidden neuron and a column for each visible "
                f"one, not shape {w.shape}."
            )
        self._w = w.copy()
        self._theta = check.per_neuron("thresholds", thresholds, w.shape[1])
        self._phi = check.per_neuron("hidden_thresholds", hidden_thresholds, len(w))

    @property
    def weights(self) -> Array:
        """W, with a row for each hidden neuron."""
        return check.read_only(self._w)

    @property
    def thresholds(self) -> Array:
        """θ, one for each visible neuron."""
        return check.read_only(self._theta)

    @property
    def hidden_thresholds(self) -> Array:
        """φ, one for each hidden neuron."""
        return check.read_only(self._phi)

    def __repr__(self) -> str:
        return f"Restricted({len(self._theta)} visible neurons, {len(self._phi)} hidden)"

    @advice.constructor
    def fit(
        cls,
        patterns: ArrayLike,
        hidden: int = 16,
        seed: Seed = None,
        *,
        steps: int = 3000,
        rate: float = 1.0,
        progress: Progress = None,
    ) -> Restricted:
        """A machine with `hidden` hidden neurons that has learnt the rows of ±1 in `patterns`.

        Each of the `steps` adds Hebb's rule for up to 100 of the patterns, and subtracts it for
        100 dreams, which carry on from step to step and may jump between valleys. If a layer has
        at most 8 neurons, an exact sum replaces the dreams. Activities are measured from their
        means. The step's size falls to zero from `rate`, which is at most 10, or from less in a
        large machine. The result depends on `seed`, and need not be the best machine of its size.
        The time grows as `steps` times the number of weights, and `progress` takes a progress bar
        such as `cr.progress`.

        >>> machine = hc.boltzmann.Restricted.fit([[1, 1]] * 3 + [[-1, -1]], hidden=2, seed=0)
        >>> np.exp(machine.log_likelihood([[1, 1], [-1, -1], [1, -1]])).round(2)
        array([0.75, 0.25, 0.  ])
        """
        xi, hidden = check.patterns(patterns), check.count("hidden", hidden)
        return cls._train(xi, hidden, seed, steps, rate, progress)

    def with_training(
        self,
        patterns: ArrayLike,
        seed: Seed = None,
        *,
        steps: int = 3000,
        rate: float = 1.0,
        progress: Progress = None,
    ) -> Restricted:
        """A new machine that starts from this one's weights, and learns `patterns` as `fit` does.

        It comes to forget whatever is not among them, so to add patterns, give the old ones too.
        """
        xi = check.states(patterns, len(self._theta), check.BIPOLAR, name="patterns")
        return self._train(np.atleast_2d(xi), self, seed, steps, rate, progress)

    @classmethod
    def _train(
        cls,
        xi: Array,
        start: Restricted | int,
        seed: Seed,
        steps: int,
        rate: float,
        progress: Progress,
    ) -> Restricted:
        """`start` is a machine, or the number of hidden neurons for a random one."""
        if advice.is_picture(xi):
            advice.doubt_patterns("patterns", xi)
        steps = check.count("steps", steps)
        rate = check.number("rate", check.positive("rate", rate), high=_MAX_RATE)
        (count, size), hidden = xi.shape, start if isinstance(start, int) else len(start._phi)
        if hidden * size > _MAX_WEIGHTS:
            raise ValueError(
                f"{hidden:,} hidden and {size:,} visible neurons need {hidden * size:,} weights, "
                f"and the limit is {_MAX_WEIGHTS:,}. Use fewer of either."
            )
        rng, listed = check.generator(seed), min(hidden, size) <= _ENUMERATED_IN_TRAINING
        rows = max(_BATCH, 2 ** min(hidden, size)) if listed else 2 * _BATCH
        check.room(48 * (hidden * size + rows * (hidden + size)))

        mean = xi.sum(axis=0, dtype=np.float64) / (count + 1)  # short of ±1, so θ is finite
        if isinstance(start, int):
            w = rng.normal(scale=2 / np.sqrt(size), size=(hidden, size))
            theta, phi = -np.arctanh(mean), w @ mean
        else:
            w, theta, phi = start._w.copy(), start._theta.copy(), start._phi.copy()
        dreams = _glauber(np.tile(-theta, (_BATCH, 1)), rng)
        states = all_states(min(hidden, size)).astype(np.float64) if listed else dreams
        rate *= min(1, 8 / np.sqrt(w.size))

        for step in tracked(range(steps), "learning", progress=progress):
            s = (xi if count <= _BATCH else xi[rng.integers(count, size=_BATCH)]).astype(np.float64)
            fields = s @ w.T - phi
            u = np.tanh(fields)
            if not listed:
                hidden_dreams = _metropolis_step(
                    _glauber(dreams @ w.T - phi, rng), fields, w, theta, phi, rng
                )
                dreams = _glauber(hidden_dreams @ w - theta, rng)
                s_dream, u_dream = dreams, np.tanh(dreams @ w.T - phi)
                share = np.full(_BATCH, 1 / _BATCH)
            elif hidden <= size:
                s_dream, u_dream = np.tanh(states @ w - theta), states
                share = softmax(_log_weights(states, w, phi, theta))
            else:
                s_dream, u_dream = states, np.tanh(states @ w.T - phi)
                share = softmax(_log_weights(states, w.T, theta, phi))
            u_mean = u.mean(axis=0)
            awake = (u - u_mean).T @ (s - mean) / len(s)
            change = awake - (share * (u_dream - u_mean).T) @ (s_dream - mean)
            eta = rate * (1 - step / steps) ** 2
            w += eta * change
            theta -= eta * (s.mean(axis=0) - share @ s_dream - u_mean @ change)
            phi -= eta * (u_mean - share @ u_dream - change @ mean)
            w, theta, phi = (np.rint(part / _GRAIN) * _GRAIN for part in (w, theta, phi))
        return cls(w, theta, phi)

    def log_likelihood(self, patterns: ArrayLike) -> Array:
        """The exact ln P(s), in nats, for one pattern or for each row of `patterns`.

        A machine that is too large to sum over raises ValueError.
        """
        s = check.states(patterns, len(self._theta), check.BIPOLAR, name="patterns")
        if not self._can_be_enumerated():
            most = min(_MAX_ENUMERATED, (_MAX_FIELDS // len(self._theta)).bit_length() - 1)
            raise ValueError(
                f"An exact likelihood sums over the 2**{min(self._w.shape)} states of the smaller "
                f"layer, which are too many. With {len(self._theta):,} visible neurons, the limit "
                f"is {most} hidden ones. This machine can still be sampled."
            )
        check.room(8 * s.size + 32 * len(np.atleast_2d(s)) * len(self._phi))
        return _log_weights(s, self._w.T, self._theta, self._phi) - logsumexp(self._enumerated)

    def sample(self, count: int, seed: Seed = None) -> Array:
        """`count` patterns drawn from the machine's distribution, as rows of ±1.

        They are exact and independent if the machine is small enough for `log_likelihood`. A
        larger one is sampled by annealing a population of states, which is slower and approximate.
        """
        count, rng = check.count("count", count), check.generator(seed)
        hidden, size = self._w.shape
        if count > (most := check.MAX_RECORDED // max(hidden, size)):
            raise ValueError(f"count may be at most {most:,} for this machine, not {count:,}.")
        if not self._can_be_enumerated():
            if most < _POPULATION:
                raise ValueError(
                    f"This machine is sampled by annealing {_POPULATION:,} states at once, so a "
                    f"layer may have at most {check.MAX_RECORDED // _POPULATION:,} neurons."
                )
            check.room(42 * max(count, _POPULATION) * (hidden + size))
            return self._anneal(count, rng).astype(np.int64)
        check.room(count * (16 + 18 * min(hidden, size) + 26 * size * (hidden <= size)))
        rows = rng.choice(len(self._enumerated), count, p=softmax(self._enumerated))
        drawn = _states_at(rows, min(hidden, size))
        if hidden <= size:
            drawn = _glauber(drawn @ self._w - self._theta, rng)
        return drawn.astype(np.int64)

    def _can_be_enumerated(self) -> bool:
        fewer, more = sorted(self._w.shape)
        return fewer <= _MAX_ENUMERATED and 2**fewer * more <= _MAX_FIELDS

    @cached_property
    def _enumerated(self) -> Array:
        """ln(Z × probability) for each state of the smaller layer."""
        w, own, other = self._w, self._phi, self._theta
        if len(own) > len(other):
            w, own, other = w.T, other, own
        listing = np.empty(2 ** len(own))
        block = max(1, 2**16 // len(other))
        for first in tracked(range(0, len(listing), block), "summing"):
            rows = np.arange(first, min(first + block, len(listing)))
            listing[rows] = _log_weights(_states_at(rows, len(own)), w, own, other)
        return listing

    def _anneal(self, count: int, rng: np.random.Generator) -> Array:
        """Cool from T = ∞ to 1, copying each state in proportion to the weight that it gains."""
        w, theta, phi = self._w, self._theta, self._phi
        members = max(count, _POPULATION)
        s = _glauber(np.zeros((members, len(theta))), rng)
        for stage in tracked(range(_STAGES), "cooling"):
            old, new = stage / _STAGES, (stage + 1) / _STAGES
            fields = s @ w.T - phi
            gain = _log_2cosh(new * fields) - _log_2cosh(old * fields) - (new - old) * (s @ theta)
            marks = (rng.random() + np.arange(members)) / members
            parents = np.searchsorted(np.cumsum(softmax(gain))[:-1], marks)
            s = _glauber(new * (_glauber(new * fields[parents], rng) @ w - theta), rng)
        return rng.permutation(s)[:count]


def _metropolis_step(
    u: Array, fields: Array, w: Array, theta: Array, phi: Array, rng: np.random.Generator
) -> Array:
    """Propose a fresh hidden state for each row of `u`, and accept it by Metropolis–Hastings.

    A proposal is what a row of `fields` would evoke, or else pure noise. Without these jumps,
    dreams of a few patterns stay in one valley while the others deepen without limit.
    """
    blanks = 1 + len(fields) // 3
    sources = np.vstack([fields, np.zeros((blanks, len(w)))])
    proposals = _glauber(sources[rng.integers(len(sources), size=len(u))], rng)
    both = np.vstack([u, proposals])
    chances = fields @ both.T - _log_2cosh(fields)[:, None]
    by_noise = np.log(blanks) - len(w) * np.log(2)
    top = chances.max(axis=0, initial=by_noise)
    proposed = top + np.log(np.exp(chances - top).sum(axis=0) + np.exp(by_noise - top))
    old, new = np.split(_log_weights(both, w, phi, theta) - proposed, 2)
    return np.where((rng.exponential(size=len(u)) > old - new)[:, None], proposals, u)


def _states_at(rows: Array, size: int) -> Array:
    """These rows of `all_states(size)`, without the others."""
    return np.where(rows[:, None] & place_values(size), 1.0, -1.0)


def _glauber(fields: Array, rng: np.random.Generator) -> Array:
    """Glauber's rule at T = 1. On most processors, exp is much quicker than tanh."""
    odds = np.exp(np.minimum(-2 * fields, 700))
    return 2.0 * (rng.random(fields.shape) * (1 + odds) < 1) - 1


def _log_2cosh(fields: Array) -> Array:
    """The sum of ln(2 cosh h) along the last axis, without overflow."""
    size = np.abs(fields)
    factors = 1 + np.exp(-2 * size)  # of which a thousand can share one logarithm
    products = np.multiply.reduceat(factors, range(0, size.shape[-1], 1000), axis=-1)
    return size.sum(axis=-1) + np.log(products).sum(axis=-1)


def _log_weights(states: Array, w: Array, own: Array, other: Array) -> Array:
    """ln Σ exp(−E) over the other layer, for states of the layer with the thresholds `own`."""
    return _log_2cosh(states @ w - other) - states @ own
