"""The classic Hopfield network with zero thresholds, in plain NumPy. Copy this file and change it.

`Network` gives the same results for the same seed. It only adds speed, options and checks.

>>> from hopfield_core.textbook import energy, hebb, recall  # or from your own copy
>>> xi = np.array([[1, 1, 1, 1, -1, -1, -1, -1], [1, -1, 1, -1, 1, -1, 1, -1]])
>>> W = hebb(xi)
>>> cue = np.array([-1, 1, 1, 1, -1, -1, -1, -1])  # the first pattern, with one neuron wrong
>>> recall(W, cue, seed=0)
array([ 1,  1,  1,  1, -1, -1, -1, -1])
>>> energy(W, cue), energy(W, xi[0])
(-1.5, -3.0)
"""

import numpy as np

__all__ = ["energy", "hebb", "recall", "sweep"]


def hebb(xi: np.ndarray) -> np.ndarray:
    """The weights W = ξᵀξ/N, with a zero diagonal, for ±1 patterns in the rows of `xi`."""
    xi = np.array(xi, dtype=float, ndmin=2)
    W = xi.T @ xi / xi.shape[1]
    np.fill_diagonal(W, 0)
    return W


def energy(W: np.ndarray, s: np.ndarray) -> float:
    """E = −½ sᵀWs. Under the Hebb rule's weights, no update without noise can raise it."""
    return float(-np.dot(s, np.dot(W, s)) / 2)


def sweep(W: np.ndarray, s: np.ndarray, rng: np.random.Generator, T: float = 0.0) -> np.ndarray:
    """The state after each neuron has been updated once, in a random order, at temperature `T`."""
    W, s = np.asarray(W), np.array(s, dtype=int)
    # `rng.permutation` would do for the order, but this draws the same numbers as `Network`.
    picks, chances = rng.random((2, len(s)))  # for the order, and for the noise
    order = list(range(len(s)))
    for k, pick in enumerate(picks):  # Fisher and Yates's shuffle
        j = int(pick * (k + 1))
        order[k], order[j] = order[j], order[k]

    for i, chance in zip(order, chances, strict=True):
        h = W[i] @ s
        if abs(h) <= 1e-12 * np.abs(W[i]).sum():  # a zero field that rounding has spoilt
            h = 0
        if T > 0:  # Glauber's rule
            s[i] = 1 if chance < (1 + np.tanh(h / T)) / 2 else -1
        else:
            s[i] = 1 if h >= 0 else -1
    return s


def recall(
    W: np.ndarray, cue: np.ndarray, seed: int | np.random.Generator | None = None
) -> np.ndarray:
    """Sweep without noise from the ±1 state `cue` until nothing changes, or 100 times."""
    rng, s = np.random.default_rng(seed), cue
    for _ in range(100):
        before, s = s, sweep(W, s, rng)
        if np.array_equal(s, before):
            break
    return s
