"""Checks of input shared by the public calls. Each names the cause and, where it can, the mend."""

import difflib
import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

BIPOLAR = (-1, 1)
BINARY = (0, 1)

MAX_DENSE_NEURONS = 16_384  # 2 GiB of weights
MAX_PATTERN_BITS = 2**31 - 1  # so that a Hebbian sum fits a 32-bit integer
MAX_RECORDED = 2**28  # numbers in a trajectory
BLOCK = 2**20  # entries to handle at once where a whole temporary copy would be too large


def generator(seed: Seed) -> np.random.Generator:
    """The random stream for `seed`. A Generator is used as it is, and so advances."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(count("seed", seed, least=0))


def count(name: str, value: Any, least: int = 1) -> int:
    """A whole number no smaller than `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    return float(finite(name, float(value), low, high))


def positive(name: str, value: Any) -> float:
    """A finite number above zero."""
    if number(name, value) <= 0:
        raise ValueError(f"{name} must be above zero, not {value}.")
    return float(value)


def option(name: str, value: Any, options: Collection[str]) -> str:
    """One of a fixed set of words."""
    if isinstance(value, str) and value in options:
        return value
    near = difflib.get_close_matches(str(value).lower(), options, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.{hint}")


def numeric(name: str, values: ArrayLike) -> Array:
    """An array of real numbers, not copied."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"The rows of {name} must all have the same length.") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values!r:.40}.")
    return array


def finite(name: str, values: ArrayLike, low: float = -math.inf, high: float = math.inf) -> Array:
    """An array of finite floats from `low` to `high`. It may be the caller's own array."""
    array = numeric(name, values).astype(np.float64, copy=False)
    if array.size:
        least, most = float(array.min()), float(array.max())
        if not (math.isfinite(least) and math.isfinite(most)):
            raise ValueError(f"{name} must be finite: found NaN or infinity.")
        if least < low or most > high:
            allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise ValueError(f"{name} must be {allowed}, not {least if least < low else most:g}.")
    return array


def square(name: str, values: ArrayLike) -> Array:
    """A square matrix of finite floats, small enough to keep whole."""
    array = numeric(name, values)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.size == 0:
        raise ValueError(f"{name} must be a square matrix, not of shape {array.shape}.")
    dense_size(len(array))
    return finite(name, array)


def dense_size(size: int) -> None:
    """Refuse a full matrix with `size` rows before anything is allocated."""
    if size > MAX_DENSE_NEURONS:
        raise ValueError(
            f"A full {size:,} × {size:,} matrix needs {8 * size**2 / 1e9:,.1f} GB, and the limit "
            f"is {MAX_DENSE_NEURONS:,} rows. Use fewer neurons, or a network from "
            "Network.from_patterns, which runs without its matrix."
        )


def per_neuron(name: str, values: ArrayLike, size: int) -> Array:
    """A fresh float for each neuron, from one number or from one for each."""
    array = finite(name, values)
    if array.shape not in ((), (size,)):
        raise ValueError(
            f"{name} must be one number or {size}, one for each neuron, not of shape {array.shape}."
        )
    return np.full(size, array)


def two_valued(name: str, values: ArrayLike, levels: tuple[int, int] = BIPOLAR) -> Array:
    """An array of any shape and type holding nothing but the two `levels`, not copied."""
    array = numeric(name, values)
    if array.size == 0:
        raise ValueError(f"{name} is empty.")
    if array.dtype == bool and levels == BIPOLAR:
        raise ValueError(f"{name} holds True and False, not ±1. Convert it with hc.to_bipolar.")
    rows = np.atleast_2d(array)
    step = max(1, BLOCK // rows[0].size)
    for first in range(0, len(rows), step):
        block = rows[first : first + step]
        valid = (block == levels[0]) | (block == levels[1])
        if not valid.all():
            stray = block[~valid][0]
            mend = ""
            if stray == 0:
                mend = " Convert 0/1 data with hc.to_bipolar; note too that np.sign(0) is 0."
            elif stray == -1:
                mend = " Convert ±1 data with hc.to_binary."
            raise ValueError(
                f"{name} must hold only {levels[0]} and {levels[1]}, but holds {stray:g}.{mend}"
            )
    return array


def patterns(values: ArrayLike, levels: tuple[int, int] = BIPOLAR) -> Array:
    """Patterns as the rows of a (P, N) array, not copied. A single vector counts as one row."""
    array = np.atleast_2d(numeric("patterns", values))
    if array.ndim != 2:
        raise ValueError(
            f"patterns must have shape (P, N), a pattern to a row, not {array.shape}. "
            "Flatten pictures with patterns.reshape(len(patterns), -1)."
        )
    pattern_size(*array.shape)
    return two_valued("patterns", array, levels)


def pattern_size(rows: int, size: int) -> None:
    """Refuse a set of patterns that is too large, before anything is allocated."""
    if rows * size > MAX_PATTERN_BITS:
        raise ValueError(
            f"{rows:,} patterns of {size:,} neurons are too many: "
            f"P × N may be at most {MAX_PATTERN_BITS:,}."
        )


def recording(entries: int) -> None:
    """Refuse a trajectory that is too long to keep."""
    if entries > MAX_RECORDED:
        raise ValueError(
            f"This trajectory has {entries:,} entries, and the limit is {MAX_RECORDED:,}. "
            'Record fewer sweeps, or "sweeps" instead of "updates".'
        )


def states(values: ArrayLike, size: int, levels: tuple[int, int], many: bool = True) -> Array:
    """One state of `size` neurons or, if `many`, a state to a row."""
    array = numeric("state", values)
    if not 1 <= array.ndim <= 1 + many or array.shape[-1] != size:
        mend = " Flatten it with .ravel()." if array.size == size else ""
        raise ValueError(
            f"state must have {size} entries, one for each neuron, not shape {array.shape}.{mend}"
        )
    return two_valued("state", array, levels)


def read_only(array: Array) -> Array:
    """A view through which the array cannot be changed."""
    view = array.view()
    view.flags.writeable = False
    return view
