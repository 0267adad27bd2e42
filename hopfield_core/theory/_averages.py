"""Averages over a Gaussian field h = m + σz, accurate at every temperature down to zero.

Where σ ≤ T, tanh(h/T) is smooth on the scale of the Gaussian, and the sum is over z. Where σ > T
it is nearly a step, so the roles are exchanged: tanh(h/T) is the mean of sign(h − Tu) for a u of
density ½ sech²u, the Gaussian average is done exactly, and the sum is over u. Both integrands are
analytic and die away, so equally spaced nodes give twelve digits.

The arguments are vectors of the same length.
"""

from __future__ import annotations

import numpy as np
from scipy.special import erf

from .._checks import Array

_U = np.linspace(-16.5, 16.5, 111)
_U_WEIGHTS = np.cosh(_U) ** -2 / np.sum(np.cosh(_U) ** -2)
_Z = np.linspace(-8.4, 8.4, 57)
_Z_WEIGHTS = np.exp(-(_Z**2) / 2) / np.sum(np.exp(-(_Z**2) / 2))
_TINY = 1e-100  # stands in for σ = 0, so that σ = T = 0 needs no case of its own


def averages(m: Array, sigma: Array, temperature: Array) -> Array:
    """Three rows: the means of tanh(h/T), of its square, and of its slope with respect to h."""
    smooth, h, x, sigma = _nodes(m, sigma, temperature)
    result = np.empty((3, len(m)))
    if len(h):
        activity = np.tanh(h / temperature[smooth, None])
        q = activity**2 @ _Z_WEIGHTS
        slope = (1 - activity**2) @ _Z_WEIGHTS / temperature[smooth]
        result[:, smooth] = activity @ _Z_WEIGHTS, q, slope
    if len(x):
        slope = np.sqrt(2 / np.pi) * np.exp(-(x**2)) @ _U_WEIGHTS / sigma
        result[:, ~smooth] = erf(x) @ _U_WEIGHTS, 1 - temperature[~smooth] * slope, slope
    return result


def mean_log_cosh(m: Array, sigma: Array, temperature: Array) -> Array:
    """The mean of T ln(2 cosh(h/T)), which is also the mean of |h − Tu|."""
    smooth, h, x, sigma = _nodes(m, sigma, temperature)
    result = np.empty(len(m))
    y = h / temperature[smooth, None]
    result[smooth] = temperature[smooth] * (np.logaddexp(y, -y) @ _Z_WEIGHTS)
    distance = x * erf(x) + np.exp(-(x**2)) / np.sqrt(np.pi)
    result[~smooth] = np.sqrt(2) * sigma * (distance @ _U_WEIGHTS)
    return result


def _nodes(m: Array, sigma: Array, temperature: Array) -> tuple[Array, Array, Array, Array]:
    """Which entries are smooth and their fields; for the rest, (m − Tu)/(σ√2) and σ."""
    sigma = np.maximum(sigma, _TINY)
    smooth = sigma <= temperature
    h = m[smooth, None] + sigma[smooth, None] * _Z
    sigma = sigma[~smooth]
    x = (m[~smooth, None] - temperature[~smooth, None] * _U) / (np.sqrt(2) * sigma[:, None])
    return smooth, h, x, sigma
