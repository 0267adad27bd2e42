"""The result of running a network."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import BINARY, BLOCK, Array
from ._couplings import Couplings
from ._progress import tracked
from ._results import Result
from .kernels.dynamics import Updates, changes
from .patterns import overlaps, to_bipolar

__all__ = ["Run"]

_OUTCOMES = ("fixed_point", "cycle", "max_sweeps", "until_energy")
_Updates = Updates  # the name under which older pickles know it


class _Landscape(Protocol):
    _couplings: Couplings

    def _energies(self, frames: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Run(Result):
    """Where a run ended and, if it was recorded, how it got there.

    `state` is the last state. `outcome` is "fixed_point", "cycle", "max_sweeps" or "until_energy",
    and `period` is then 1, the cycle's length in sweeps, or else None. Only the schemes without
    chance in them can be known to cycle: "ordered", "synchronous" and a given order. (An order that
    never visits an unstable neuron ends in a cycle of period 1.) `sweeps` counts every sweep made,
    including the one that found nothing left to change.

    `times`, `states`, `energies` and `overlaps` have a row for the cue and then one for each
    sweep (`record="sweeps"`) or each update (`record="updates"`). A synchronous sweep is a single
    update. `neurons` and `fields` have an entry for each asynchronous update.
    """

    state: Array
    sweeps: int
    period: int | None
    outcome: str
    _network: _Landscape = field(repr=False)
    _frames: Array | None = field(repr=False)  # the cue and, without `_updates`, each sweep's end
    _updates: Updates | None = field(repr=False)

    @property
    def times(self) -> Array:
        """The time of each recorded state, in sweeps."""
        if self._updates is None:
            return np.arange(len(self._recorded()), dtype=np.float64)
        return np.linspace(0, self.sweeps, len(self._updates.neurons) + 1)

    @cached_property
    def states(self) -> Array:
        """The recorded states, one to a row."""
        if self._updates is None:
            check.room(8 * self._recorded().size)
            return self._recorded().astype(np.int64)
        rows = len(self._updates.neurons) + 1
        check.recording(rows * self.state.size, 8)
        steps = np.zeros((rows, self.state.size), dtype=np.int64)
        steps[0] = self._recorded()[0]
        steps[np.arange(1, rows), self._updates.neurons] = self._changes
        return np.cumsum(steps, axis=0, out=steps)

    @cached_property
    def energies(self) -> Array:
        """The energy of each recorded state."""
        frames, step = self._recorded(), max(1, BLOCK // self.state.size)
        if self._updates is None:
            blocks = (frames[first : first + step] for first in range(0, len(frames), step))
            return np.concatenate([self._network._energies(block) for block in blocks])
        flips = np.flatnonzero(self._changes)  # only these change the energy
        sizes = self._changes[flips]
        last = frames[0] + np.bincount(self.neurons[flips], sizes, self.state.size)
        start, end = self._network._energies(np.array([frames[0], last], np.int8))
        if self._network._couplings.is_reciprocal:  # so each falls by its size times its field
            levels = np.append(start, start - np.cumsum(sizes * self.fields[flips]))
        else:
            levels = np.concatenate([[start], *self._after_each(self.neurons[flips], sizes, step)])
        levels[-1] = end
        return np.repeat(levels, np.diff(flips, prepend=-1, append=len(self._changes)))

    def _after_each(self, neurons: Array, sizes: Array, step: int) -> Iterator[Array]:
        state = self._recorded()[0]
        for first in tracked(range(0, len(neurons), step), "energies"):
            who = neurons[first : first + step]
            block = np.zeros((len(who), state.size), np.int8)
            block[np.arange(len(who)), who] = sizes[first : first + step]
            block = state + block.cumsum(axis=0, dtype=np.int8)
            yield self._network._energies(block)
            state = block[-1]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str) and other in _OUTCOMES:
            raise TypeError("A Run is not a word. Add .outcome to get how it ended.")
        return super().__eq__(other)

    __hash__ = Result.__hash__

    def overlaps(self, patterns: ArrayLike) -> Array:
        """Each recorded state's overlaps with ±1 or 0/1 patterns, shape (times, P). Off is −1."""
        if check.coding(check.numeric("patterns", patterns)) == BINARY:
            patterns = to_bipolar(patterns)
        m = overlaps(patterns, np.where(self._recorded() == 1, np.int8(1), np.int8(-1)))
        if self._updates is None:
            return m
        xi, size = check.patterns(patterns), self.state.size
        check.recording(len(self.neurons) * len(xi), 25)
        steps = 2 * np.sign(self._changes)[:, None] * xi.T[self.neurons]
        sums = np.vstack([np.rint(m * size).reshape(1, -1), steps]).cumsum(axis=0)
        return sums.reshape(-1, *m.shape[1:]) / size

    @property
    def neurons(self) -> Array:
        """The index of the neuron that each update visited."""
        return self._each_update().neurons

    @property
    def fields(self) -> Array:
        """The field that each update's neuron felt."""
        return self._each_update().fields

    @cached_property
    def _changes(self) -> Array:
        """By how much each update changed its neuron: the new value less the one before."""
        neurons, _, values = self._each_update()
        return changes(self._recorded()[0], neurons, values)

    def _recorded(self) -> Array:
        if self._frames is None:
            raise ValueError('This run was not recorded. Pass record="sweeps" or "updates" to run.')
        return self._frames

    def _each_update(self) -> Updates:
        if self._updates is None:
            raise ValueError(
                'Single updates are kept only with record="updates", and not by a synchronous run.'
            )
        return self._updates
