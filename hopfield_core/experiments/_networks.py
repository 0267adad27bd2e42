"""The random networks that the experiments are made on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _advice as advice
from .. import _checks as check
from .._checks import Array, Seed
from .._couplings import STRIP, Factored, Packed, is_worth_packing
from .._own_rules import Rule, applied, as_weights, recalled
from .._progress import Progress
from .._stopping import stop_if_asked
from ..learning import check_rule, check_size
from ..network import Network, network_of
from ..patterns import random_patterns
from ._threads import cores
from ._trials import Estimate, listed, measure

# Symmetric weights always reach a fixed point, though an avalanche can take hundreds of sweeps.
# A user's rule may give weights that never do.
_ENOUGH_SWEEPS, _PATIENCE = 100_000, 1_000
# Random patterns overlap so little that their Hebbian sums fit 32 bits far beyond the usual limit.
_MAX_PACKED_BITS = 2**33
_MEMORY = 1.5e9  # bytes of patterns that the default workers may hold between them


def axis(name: str, values: ArrayLike, high: float = np.inf) -> Any:
    """A number from 0 to `high`, or a list of them."""
    if isinstance(values, Sized):
        listed([values], 1)  # which refuses too long a list before it is made an array
    array = check.finite(name, values, 0, high)
    if array.ndim > 1 or array.size == 0:
        raise ValueError(f"{name} must be a number or a list of them, not of shape {array.shape}.")
    return array.tolist()


def largest(size: ArrayLike) -> int:
    return int(np.max(axis("size", size)))


def measure_networks(
    trial: Callable[..., ArrayLike],
    axes: tuple[Any, ...],
    rule: Rule,
    wanted: float,
    repeats: int,
    seed: Seed,
    workers: int | None,
    progress: Progress,
) -> Estimate:
    """`measure` over `axes` that start with the size and the load, if such networks fit in memory.

    A trial will ask `random_network` for `wanted` of the patterns.
    """
    size, load, *more = axes
    check_rule(rule)
    if 0 < np.min(axis("size", size)) < 1:
        raise TypeError(
            "size must be a whole number of neurons. It comes first, and then the load."
        )
    sizes, loads = np.asarray(size), axis("load", load, high=1000)
    axes, room = (sizes.tolist(), loads, *more), cores()
    listed(axes, repeats)
    for each in sizes.ravel().tolist():
        count = _pattern_count(check.count("size", each), np.max(loads))
        in_bytes = count
        if wanted < count and _is_streamed(count, each, rule):
            check.pattern_size(count, each, _MAX_PACKED_BITS)
            in_bytes = int(wanted)
        check.pattern_size(in_bytes, each)
        check_size(rule, count, each)
        room = min(room, max(1, int(_MEMORY / (each * (in_bytes + count / 8)))))
    if workers is None and room < cores():
        workers = room
    return measure(trial, *axes, repeats=repeats, seed=seed, workers=workers, progress=progress)


def random_network(
    size: int, load: float, rule: Rule, rng: np.random.Generator, wanted: float
) -> tuple[Array, Any]:
    """The first `wanted` of some fresh patterns, as int8, and the memory that stores them all."""
    count = _pattern_count(size, load)
    wanted = int(min(wanted, count))
    if not _is_streamed(count, size, rule):
        xi = random_patterns(count, size, rng, dtype=np.int8)
        if rule == "hebb":
            return xi[:wanted], network_of(Factored(xi))
        with advice.silenced():
            memory = applied(rule, xi) if callable(rule) else Network.from_patterns(xi, rule)
        if callable(rule) and not hasattr(memory, "recall"):
            memory = network_of(*as_weights(rule, memory, size))
        return xi[:wanted], memory

    xi = np.empty((wanted, size), np.int8)

    def strips() -> Iterator[Array]:
        """The very patterns that one call would give, since each strip uses whole random words."""
        for first in range(0, count, STRIP):
            stop_if_asked()
            strip = random_patterns(min(STRIP, count - first), size, rng, dtype=np.int8)
            xi[first : first + STRIP] = strip[: max(0, wanted - first)]
            yield strip

    return xi, network_of(Packed(strips(), count, size))


def settle(memory: Any, rule: Rule, cues: Array, rng: np.random.Generator) -> Array:
    """The fixed point that a run without noise comes to, from one cue or from each row."""
    if type(memory) is Network:
        most = _PATIENCE if callable(rule) else _ENOUGH_SWEEPS
        return memory.recall(cues, max_sweeps=most, seed=rng)
    return np.reshape([recalled(memory, cue, rng) for cue in np.atleast_2d(cues)], cues.shape)


def _is_streamed(count: int, size: int, rule: Rule) -> bool:
    return rule == "hebb" and is_worth_packing(count, size)


def _pattern_count(size: int, load: float) -> int:
    return max(1, round(load * size))
