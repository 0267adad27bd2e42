"""The continuous network of Ramsauer and others, whose update is attention."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._progress import tracked
from .._results import Result
from ._attention import as_memories, attend, checked, exponents, in_blocks

_LARGEST = 1e100  # so that no dot product overflows
_AT_REST = 1e-9  # a step this small, beside the spread of the memories, ends a run
_SAME_PLACE = 1e-3  # and two ends this close are one minimum
_BULK = 0.9  # the share of the attention by which a minimum is classified


@dataclass(frozen=True, eq=False)
class Settled(Result):
    """Where the continuous network came to rest. For many queries, each field has a row for each.

    state
        The last state.
    steps
        The number of updates that moved it.
    converged
        False if it was still moving after `max_steps`.
    blended
        How many different memories it takes to make up 90 % of the state's attention.
    kind
        "single" if that is one memory, "global" if it is more than three quarters of them, and
        "metastable" in between. But "saddle" if the energy curves downwards in some direction,
        as when a query is balanced exactly between two memories.
    """

    state: Array
    steps: int | Array
    converged: bool | Array
    blended: int | Array
    kind: str | Array


def attention(memories: ArrayLike, query: ArrayLike, beta: float) -> Array:
    """The weights softmax(βXs) that a query gives to the memories. They add up to 1.

    One query gives shape (P,); queries in rows give shape (queries, P).

    >>> hc.modern.attention([[1, 0], [0, 1]], [1, 0], beta=np.log(3))
    array([0.75, 0.25])
    """
    return attend(*_checked(memories, query, beta))


def retrieve(
    memories: ArrayLike,
    query: ArrayLike,
    beta: float,
    *,
    steps: int = 1,
    clamp: ArrayLike | None = None,
) -> Array:
    """One update, s ← Xᵀ softmax(βXs), of a query or of each row of queries; or `steps` of them.

    X is `memories`, of shape (P, N). To go on until nothing moves, use `settle`. The entries in
    `clamp`, a boolean mask or a list of indices, keep their values from the query.

    >>> hc.modern.retrieve([[1, 0], [0, 1]], [0.6, 0.4], beta=8, steps=3).round(2)
    array([1., 0.])
    """
    x, s, beta = _checked(memories, query, beta)
    free = _free(clamp, x)
    for _ in tracked(range(check.count("steps", steps, least=0)), "updates"):
        s = np.where(free, _update(x, s, beta), s)
    return s.copy()


def energy(memories: ArrayLike, state: ArrayLike, beta: float) -> float | Array:
    """The energy of one state, or of each row of states. No update raises it.

    E = −(1/β) ln Σ exp(βx·s) + ½ s·s + (1/β) ln P + ½M², with a sum over the P memories x, the
    longest of which has length M. The two constants keep E from being negative.
    """
    x, s, beta = _checked(memories, state, beta, "state")

    def soft_maximum(rows: Array) -> Array:
        scores = rows @ x.T
        if beta == 0:
            return scores.mean(axis=-1)
        gains = np.expm1(exponents(scores, beta))  # which stays accurate as β → 0
        return scores.max(axis=-1) + np.log1p(gains.mean(axis=-1)) / beta

    lengths = (s**2).sum(axis=-1) + (x**2).sum(axis=-1).max()
    result = np.maximum(lengths / 2 - in_blocks(soft_maximum, s, len(x)), 0.0)
    return float(result) if s.ndim == 1 else result


def settle(
    memories: ArrayLike,
    query: ArrayLike,
    beta: float,
    *,
    max_steps: int = 1000,
    clamp: ArrayLike | None = None,
) -> Settled:
    """Update a query, or each row of queries, until it stops moving, and say where it stopped.

    `clamp` is as for `retrieve`. Only the free entries can make a state a saddle.
    """
    x, s, beta = _checked(memories, query, beta)
    free = _free(clamp, x)
    ends, steps, converged = _iterate(x, np.atleast_2d(s), beta, max_steps, free)
    report = steps, converged, *_classify(x, ends, beta, free)
    if s.ndim == 1:
        return Settled(ends[0], *(column.item() for column in report))
    return Settled(ends, *report)


def minima(memories: ArrayLike, beta: float, *, max_steps: int = 1000) -> Settled:
    """The different minima reached by starting at each memory, in the memories' order.

    Close to a β at which minima merge, the approach is slow: a minimum may be listed more than
    once if `converged` is False for it.
    """
    x, beta = as_memories(memories, _LARGEST), check.number("beta", beta, low=0)
    free = _free(None, x)
    ends, steps, converged = _iterate(x, x, beta, max_steps, free)
    near, unmatched, firsts = _SAME_PLACE * _spread(x), np.arange(len(x)), []
    while len(unmatched):
        firsts.append(unmatched[0])
        unmatched = unmatched[np.abs(ends[unmatched] - ends[unmatched[0]]).max(axis=1) > near]
    blended, kind = _classify(x, ends[firsts], beta, free)
    columns = ends[firsts], steps[firsts], converged[firsts], blended, kind
    return Settled(*(column[kind != "saddle"] for column in columns))


def _checked(
    memories: ArrayLike, states: ArrayLike, beta: float, name: str = "query"
) -> tuple[Array, Array, float]:
    return *checked(memories, states, name, _LARGEST), check.number("beta", beta, low=0)


def _free(clamp: ArrayLike | None, x: Array) -> Array:
    """A mask of the entries that may move."""
    free = np.zeros(x.shape[1], dtype=bool)
    free[check.unclamped(clamp, len(free))] = True
    return free


def _update(x: Array, s: Array, beta: float) -> Array:
    return in_blocks(lambda rows: attend(x, rows, beta) @ x, s, len(x))


def _spread(x: Array) -> float:
    """The scale of the distances between memories, but well above their rounding error."""
    return float(max(np.ptp(x, axis=0).max(), 1e-5 * np.abs(x).max()))


def _iterate(
    x: Array, starts: Array, beta: float, max_steps: int, free: Array
) -> tuple[Array, Array, Array]:
    """The ends, the numbers of steps, and which of the starts came to rest."""
    max_steps = check.count("max_steps", max_steps, least=0)
    s, steps, moving = starts.copy(), np.zeros(len(starts), np.int64), np.arange(len(starts))
    tolerance = _AT_REST * _spread(x)
    for step in tracked(range(max_steps + 1), "settling"):
        after = np.where(free, _update(x, s[moving], beta), s[moving])
        moved = np.abs(after - s[moving]).max(axis=1) > tolerance
        moving = moving[moved]
        if step == max_steps or not len(moving):
            break
        s[moving] = after[moved]
        steps[moving] += 1
    return s, steps, ~np.isin(np.arange(len(s)), moving)


def _classify(x: Array, s: Array, beta: float, free: Array) -> tuple[Array, Array]:
    """`Settled.blended` and `Settled.kind` for each row of states."""
    names: dict[bytes, int] = {}
    groups = np.array([names.setdefault(row.tobytes(), len(names)) for row in x + 0.0])
    _, firsts, copies = np.unique(groups, return_index=True, return_counts=True)

    def count_blended(rows: Array) -> Array:
        largest_first = -np.sort(-attend(x, rows, beta)[:, firsts] * copies)
        return 1 + (largest_first.cumsum(axis=1) < _BULK - 1e-9).sum(axis=1)

    blended = in_blocks(count_blended, s, len(x))
    saddle = in_blocks(lambda rows: _is_saddle(x, rows, beta, free), s, len(x))
    tests = [saddle, blended == 1, 4 * blended > 3 * len(firsts)]
    return blended, np.select(tests, ["saddle", "single", "global"], "metastable")


def _is_saddle(x: Array, s: Array, beta: float, free: Array) -> Array:
    """Whether an update stretches some small displacement, found by the power method.

    The update's Jacobian is β times the covariance of the memories under the attention weights,
    and the energy's Hessian is the identity less that.
    """
    weights, unit = attend(x, s, beta), _spread(x) or 1.0
    x = (x - x.mean(axis=0)) * free / unit
    nudges = np.broadcast_to(np.random.default_rng(0).normal(size=x.shape[1]), s.shape)
    for _ in range(40):
        scores = nudges @ x.T
        nudges = (weights * (scores - (weights * scores).sum(axis=1, keepdims=True))) @ x
        stretch = np.linalg.norm(nudges, axis=1)
        nudges /= np.where(stretch > 0, stretch, 1)[:, None]
    with np.errstate(over="ignore"):
        return stretch * unit**2 * beta > 1 + 1e-9
