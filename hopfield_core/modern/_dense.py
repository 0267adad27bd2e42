"""Dense associative memories: ±1 neurons whose energy is a steep function of the overlaps."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from .. import _advice as advice
from .. import _checks as check
from .._checks import BIPOLAR, BLOCK, Array, Seed
from .._couplings import ROUNDING
from .._progress import tracked
from .._stopping import stop_if_asked

_MAX_DEGREE = 20  # beyond it, a small network's pulls differ by more than a float can resolve
_LOOK_AHEAD = 32  # neurons examined at once in the search for the next flip


class DenseMemory:
    """Patterns stored in the energy −Σ F(ξ·s), summed over the rows ξ of `patterns`.

    F(x) is xⁿ for a `degree` n from 2 to 20, or eˣ for the degree "exponential". An update flips
    a neuron if that lowers the energy, so a tie changes nothing. Degree 2 is the Hebb rule.

    >>> xi = hc.random_patterns(100, 100, seed=0)  # as many patterns as neurons
    >>> end = hc.modern.DenseMemory(xi, 3).recall(hc.corrupt(xi[0], 0.1, seed=1), seed=2)
    >>> float(hc.overlaps(xi[0], end))
    1.0
    """

    def __init__(self, patterns: ArrayLike, degree: int | str = 3) -> None:
        if isinstance(degree, str):
            check.option("degree", degree, ("exponential",))
        elif check.count("degree", degree, least=2) > _MAX_DEGREE:
            raise ValueError(
                f"degree must be at most {_MAX_DEGREE}, not {degree}. "
                'For a steeper energy, use degree="exponential".'
            )
        self._degree = degree
        xi = check.patterns(patterns)
        advice.doubt_patterns("patterns", xi, can_hold_more=True)
        check.room(8 * xi.size)
        self._by_neuron = np.array(xi.T, dtype=np.float64, order="C")

    def __repr__(self) -> str:
        size, count = self._by_neuron.shape
        return f"<DenseMemory of {count} patterns in {size} neurons, degree={self._degree!r}>"

    def energy(self, state: ArrayLike) -> float | Array:
        """The energy of one state, or of each row of states, on a scale that cannot overflow.

        That is −Σ mⁿ for the overlaps m = ξ·s/N, or −(1/N) ln Σ exp(ξ·s). Both put the states in
        the same order as −Σ F(ξ·s), and give about −1 at a stored pattern.
        """
        size = len(self._by_neuron)
        sums = check.states(state, size, BIPOLAR) @ self._by_neuron
        if isinstance(self._degree, str):
            energy = -logsumexp(sums, axis=-1) / size
        else:
            energy = -((sums / size) ** self._degree).sum(axis=-1)
        return float(energy) if sums.ndim == 1 else energy

    def step(self, state: ArrayLike) -> Array:
        """What each neuron would become if it were updated now, for one state or for each row."""
        size, count = self._by_neuron.shape
        s = check.states(state, size, BIPOLAR).astype(np.int64)
        rows, step = np.atleast_2d(s), max(1, BLOCK // count)
        for first in tracked(range(0, len(rows), step), "states"):
            block = rows[first : first + step]
            block[self._wants_to_flip(block @ self._by_neuron, block, self._by_neuron)] *= -1
        return s

    def is_stable(self, state: ArrayLike) -> bool | Array:
        """Whether no neuron would change, for one state or for each row of states."""
        stable = (self.step(state) == np.asarray(state)).all(axis=-1)
        return bool(stable) if stable.ndim == 0 else stable

    def recall(self, cue: ArrayLike, *, seed: Seed = None, clamp: ArrayLike | None = None) -> Array:
        """The fixed point reached from a cue, or from each row of cues, by shuffled sweeps.

        The neurons in `clamp`, a boolean mask or a list of indices, keep their values.
        """
        size = len(self._by_neuron)
        ends = check.states(cue, size, BIPOLAR, name="cue").astype(np.int64, order="C")
        rng, free = check.generator(seed), check.unclamped(clamp, size)
        for s in tracked(np.atleast_2d(ends), "cues"):
            self._settle(s, free, rng)
        return ends

    def _settle(self, s: Array, free: Array, rng: np.random.Generator) -> None:
        sums = s @ self._by_neuron
        while self._wants_to_flip(sums, s, self._by_neuron)[free].any():
            waiting = rng.permutation(free)
            while len(waiting):
                stop_if_asked()
                ahead = waiting[:_LOOK_AHEAD]
                eager = np.flatnonzero(self._wants_to_flip(sums, s[ahead], self._by_neuron[ahead]))
                if len(eager):
                    i = ahead[eager[0]]
                    s[i] *= -1
                    sums += 2 * s[i] * self._by_neuron[i]
                waiting = waiting[eager[0] + 1 if len(eager) else len(ahead) :]

    def _wants_to_flip(self, sums: Array, values: Array, entries: Array) -> Array:
        """For neurons with these `values` and pattern `entries`, given the `sums` ξ·s.

        A flip takes 2 from the sum of each pattern that the neuron agreed with, and adds 2 to the
        others. So three values of F for each pattern settle the matter for every neuron.
        """
        size = len(self._by_neuron)
        x = np.clip([sums - 2, sums, sums + 2], -size, size)
        if isinstance(self._degree, str):
            less, now, more = np.exp(x - x.max(axis=(0, -1), keepdims=True))
        else:
            power = x * x
            for _ in range(self._degree - 2):  # many times quicker than x ** degree
                power *= x
            less, now, more = power
        shared = (less + more - 2 * now).sum(axis=-1, keepdims=True)
        rounding = ROUNDING * (np.abs(less) + np.abs(more)).sum(axis=-1, keepdims=True)
        return shared + values * ((less - more) @ entries.T) > rounding
