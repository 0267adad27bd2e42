"""Copies of a lesson's data, for an exercise to change as it likes.

`copy.deepcopy` would also copy, or fail on, the figures, modules and networks among that data.
"""

import copy
from typing import Any

import numpy as np

from hopfield_core.network import Network


def copied(value: Any, memo: dict[int, Any]) -> Any:
    """A copy of arrays, containers, random generators and the package's results, in depth."""
    if id(value) in memo:
        return memo[id(value)]
    if isinstance(value, np.ndarray):
        memo[id(value)] = value.copy(order="K") if value.flags.writeable else value
    elif isinstance(value, np.random.Generator | set):
        memo[id(value)] = copy.deepcopy(value)
    elif callable(value):
        memo[id(value)] = _uncached(value)
    elif type(value) is tuple:
        memo[id(value)] = tuple(copied(part, memo) for part in value)
    elif (parts := _parts(value)) is not None:
        memo[id(value)] = twin = copy.copy(value)
        inside = vars(twin) if _is_ours(value) else twin
        for key, part in parts.items():
            inside[key] = copied(part, memo)
    return memo.get(id(value), value)


def alike(one: Any, other: Any, depth: int = 20) -> bool:
    """Whether a value is, as far as can be seen, the other or an unchanged copy of it."""
    if one is other or depth == 0 or (callable(other) and one is _uncached(other)):
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return (one.shape, one.dtype) == (other.shape, other.dtype) and (
            one.tobytes() == other.tobytes()
        )
    if isinstance(one, int | float | str | set):
        return one == other
    if isinstance(one, np.random.Generator):
        return one.bit_generator.state == other.bit_generator.state
    mine, theirs = _parts(one), _parts(other)
    if mine is None or theirs is None:
        return False
    # A result gains attributes as it works things out, so only the shared ones count.
    shared = mine.keys() & theirs.keys()
    return (_is_ours(one) or len(mine) == len(theirs) == len(shared)) and all(
        alike(mine[key], theirs[key], depth - 1) for key in shared
    )


def _uncached(function: Any) -> Any:
    """With its cache, a function would hand out the very arrays that a figure uses."""
    return function.__wrapped__ if hasattr(function, "cache_clear") else function


def _parts(value: Any) -> dict[Any, Any] | None:
    if isinstance(value, dict):
        return value
    if isinstance(value, list) or type(value) is tuple:
        return dict(enumerate(value))
    return vars(value) if _is_ours(value) else None


def _is_ours(value: Any) -> bool:
    """Whether this is a result of the core or a reader, other than a network, which is fixed."""
    is_result = type(value).__module__.startswith(("hopfield_core.", "hopfield_classroom.readers."))
    return is_result and hasattr(value, "__dict__") and not isinstance(value, Network)
