"""The classic Hopfield network, whole, in plain NumPy. Copy this file and change what you like.

`Network` gives the same results for the same seed. It only adds speed, options and checks.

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
    picks, chances = rng.random((2, len(s)))
    order = list(range(len(s)))
    for k, pick in enumerate(picks):  # Fisher and Yates's shuffle
        j = int(pick * (k + 1))
        order[k], order[j] = order[j], order[k]

    for i, chance in zip(order, chances, strict=True):
        h = W[i] @ s
        if abs(h) <= 1e-12 * np.abs(W[i]).sum():  # a zero field that rounding has spoilt
            h = 0
        on = chance < (1 + np.tanh(h / T)) / 2 if T > 0 else h >= 0  # Glauber's rule, or the sign
        s[i] = 1 if on else -1
    return s


def recall(
    W: np.ndarray, cue: np.ndarray, seed: int | np.random.Generator | None = None
) -> np.ndarray:
    """Sweep from the ±1 state `cue` until nothing changes, or 100 times, and give the end."""
    rng, s = np.random.default_rng(seed), cue
    for _ in range(100):
        before, s = s, sweep(W, s, rng)
        if np.array_equal(s, before):
            break
    return s
