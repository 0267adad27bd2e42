"""What graded neurons and mean-field flows share: integration, equilibria and their kinds."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize

from . import _advice as advice
from . import _checks as check
from ._checks import Array
from ._progress import tracked
from ._stopping import stop_if_asked

Field = Callable[[Array], Array]

MAX_SEARCHED = 8  # saturating terms, for which a search for equilibria has 3**8 starts
_MAX_STEPS = 200_000  # between one requested time and the next
_MAX_RECORDED = 2**28  # numbers in a trajectory


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A `point` at which a flow stands still, its Jacobian's `eigenvalues`, and its `kind`.

    The eigenvalues come in order of falling real part. The kinds are those of `classify`.
    """

    point: Array
    eigenvalues: Array
    kind: str

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return self.kind.startswith("stable")


def classify(jacobian: ArrayLike) -> str:
    """The kind of an equilibrium with this Jacobian, in any number of dimensions.

    If the eigenvalues' real parts have both signs, it is a "saddle". If they have one sign, it is
    a "stable node" or "unstable node", or with complex eigenvalues a "stable focus" or "unstable
    focus". If all are imaginary and none is zero, it is a "centre". Any other case has a real
    part of zero (below 1e-9 of the largest entry), and is "degenerate". For the last two kinds,
    the Jacobian alone does not tell what a nonlinear flow does.
    """
    matrix = check.square("jacobian", jacobian)
    return equilibrium(np.zeros(len(matrix)), matrix).kind


def equilibrium(point: Array, jacobian: Array, scale: float = 0.0) -> Equilibrium:
    """`scale` is the size of the terms that were summed, and may have cancelled, in `jacobian`."""
    values = np.sort_complex(np.linalg.eigvals(jacobian))[::-1]
    zero = 1e-9 * max(scale, np.abs(jacobian).max())
    growing, shrinking = values.real > zero, values.real < -zero
    # Rounding splits a repeated eigenvalue by far more than it moves a simple one.
    turning = np.abs(values.imag) > np.maximum(1e-5 * np.abs(values), zero)
    if growing.any() and shrinking.any():
        kind = "saddle"
    elif growing.all() or shrinking.all():
        kind = f"{'unstable' if growing.all() else 'stable'} {'focus' if turning.any() else 'node'}"
    elif turning.all() and not (growing | shrinking).any():
        kind = "centre"
    else:
        kind = "degenerate"
    return Equilibrium(point, values, kind)


def points(name: str, values: ArrayLike, size: int, limit: float = np.inf) -> Array:
    """An array whose last axis has `size` entries, none larger than `limit`."""
    array = check.finite(name, values, -limit, limit)
    if array.shape[-1:] != (size,):
        mend = advice.for_shape(name, array.shape, size, many=True) * (array.ndim > 1)
        raise ValueError(
            f"{name} must have {size} entries to a point, not shape {array.shape}.{mend}"
        )
    return array


def point(name: str, values: ArrayLike, size: int, limit: float = np.inf) -> Array:
    """A vector of `size` entries, none larger than `limit`."""
    array = check.finite(name, values, -limit, limit)
    if array.shape != (size,):
        mend = advice.for_shape(name, array.shape, size, many=False) * (array.ndim > 1)
        raise ValueError(
            f"{name} must be a vector of {size} entries, not of shape {array.shape}.{mend}"
        )
    return array


def checked_times(times: ArrayLike, size: int) -> Array:
    """Times at which to report `size` numbers."""
    array = check.numeric("times", times)
    if array.ndim > 1:
        raise ValueError(f"times must be a number or a sequence, not of shape {array.shape}.")
    if array.size * size > _MAX_RECORDED:
        raise ValueError(
            f"This trajectory has {array.size * size:,} entries, and the limit is "
            f"{_MAX_RECORDED:,}. Ask for fewer times."
        )
    check.room(array.size * (25 * size + 50))
    return check.finite("times", array, low=0)


def trajectory(velocity: Field, jacobian: Field, start: Array, times: Array) -> Array:
    """The solution that is at `start` at time 0, for times in any order.

    LSODA changes to a stiff method by itself, which high gain and low temperature both need.
    """

    grid, place = np.unique(np.append(times, 0.0), return_inverse=True)
    marks, mark = tracked(np.linspace(0, grid[-1], 100).tolist(), "per cent of the time"), 0.0

    def motion(x: Array, time: float) -> Array:
        nonlocal mark
        stop_if_asked()
        while mark < time:
            mark = next(marks, np.inf)
        return velocity(x)

    with closing(marks), warnings.catch_warnings(action="error", category=integrate.ODEintWarning):
        try:
            path = integrate.odeint(
                motion,
                start,
                grid,
                Dfun=lambda x, _: jacobian(x),
                rtol=1e-10,
                atol=1e-13,
                mxstep=_MAX_STEPS,
            )
        except integrate.ODEintWarning:
            raise ValueError(
                f"The motion is too abrupt, or too long, to follow in {_MAX_STEPS:,} steps from "
                "one time to the next. Ask for times closer together, or soften the response "
                "with a lower gain or a higher temperature."
            ) from None
    return path[place[:-1]].reshape(*times.shape, len(start))


def slope(x: Array) -> Array:
    """The derivative of tanh."""
    return 1 - np.tanh(x) ** 2


def saturations(count: int) -> Array:
    """Every way for `count` terms to be −1, +1 or in between (0), the least saturated first."""
    ways = np.array(list(itertools.product((0.0, 1.0, -1.0), repeat=count)))
    return ways[np.argsort(np.abs(ways).sum(axis=1), kind="stable")]


def balance(sends: Array, reads: Array, bias: Array, signs: Array) -> Array:
    """Adjust the `signs` that are not ±1, to cancel their fields at x = sends @ signs."""
    free, signs = np.abs(signs) < 1, signs.copy()
    if free.any():
        fields = reads[free] @ (sends @ signs) + bias[free]
        loop = reads[free] @ sends[:, free]
        if np.abs(loop).max() > 1e-12 * np.abs(reads[free]).max() * np.abs(sends).max():
            signs[free] -= np.linalg.lstsq(loop, fields, rcond=1e-12)[0]
    return signs


def roots(sends: Array, reads: Array, bias: Array, starts: Array | None) -> list[Array]:
    """The solutions of x = sends @ tanh(reads @ x + bias) that are found from `starts`.

    When tanh is steep, a root with an unsaturated term is found only from very near by. So the
    default starts solve the limit of infinite steepness, for each choice of saturated terms.
    """
    if starts is None:
        ways = saturations(len(reads))
        steep = [balance(sends, reads, bias, signs).clip(-1, 1) for signs in ways]
        gentle = np.random.default_rng(0).uniform(-1, 1, (8 * len(reads), len(reads)))
        starts = np.unique(np.vstack([ways, steep, gentle]) @ sends.T, axis=0)
    identity, reach = np.eye(len(sends)), np.abs(sends).sum(axis=1).max() or 1.0
    steepness = 1 + reach * np.abs(reads).max()

    def gap(x: Array) -> Array:
        return sends @ np.tanh(reads @ x + bias) - x

    def gradient(x: Array) -> Array:
        return sends * slope(reads @ x + bias) @ reads - identity

    ends = [optimize.root(gap, x, jac=gradient, tol=1e-13).x for x in starts]
    scored = sorted(ends, key=lambda x: (np.abs(gap(x)).max(), np.abs(x).max()))
    found = (x for x in scored if np.abs(gap(x)).max() < 1e-13 * reach * steepness)
    return distinct(found, 1e-5 * reach)


def distinct(candidates: Iterable[Array], spacing: float) -> list[Array]:
    """The first of each cluster of points, sorted by their coordinates."""
    kept: list[Array] = []
    for x in candidates:
        if not kept or np.abs(np.array(kept) - x).max(axis=1).min() > spacing:
            kept.append(np.where(np.abs(x) < 1e-9 * spacing, 0.0, x))
    return sorted(kept, key=lambda x: tuple(np.round(x / spacing, 2)))
