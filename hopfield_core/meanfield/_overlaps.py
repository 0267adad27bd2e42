"""The flow of the overlaps, and what can be asked of it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .. import _flows as flows
from .._checks import Array
from .._flows import Equilibrium
from ._sublattices import sublattices
from ._system import System

_MAX_RESOLVED = 8  # patterns whose sublattices are followed one by one


def flow(
    A: ArrayLike,
    q0: ArrayLike,
    temperature: float,
    times: ArrayLike,
    *,
    sizes: ArrayLike | None = None,
    threshold: ArrayLike = 0.0,
    uniform: float | None = None,
) -> Array:
    """The overlaps at each of `times`, shape (times, P), from `q0` at time 0. P is at most 12.

    sizes
        The sublattices' shares or head counts, as from `sublattice_sizes`. By default they are
        equal, as for very long random patterns.
    threshold
        The θ that is taken from every field: one number, or one for each sublattice.
    uniform
        A number J adds J/N to every weight, so that the field is η·Aq + Jm − θ. The mean activity
        m then joins the overlaps as a last entry, of `q0` and of the result. Coolen and Ruijgrok's
        equations 14 to 16 have θ = hₜ − J.

    At zero temperature the path is made of straight pieces and is solved exactly, slides along
    switching lines included; only an endless inward spiral is cut short, at a radius of about
    0.001 or less. A field that starts at zero and is not pushed off it counts as sign 0. Where
    several switching lines meet and more than one way leads on, one is chosen. A temperature
    below 1e-8 of the largest field counts as zero.

    >>> hc.meanfield.flow([[1]], [0.1], 0.5, [0, 2, 30]).round(3).tolist()  # on to q = tanh 2q
    [[0.1], [0.504], [0.958]]
    """
    system = _system(A, temperature, sizes, threshold, uniform)
    start = flows.point(_named("q0", uniform), q0, system.size, limit=1)
    return system.trajectory(start, flows.checked_times(times, system.size))


def velocity(
    A: ArrayLike,
    q: ArrayLike,
    temperature: float,
    *,
    sizes: ArrayLike | None = None,
    threshold: ArrayLike = 0.0,
    uniform: float | None = None,
) -> Array:
    """dq/dt at a point, or at many: the last axis of `q` runs over the patterns.

    At zero temperature a zero field counts as sign 0. The options are those of `flow`.
    """
    system = _system(A, temperature, sizes, threshold, uniform)
    return system.velocity(flows.points(_named("q", uniform), q, system.size))


def fixed_points(
    A: ArrayLike,
    temperature: float,
    *,
    sizes: ArrayLike | None = None,
    threshold: ArrayLike = 0.0,
    uniform: float | None = None,
    starts: ArrayLike | None = None,
) -> list[Equilibrium]:
    """The flow's fixed points, each with its `point`, `eigenvalues` and `kind`.

    This is a numerical search. It covers the whole space for up to 4 patterns, or 3 with a
    threshold or a uniform coupling; more need `starts`, rows of points near which to look. The
    other options are those of `flow`, and the kinds are those of `hc.graded.classify`.

    At zero temperature a point on a switching line has no Jacobian. It is judged at 1e-6 of the
    largest field instead, or is "degenerate" if the neurons with zero field are saturated.

    >>> [each.point.round(3).item() for each in hc.meanfield.fixed_points([[1]], 0.5)]
    [-0.958, 0.0, 0.958]
    """
    system = _system(A, temperature, sizes, threshold, uniform)
    if starts is not None:
        starts = flows.points(_named("starts", uniform), starts, system.size)
        starts = starts.reshape(-1, system.size)
    return system.equilibria(starts)


def period(
    A: ArrayLike,
    q0: ArrayLike,
    temperature: float,
    *,
    sizes: ArrayLike | None = None,
    threshold: ArrayLike = 0.0,
    uniform: float | None = None,
    max_sweeps: float = 2000,
) -> float | None:
    """The period, in sweeps, of the cycle that the flow reaches from `q0`.

    It is None if the flow comes to rest, or has not closed on itself by `max_sweeps`, as happens
    very near the birth of a cycle. Periods up to 100 are found. The options are those of `flow`.
    """
    system = _system(A, temperature, sizes, threshold, uniform)
    start = flows.point(_named("q0", uniform), q0, system.size, limit=1)
    return system.period(start, check.positive("max_sweeps", max_sweeps))


def sublattice_flow(
    A: ArrayLike,
    m0: ArrayLike,
    temperature: float,
    times: ArrayLike,
    *,
    sizes: ArrayLike | None = None,
    threshold: ArrayLike = 0.0,
    uniform: float | None = None,
) -> Array:
    """Each sublattice's magnetisation at each of `times`, shape (times, 2**P), from `m0`.

    Each relaxes towards tanh(field/T). P is at most 8, and the options are those of `flow`.
    """
    sends, reads, bias = _terms(A, sizes, threshold, uniform)
    if len(reads) > 2**_MAX_RESOLVED:
        raise ValueError(
            f"sublattice_flow is limited to {_MAX_RESOLVED} patterns. Use flow for the overlaps."
        )
    temperature = check.number("temperature", temperature, low=0)
    system = System(np.eye(len(reads)), reads @ sends, bias, temperature)
    start = flows.point("m0", m0, system.size, limit=1)
    return system.trajectory(start, flows.checked_times(times, system.size))


def _system(
    A: ArrayLike,
    temperature: float,
    sizes: ArrayLike | None,
    threshold: ArrayLike,
    uniform: float | None,
) -> System:
    temperature = check.number("temperature", temperature, low=0)
    return System(*_terms(A, sizes, threshold, uniform), temperature)


def _terms(
    A: ArrayLike, sizes: ArrayLike | None, threshold: ArrayLike, uniform: float | None
) -> tuple[Array, Array, Array]:
    """What each sublattice adds to the overlaps, how it reads its field from them, and its bias."""
    coupling = check.square("A", A)
    eta = sublattices(len(coupling))
    reads = eta @ coupling
    if uniform is not None:  # like one more pattern, with every neuron on
        ones = np.ones(len(eta))
        reads = np.column_stack([reads, check.number("uniform", uniform) * ones])
        eta = np.column_stack([eta, ones])
    shares = np.ones(len(eta)) if sizes is None else check.finite("sizes", sizes, low=0)
    if shares.shape != (len(eta),) or not shares.any():
        raise ValueError(
            f"sizes must be {len(eta)} numbers, one for each sublattice and not all zero. "
            "Get them from sublattice_sizes(patterns)."
        )
    theta = check.finite("threshold", threshold)
    if theta.shape not in ((), (len(eta),)):
        raise ValueError(
            f"threshold must be one number or {len(eta)}, one for each sublattice, "
            f"not of shape {theta.shape}."
        )
    return eta.T * shares / shares.sum(), reads, -np.full(len(eta), theta)


def _named(name: str, uniform: float | None) -> str:
    return name if uniform is None else f"{name} (the overlaps, then the mean activity)"
