"""How the theory takes numbers or arrays, and gives back the same."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._progress import tracked

_AT_ONCE = 2048  # entries, each of which needs a row of quadrature nodes


def solve_each(solver: Callable[..., Array], **arguments: ArrayLike) -> Any:
    """Apply a `solver` of vectors to non-negative arguments of any shapes that broadcast.

    A solver with several results gives them as rows, and they are returned as a list.
    """
    arrays = [check.finite(name, values, low=0) for name, values in arguments.items()]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(
            f"{' and '.join(arguments)} have shapes {shapes}, which do not match. "
            "For every combination, make one of them a column with [:, None]."
        ) from None
    vectors = [np.broadcast_to(array, shape).ravel() + 0.0 for array in arrays]  # no −0.0
    pieces = []
    for first in tracked(range(0, max(1, len(vectors[0])), _AT_ONCE), "solving"):
        pieces.append(solver(*(vector[first : first + _AT_ONCE] for vector in vectors)))
    result = np.concatenate(pieces, axis=-1)
    rows = [row.reshape(shape) if shape else row.item() for row in np.atleast_2d(result)]
    return rows if result.ndim == 2 else rows[0]


def below_one(solver: Callable[[Array], Array], temperature: Array) -> Array:
    """What the `solver` gives where T < 1, and zero elsewhere."""
    result, cold = np.zeros(len(temperature)), temperature < 1
    if cold.any():
        result[cold] = solver(temperature[cold])
    return result
