"""The diffusion model that fits its examples perfectly. Its denoiser is a step of attention."""

from __future__ import annotations

import math
import sys
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from .. import _checks as check
from .._checks import Array, Seed
from .._progress import tracked
from .._stopping import stop_if_asked
from ._attention import as_memories, attend, checked, in_blocks

_LARGEST = 1e300  # so that no difference overflows
_SAFE = 1e6  # exponents up to this size keep ten decimal places
_HOTTEST = 20  # the first σ, in units of the furthest memory's distance from the mean
_COOLING = 0.9  # each σ, as a share of the one before
_MOST_STEPS = 3300  # which cool by 10¹⁵⁰, beyond which a squared gap underflows
_DECIDED = 1 - 1e-9  # the share of the attention that ends a sample's cooling


def denoise(memories: ArrayLike, noisy: ArrayLike, sigma: float) -> Array:
    """The best guess at the memory behind `noisy`, or behind each of its rows.

    Each entry is taken to have Gaussian noise of standard deviation `sigma`. The guess with the
    least mean squared error is then the mean of the memories x, the rows of `memories`, weighted by
    softmax(β(x·s − ½x·x)) with β = 1/σ². If they all have one length, that is `retrieve`.

    A tiny `sigma` gives the nearest memory, and a huge one the mean of them all.

    >>> hc.modern.denoise([[0], [2]], [[1], [1.6]], sigma=0.5).round(2).tolist()
    [[1.0], [1.98]]
    """
    x, s = checked(memories, noisy, "noisy", _LARGEST)
    return _denoise(x, np.atleast_2d(s), check.positive("sigma", sigma)).reshape(s.shape)


def generate(
    memories: ArrayLike, count: int, seed: Seed = 0, *, sigmas: ArrayLike | None = None
) -> Array:
    """Make `count` samples, as rows, by cooling noise under the denoiser of these memories.

    A sample starts as the mean memory plus Gaussian noise. Each step lowers σ, and shrinks the
    sample's departure from its denoised self in the same ratio.

    By default σ starts far above the spread of the memories, and falls by a tenth a step until the
    sample has chosen one of them. So every sample is a copy of a memory, and each memory is about
    as likely as any other. Give a falling list of `sigmas` to use those instead. The samples are
    then the denoiser's guesses at the last, which are blends if it is large enough.

    The samples may hold up to 2²⁸ numbers in all. The time is in proportion to `count`.
    """
    x = as_memories(memories, _LARGEST)
    count = check.count("count", count, least=0)
    if count > (most := check.MAX_RECORDED // x.shape[1]):
        raise ValueError(f"count may be at most {most:,} for these memories, not {count:,}.")
    levels = None if sigmas is None else _falling(sigmas)
    check.room(count * x.shape[1] * (16 if levels is None else 48))
    noise = check.generator(seed).standard_normal((count, x.shape[1]))
    if levels is None:
        return x[in_blocks(lambda rows: _choose(x, rows), noise, max(x.shape))]
    s = x.mean(axis=0) + levels[0] * noise
    for sigma, lower in tracked(list(pairwise(levels)), "cooling"):
        guess = _denoise(x, s, sigma)
        s = guess + lower / sigma * (s - guess)
    return _denoise(x, s, levels[-1])


def _falling(sigmas: ArrayLike) -> list[float]:
    levels = check.finite("sigmas", sigmas, high=_LARGEST)
    if levels.ndim != 1 or not len(levels) or levels.min() <= 0:
        raise ValueError(
            "sigmas must be a list of noise levels above zero, such as np.geomspace(8, 0.02, 40)."
        )
    if (np.diff(levels) > 0).any():
        raise ValueError("sigmas must fall, from hot to cold. Pass `np.sort(sigmas)[::-1]`.")
    return levels.tolist()


def _choose(x: Array, noise: Array) -> Array:
    """The index of the memory to which each row of unit noise cools.

    Plain steps would slight the outlying memories by several per cent. So each step aims at where
    the guess will be halfway through it, judging by how it moved in the step before.
    """
    _, group, copies = np.unique(x + 0.0, axis=0, return_inverse=True, return_counts=True)
    mean, copies = x.mean(axis=0), copies[group.ravel()]
    unit = _unit(x - mean)
    sigma = _HOTTEST * unit * float(np.linalg.norm((x - mean) / unit, axis=1).max()) or 1.0
    s, moving = mean + sigma * noise, np.arange(len(noise))
    chosen, before = np.zeros(len(noise), np.int64), np.broadcast_to(mean, s.shape)
    for _ in range(_MOST_STEPS):
        weights = _weights(x, s, sigma)
        chosen[moving] = weights.argmax(axis=1)
        unsure = weights.max(axis=1) * copies[chosen[moving]] < _DECIDED
        if not unsure.any():
            break
        guess, moving = weights[unsure] @ x, moving[unsure]
        aim, before = guess + (guess - before[unsure]) / 2, guess
        s, sigma = aim + _COOLING * (s[unsure] - aim), _COOLING * sigma
    return chosen


def _denoise(x: Array, s: Array, sigma: float) -> Array:
    return in_blocks(lambda rows: _weights(x, rows, sigma) @ x, s, len(x))


def _weights(x: Array, s: Array, sigma: float) -> Array:
    """For each row of states, the chance that it came from each memory.

    Moving the origin changes nothing but the rounding, which is least at a memory near the state.
    Any one memory will serve for all the states, unless σ is tiny beside the distances.
    """
    stop_if_asked()
    span = _unit(x - x[0])
    if x.shape[1] * (span / sigma) * (max(span, _unit(s - x[0])) / sigma) < _SAFE:
        return _weights_from_origin(x - x[0], s - x[0], sigma)
    weights, nearest = np.empty((len(s), len(x))), cdist(s, x, "chebyshev").argmin(axis=1)
    for mu in np.unique(nearest):
        stop_if_asked()
        weights[nearest == mu] = _weights_from_origin(x - x[mu], s[nearest == mu] - x[mu], sigma)
    return weights


def _weights_from_origin(x: Array, s: Array, sigma: float) -> Array:
    """Attention with one more neuron, which is always on and carries each memory's −½x·x.

    The memories and the states are scaled to about 1, so that no product leaves the floats' range.
    """
    x_unit = _unit(x)
    s_unit = max(x_unit, _unit(s))
    keys = np.column_stack([x / x_unit, -np.sum((x / x_unit) ** 2, axis=1) / 2])
    queries = np.column_stack([s / s_unit, np.full(len(s), x_unit / s_unit)])
    return attend(keys, queries, min((x_unit / sigma) * (s_unit / sigma), sys.float_info.max))


def _unit(values: Array) -> float:
    """A power of two just above the largest size. Dividing by it is exact, so ties stay ties."""
    largest = float(np.abs(values).max(initial=sys.float_info.min))
    return math.ldexp(1.0, math.frexp(largest)[1])
