"""Checks of input shared by the public calls. Each names the cause, and `_advice` the mend."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _advice as advice

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

BIPOLAR = (-1, 1)
BINARY = (0, 1)

MAX_DENSE_NEURONS = 16_384  # 2 GiB of weights
MAX_SPARSE = 2**31 - 1  # neurons, or connections
MAX_PATTERN_BITS = 2**31 - 1  # so that a Hebbian sum fits a 32-bit integer
MAX_RECORDED = 2**28  # numbers in a trajectory
BLOCK = 2**20  # entries to handle at once where a whole temporary copy would be too large


def generator(seed: Seed) -> np.random.Generator:
    """The random stream for `seed`. A Generator is used as it is, and so advances."""
    if isinstance(seed, np.random.Generator):
        return seed
    seed = None if seed is None else count("seed", seed, least=0)
    return np.random.Generator(np.random.PCG64(seed))  # default_rng's stream, made more quickly


def count(name: str, value: Any, least: int = 1) -> int:
    """A whole number no smaller than `least`."""
    if isinstance(value, bool) or not isinstance(value, (int, Integral)):
        mend = (
            f" Write {value:.0f}, or use round()."
            if isinstance(value, float) and math.isfinite(value)
            else ""
        )
        raise TypeError(f"{name} must be a whole number, not {value!r:.40}.{mend}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r:.40}.")
    if not (math.isfinite(value) and low <= float(value) <= high):
        finite(name, float(value), low, high)  # which says what is wrong
    return float(value)


def positive(name: str, value: Any) -> float:
    """A finite number above zero."""
    if number(name, value) <= 0:
        raise ValueError(f"{name} must be above zero, not {value}.")
    return float(value)


def option(name: str, value: Any, options: Collection[str]) -> str:
    """One of a fixed set of words."""
    if isinstance(value, str) and value in options:
        return value
    raise ValueError(
        f"{name} must be one of {', '.join(map(repr, options))}, not {value!r:.60}."
        + advice.for_option(value, options)
    )


def flag(name: str, value: Any) -> bool:
    """True or False. Any word, even "no", would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r:.40}.")
    return bool(value)


def numeric(name: str, values: ArrayLike) -> Array:
    """An array of real numbers, not copied."""
    if type(values) is np.ndarray and values.dtype.kind in "biuf":
        return values
    if isinstance(values, range):  # of which NumPy would first make a list, five times the size
        room(16 * len(values))
        return np.arange(values.start, values.stop, values.step)
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Give them a value with .filled(value).")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(
            f"The rows of {name} must all have the same length. If it is a pair such as "
            "(patterns, labels), pass only one part."
        ) from None
    if array.dtype == object and all(isinstance(entry, Real) for entry in array.flat):
        return array.astype(np.float64)  # as from a data frame with columns of several types
    if array.dtype.kind not in "biuf":
        shown = repr(values) if isinstance(values, str | list | None) else type(values).__name__
        raise TypeError(
            f"{name} must hold real numbers, not {shown:.40}.{advice.for_non_numbers(name, values)}"
        )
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
            raise ValueError(
                f"{name} must be {allowed}, not {_exactly(least if least < low else most)}."
            )
    return array


def square(name: str, values: ArrayLike, mend: str = "") -> Array:
    """A square matrix of finite floats, small enough to keep whole."""
    array = numeric(name, values)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.size == 0:
        raise ValueError(f"{name} must be a square matrix, not of shape {array.shape}.{mend}")
    dense_size(len(array))
    return finite(name, array)


def room(size: int) -> None:
    """Refuse work that takes `size` bytes at its peak, unless the system will promise them."""
    try:
        if size > 2**26:
            np.empty(size, np.uint8)  # which is never touched, and so costs nothing
    except MemoryError:
        raise ValueError(
            f"This needs about {size / 1e9:,.1f} GB of memory, which is more than is to be had "
            "here. Ask for less at once, or use fewer neurons."
        ) from None


def dense_size(size: int, mend: str = "Use fewer neurons.") -> None:
    """Refuse a full matrix with `size` rows before anything is allocated."""
    if size > MAX_DENSE_NEURONS:
        raise ValueError(
            f"A full {size:,} × {size:,} matrix needs {8 * size**2 / 1e9:,.1f} GB, and the limit "
            f"is {MAX_DENSE_NEURONS:,} rows. {mend}"
        )


def per_neuron(name: str, values: ArrayLike, size: int) -> Array:
    """A fresh float for each neuron, from one number or from one for each."""
    array = finite(name, values)
    if array.shape not in ((), (size,)):
        raise ValueError(
            f"{name} must be one number or {size}, one for each neuron, not of shape {array.shape}."
            + advice.for_shape(name, array.shape, size, many=False) * (array.size == size)
        )
    return np.full(size, array)


def two_valued(name: str, values: ArrayLike, levels: tuple[int, int] = BIPOLAR) -> Array:
    """An array of any shape and type holding nothing but the two `levels`, not copied."""
    array = numeric(name, values)
    if array.size == 0:
        raise ValueError(f"{name} is empty.")
    if (stray := _stray(array, levels)) is not None:
        raise ValueError(
            f"{name} must hold only {levels[0]} and {levels[1]}, but holds {_exactly(stray)}. "
            + advice.for_values(name, array, levels)
        )
    return array


def coding(*arrays: Array) -> tuple[int, int]:
    """The levels that arrays are written in: 0/1 if they cannot be ±1 and none has a −1."""
    for array in arrays:
        if array.size and array.dtype != bool and array.flat[:64].min() < 0:
            return BIPOLAR  # seen at a glance, as it nearly always is
    if any(array.size == 0 or _stray(array, BINARY) is not None for array in arrays):
        return BIPOLAR
    return BINARY if any(_stray(array, BIPOLAR) is not None for array in arrays) else BIPOLAR


def levels(value: Any) -> tuple[int, int]:
    """A neuron's two values."""
    for known in (BIPOLAR, BINARY):
        if np.ndim(value) == 1 and tuple(value) == known:
            return known
    raise ValueError(f"levels must be (-1, 1) or (0, 1), not {value!r:.40}.")


def _stray(array: Array, levels: tuple[int, int]) -> Any:
    """The first entry that is neither of the `levels`, or None."""
    if array.dtype == bool:
        return None if levels == BINARY else array.flat[0]
    blocks = [array]
    if array.ndim > 1 and array.size > BLOCK:
        step = max(1, BLOCK // array[0].size)
        blocks = [array[first : first + step] for first in range(0, len(array), step)]
    for block in blocks:
        low, high = block == levels[0], block == levels[1]
        if np.count_nonzero(low) + np.count_nonzero(high) < block.size:
            return block[~(low | high)][0]
    return None


def _exactly(value: Any) -> str:
    """A number with all of its digits, so that 0.9999999 is not reported as 1."""
    return str(value).removesuffix(".0")


def patterns(values: ArrayLike, levels: tuple[int, int] = BIPOLAR, name: str = "patterns") -> Array:
    """Patterns as the rows of a (P, N) array, not copied. A single vector counts as one row."""
    given = numeric(name, values)
    array = np.atleast_2d(given)
    pattern_size(len(array), math.prod(array.shape[1:]))
    two_valued(name, given, levels)
    if given.ndim not in (1, 2):
        mend = f" Flatten pictures with `np.reshape({name}, (len({name}), -1))`." * (given.ndim > 2)
        raise ValueError(f"{name} must have shape (P, N), one to a row, not {given.shape}.{mend}")
    return array


def to_store(values: ArrayLike, levels: tuple[int, int] = BIPOLAR) -> Array:
    """`patterns`, with a warning if they seem to be one picture or the wrong way round."""
    xi = patterns(values, levels)
    advice.doubt_patterns("patterns", xi)
    return xi


def pattern_size(rows: int, size: int, most: int = MAX_PATTERN_BITS) -> None:
    """Refuse a set of patterns that is too large, before anything is allocated."""
    if rows * size > most:
        raise ValueError(
            f"{rows:,} patterns of {size:,} neurons are too many: P × N may be at most {most:,}."
        )


def recording(entries: int, each: int) -> None:
    """Refuse a trajectory that is too long to keep, at so many bytes for `each` entry."""
    if entries > MAX_RECORDED:
        raise ValueError(
            f"This trajectory has {entries:,} entries, and the limit is {MAX_RECORDED:,}. "
            'Record fewer sweeps, or "sweeps" instead of "updates".'
        )
    room(entries * each)


def states(
    values: ArrayLike, size: int, levels: tuple[int, int], many: bool = True, name: str = "state"
) -> Array:
    """One state of `size` neurons or, if `many`, a state to a row."""
    array = numeric(name, values)
    if not 1 <= array.ndim <= 1 + many or array.shape[-1] != size:
        if array.ndim == 2 and array.shape[1] == size + 1:
            two_valued(name, array, levels)  # which finds a column of labels
        raise ValueError(
            f"{name} must have {size} entries, one for each neuron, not shape {array.shape}."
            + advice.for_shape(name, array.shape, size, many)
        )
    return two_valued(name, array, levels)


def neurons(name: str, values: ArrayLike, size: int) -> Array:
    """A list of neurons by their indices."""
    indices = numeric(name, values)
    if indices.dtype.kind not in "iu" or indices.ndim != 1:
        raise TypeError(f"{name} must list neurons by whole-number indices, such as [2, 0, 1].")
    if indices.min() < 0 or indices.max() >= size:
        from_one = indices.min() >= 1 and indices.max() == size
        mend = f" If you counted from 1, pass `np.subtract({name}, 1)`." * bool(from_one)
        raise ValueError(f"Indices in {name} must lie from 0 to {size - 1}.{mend}")
    return indices.astype(np.int64)


def unclamped(clamp: ArrayLike | None, size: int) -> Array:
    """The indices of the neurons that a `clamp`, a mask or a list of indices, leaves free."""
    if clamp is None or np.size(clamp) == 0:
        return np.arange(size)
    held = np.atleast_1d(numeric("clamp", clamp))
    if held.dtype == bool:
        if held.shape != (size,):
            mend = advice.for_shape("clamp", held.shape, size, many=False) * (held.size == size)
            raise ValueError(f"A clamp mask must have shape ({size},), not {held.shape}.{mend}")
        return np.flatnonzero(~held)
    if held.size == size > 2 and np.isin(held, (-1, 0, 1)).all():
        raise ValueError("A clamp mask must hold True and False. Pass `np.ravel(clamp) > 0`.")
    if len(np.unique(neurons("clamp", held, size))) < len(held):
        raise ValueError("clamp repeats an index. Pass `np.unique(clamp)`.")
    return np.setdiff1d(np.arange(size), held)


def read_only(array: Array) -> Array:
    """A view through which the array cannot be changed."""
    view = array.view()
    view.flags.writeable = False
    return view
