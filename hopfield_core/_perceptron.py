"""The perceptron rule, which corrects each neuron's errors until there are none.

Correcting can find weights, but can never show that there are none. So a neuron that is slow to
learn is handed to a solver, which does one or the other.
"""

from __future__ import annotations

import numpy as np

from ._checks import Array
from ._progress import tracked
from ._stopping import stop_if_asked
from .kernels.perceptron import correct

_STEPS = 4  # a correction is the Hebb term divided by this; smaller ones give wider margins
_MAX_CORRECTIONS = 2000  # corrections for each weight
_NEURON_WORK = 10_000_000_000  # corrections times patterns, for one neuron
_KERNEL_WORK = 50_000_000  # and for one call of the kernel
_SOLVER_WORK = 500_000_000  # N × P × min(N, P); the solver cannot be interrupted
_SCREENED, _SCREEN_STEPS = 2048, 20  # neurons, and Newton's steps, in `_refuse_too_many`
_NO_MARGIN = 1e-11  # a margin that rounding cannot tell from zero


def perceptron_weights(xi: Array, diagonal: bool) -> Array:
    """Weights under which every aligned field in every pattern is at least 1."""
    count, size = xi.shape
    if not diagonal and 1 < size <= _SCREENED and count > 2 * size:
        _refuse_too_many(xi)
    rows = xi.astype(np.float32)  # whose sums are exact at these sizes
    gram = (rows @ rows.T).astype(np.int32)
    if not diagonal:
        _refuse_twins(xi, gram)
    rows = xi.astype(np.float64)
    targets = np.ascontiguousarray(xi.T, np.int32)
    shares = np.zeros((size, count))  # how much of each pattern is in each neuron's weights
    solved = {}
    for i in tracked(range(size), "neurons"):
        # With a self-connection it always learns, since that alone gives a margin of 1.
        if not _learns(gram, targets[i], shares[i], size, diagonal):
            solved[i] = _solved(rows, i)
    shares *= targets
    weights = shares @ rows / (_STEPS * size)
    for i, row in solved.items():
        weights[i] = row
    if not diagonal:
        np.fill_diagonal(weights, 0)
    return weights


def _learns(gram: Array, targets: Array, counts: Array, size: int, diagonal: bool) -> bool:
    """Correct one neuron, with `counts` of how often on each pattern. Was that enough?"""
    fields = np.zeros(len(gram), np.int32)
    mu, left = 0, _max_corrections(len(gram), size)
    while left and mu >= 0:
        stop_if_asked()
        budget = min(left, _KERNEL_WORK // (len(gram) + 16))
        mu = correct(gram, targets, int(not diagonal), _STEPS * size, fields, counts, mu, budget)
        left -= budget
    return mu < 0


def _max_corrections(count: int, size: int) -> int:
    return min(_MAX_CORRECTIONS * size, _NEURON_WORK // count)


def _refuse_too_many(xi: Array) -> None:
    """Past Cover's limit, try to prove from a few of the patterns that neuron 0 cannot learn.

    Newton's method minimises the squared shortfalls of the aligned fields from 1. Any that are
    left at the minimum are a mix of the patterns which sums to zero, as in `_solved`.
    """
    count, size = xi.shape
    some = xi[np.linspace(0, count - 1, min(count, 3 * size)).astype(int)].astype(np.float64)
    aligned, weights = some[:, 1:] * some[:, :1], np.zeros(size - 1)
    for _ in tracked(range(_SCREEN_STEPS), "checking"):
        mix = np.maximum(1 - aligned @ weights, 0)
        if mix.max() < 1:  # every field has the right sign
            return
        pull, weak = mix @ aligned, aligned[mix > 0]
        if np.linalg.norm(pull) < _NO_MARGIN * mix.sum():
            raise _impossible(xi, 0)
        weights += np.linalg.solve(weak.T @ weak + 1e-6 * np.eye(size - 1), pull)


def _refuse_twins(xi: Array, gram: Array) -> None:
    """The commonest obstacle in real data, which takes no learning to find."""
    size = xi.shape[1]
    if size == 1:
        raise ValueError(
            "These patterns cannot be stored by the perceptron rule: a lone neuron has no inputs. "
            "Give each pattern as a row of several neurons."
        )
    for mu, row in enumerate(gram):
        for nu in np.flatnonzero(np.abs(row) == size - 2)[:1]:
            sign = -1 if row[nu] < 0 else 1
            raise ValueError(
                f"These patterns cannot be stored by the perceptron rule: pattern {mu} and "
                f"{'the negative of ' * (sign < 0)}pattern {nu} differ only in neuron "
                f"{np.argmax(xi[mu] != sign * xi[nu])}, counting from 0, so the other neurons "
                "cannot tell it what to be. Remove one of the two."
            )


def _solved(xi: Array, i: int) -> Array:
    """Neuron i's weights of widest margin, or an error that says what is known.

    Multiply each pattern by the neuron's value in it. The weights point to the nearest point of
    these rows' convex hull, and the margin is its distance. If that is zero, then some mean of the
    aligned fields is zero whatever the weights, so they cannot all be positive.
    """
    from scipy.optimize import nnls  # which takes a third of a second to import

    count, size = xi.shape
    if count * size * min(count, size) > _SOLVER_WORK:
        raise _undecided(xi, i, "there are too many to settle it by solving")
    aligned = xi * xi[:, [i]]
    aligned[:, i] = 0
    try:
        mix, _ = nnls(np.vstack([aligned.T, np.ones(count)]), np.eye(1, size + 1, size)[0])
    except RuntimeError:
        raise _undecided(xi, i, "the solver did not settle it either") from None
    nearest = mix @ aligned / mix.sum()
    if np.linalg.norm(nearest) < _NO_MARGIN:
        raise _impossible(xi, i)
    least = (aligned @ nearest).min()
    if least < nearest @ nearest / 2:  # the two are equal but for rounding
        raise _undecided(xi, i, "the solver did not settle it either")
    return nearest / least


def _impossible(xi: Array, i: int) -> ValueError:
    count, size = xi.shape
    return ValueError(
        f"These patterns cannot be stored by the perceptron rule: no weights give neuron {i}, "
        f"counting from 0, a field of the right sign in all {count:,} of them. "
        f"{_cause(count, size, 'so these are probably too alike')}"
    )


def _undecided(xi: Array, i: int, why: str) -> ValueError:
    count, size = xi.shape
    return ValueError(
        f"The perceptron rule gave up on neuron {i}, counting from 0, after "
        f"{_max_corrections(count, size):,} corrections. Weights that store these {count:,} "
        f"patterns may still exist, with a very thin margin: {why}. "
        f"{_cause(count, size, 'but slowly if they are nearly that many, or alike')}"
    )


def _cause(count: int, size: int, below_the_limit: str) -> str:
    limit = 2 * (size - 1)
    room = f"With {size - 1:,} inputs, a neuron can learn about {limit:,} random patterns"
    if count >= limit:
        return f"{room}, so there are probably too many. Store fewer, or use more neurons."
    if count >= limit - 5 * np.sqrt(limit):  # five times the width of Cover's step
        return f"{room}, but the unluckiest neuron of a network fails sooner. Store fewer."
    # With as many patterns as neurons, the projection rule holds them by having no weights.
    instead = ', or use rule="projection"' * (count < size)
    return f"{room}, {below_the_limit}. Store fewer{instead}."
