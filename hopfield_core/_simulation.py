"""What `Network.run` does: feed sweeps to the compiled loop, or kernel, and see when to stop."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array, Seed
from ._couplings import Couplings
from ._progress import tracked
from ._stopping import stop_if_asked
from .kernels import dynamics
from .kernels.dynamics import Neurons, Updates

SCHEMES = {
    "shuffled": dynamics.SHUFFLED,
    "random": dynamics.RANDOM,
    "ordered": dynamics.ORDERED,
    "asynchronous": dynamics.SHUFFLED,
    "synchronous": dynamics.SYNCHRONOUS,
}
TIES = {"on": dynamics.TIE_ON, "off": dynamics.TIE_OFF, "keep": dynamics.TIE_KEEP}
DEFAULT_SWEEPS = 100

# What one call of the kernel is given: little enough that an interrupt is soon noticed, and enough
# that threads seldom queue for the interpreter.
_UPDATES_AT_ONCE = 2**18
_ENTRIES_AT_ONCE = 2**28
# Running float sums gather rounding error, so they are made afresh after this many flips.
_FLIPS_BETWEEN_RECOUNTS = 2**16
_BYTES = {"sweeps": 1, "updates": 17}  # for each update, and as many again to join the record up
_COLD = np.zeros(1)
_NO_MARGINS = np.zeros(0)
_NO_FRAMES = np.empty((0, 0), np.int8)
_NO_UPDATES: tuple[Array, ...] = (np.empty((0, 0), np.int64), np.empty((0, 0)), _NO_FRAMES)


class Simulation:
    """A network in motion: its state, its random stream, and what has been recorded so far.

    The kernels are handed their random numbers, and never more than they will use. So NumPy takes
    the Generator's lock, and a run leaves the stream where `textbook.recall` would.
    """

    _synapses: tuple[Any, ...]
    _margins: Array

    def __init__(
        self,
        couplings: Couplings,
        neurons: Neurons,
        update: str | ArrayLike,
        temperature: ArrayLike,
        max_sweeps: int | None,
        seed: Seed,
        clamp: ArrayLike | None = None,
        record: str | None = None,
        until_energy: float | None = None,
    ) -> None:
        size = len(neurons.thresholds)
        self._couplings, self._rng = couplings, check.generator(seed)
        self._neurons = (*neurons,)  # numba takes a plain tuple much more quickly than a named one
        self._free = check.unclamped(clamp, size)
        self._scheme, self._visited = _scheme(update, self._free, size)
        if record is not None:
            check.option("record", record, _BYTES)
        self._record = "sweeps" if record and self._scheme == dynamics.SYNCHRONOUS else record
        self._schedule, self._warm_sweeps, self._max_sweeps = _cooling(temperature, max_sweeps)
        self._sweep_size = max(size, len(self._visited))
        updates = min(_UPDATES_AT_ONCE, _ENTRIES_AT_ONCE // couplings.width)
        self._batch = max(1, updates // self._sweep_size)  # the most sweeps for one call
        self._goal = None
        if until_energy is not None:
            self._goal = check.number("until_energy", until_energy) + neurons.rounding.sum()
            self._batch = 1

    def run(self, state: Array) -> tuple[str, int | None]:
        """Take the int8 `state` to the end of its run, and give the outcome and its period."""
        self._begin(state)
        if self._warm_sweeps and self._run_warm(min(self._warm_sweeps, self._max_sweeps)):
            return "until_energy", None
        return ("max_sweeps", None) if self._warm_sweeps > self._max_sweeps else self._run_cold()

    def run_each(self, states: Array) -> Iterator[bool]:
        """Do as `run` does to each row in turn, and say whether it was stopped by max_sweeps."""
        together = self._scheme == dynamics.SHUFFLED and self._max_sweeps and not self._warm_sweeps
        while together and len(states) > 1:
            stop_if_asked()
            self._begin(states[0])
            # Every cue needs at least one sweep, so none of these numbers can be left over.
            count = min(len(states), self._batch, self._max_sweeps)
            chances = self._rng.random((count, 2, len(self._free)))
            settled, self.sweeps = dynamics.settle_each(
                self._synapses, self._neurons, states, self._margins, self._free, chances,
                _NO_FRAMES, _NO_UPDATES,
            )  # fmt: skip
            states = states[settled:]
            yield from [False] * settled
            if self.sweeps:  # the numbers ran out in the middle of a run
                self._state, states = states[0], states[1:]
                yield self._run_cold()[0] == "max_sweeps"
        for state in states:
            yield self.run(state)[0] == "max_sweeps"

    def recorded(self) -> tuple[Array | None, Updates | None]:
        """The states and the single updates, as far as they were asked for."""
        if not self._record:
            return None, None
        frames = np.concatenate(self._frames, axis=None).reshape(-1, self._state.size)
        if self._record != "updates":
            return frames, None
        columns = zip(*self._updates, strict=True)
        return frames, Updates(*(np.concatenate(column, axis=None) for column in columns))

    def _begin(self, state: Array) -> None:
        self._state, self._synapses = state, (*self._couplings.for_state(state),)
        self.sweeps = self._flips_since_recount = 0
        may_skip = self._scheme != dynamics.SYNCHRONOUS and self._record != "updates"
        self._margins = np.zeros(state.size) if may_skip else _NO_MARGINS
        if self._record:
            self._frames, self._updates = [state.copy()], [_NO_UPDATES]

    def _run_warm(self, sweeps: int) -> bool:
        """With noise, all there is to watch for is whether the energy reaches its goal."""
        if self._record and self._goal is None:
            check.recording(sweeps * self._sweep_size, 2 * _BYTES[self._record])
        for first in tracked(range(0, sweeps, self._batch), "running"):
            times = np.arange(first, min(first + self._batch, sweeps))
            self._advance(self._schedule.take(times, mode="clip"), _NO_MARGINS)
            self._recount()
            if self._has_reached_goal():
                return True
        return False

    def _run_cold(self) -> tuple[str, int | None]:
        """Sweep at zero temperature until the outcome and its period are known."""
        can_cycle = self._scheme in (dynamics.ORDERED, dynamics.SYNCHRONOUS)
        seen: dict[bytes, int] = {}
        batch = 1 if can_cycle else self._batch
        for _ in tracked(repeat(None), "settling", (self._max_sweeps - self.sweeps) // batch):
            if can_cycle:
                first = seen.setdefault(np.packbits(self._state == 1).tobytes(), self.sweeps)
                if first < self.sweeps:
                    return "cycle", self.sweeps - first
            if self.sweeps == self._max_sweeps:
                break
            for _ in range(min(batch, self._max_sweeps - self.sweeps)):
                if quiet := self._advance(_COLD, self._margins) == 0:
                    break
            self._recount()
            if self._has_reached_goal():
                return "until_energy", None
            # Picks with replacement, or a given order, can miss the one neuron that wants to flip.
            thorough = self._scheme != dynamics.RANDOM and self._visited is self._free
            if quiet and (thorough or self._is_settled()):
                return "fixed_point", 1
        return ("fixed_point", 1) if self._is_settled() else ("max_sweeps", None)

    def _advance(self, temperatures: Array, margins: Array) -> int:
        """Make a sweep at each temperature, and count the flips."""
        stop_if_asked()
        count, visits = len(temperatures), len(self._visited)
        self.sweeps += count
        frames, updates = _NO_FRAMES, _NO_UPDATES
        if self._record:
            check.recording(self.sweeps * self._sweep_size, _BYTES[self._record])
        if self._record == "sweeps":
            self._frames.append(frames := np.empty((count, self._state.size), np.int8))
        elif self._record == "updates":
            updates = tuple(np.empty((count, visits), column.dtype) for column in updates)
            self._updates.append(updates)
        chances = self._rng.random((count, 2, visits))
        flips = dynamics.sweep(
            self._synapses, self._neurons, self._state, margins, self._visited, self._scheme,
            temperatures, chances, frames, updates,
        )  # fmt: skip
        self._flips_since_recount += flips
        return flips

    def _has_reached_goal(self) -> bool:
        if self._goal is None:
            return False
        _, reads, _, sums, _ = self._synapses
        inputs = sums if reads is None else self._couplings.inputs(self._state)
        return bool(self._state @ (self._neurons[0] - inputs / 2) <= self._goal)

    def _recount(self) -> None:
        is_matrix = self._couplings.reads is None  # other forms keep their sums in integers
        if is_matrix and self._flips_since_recount > _FLIPS_BETWEEN_RECOUNTS:
            self._synapses = (*self._couplings.for_state(self._state),)
            self._flips_since_recount = 0

    def _is_settled(self) -> bool:
        """Whether no free neuron would change at zero temperature, tried on a copy."""
        sends, reads, own, sums, blanks = self._synapses
        unused = np.zeros((1, 2, len(self._free)))  # by an ordered sweep without noise
        return not dynamics.sweep(
            (sends, reads, own, sums.copy(), blanks), self._neurons, self._state.copy(),
            _NO_MARGINS, self._free, dynamics.ORDERED, _COLD, unused, _NO_FRAMES, _NO_UPDATES,
        )  # fmt: skip


def _cooling(temperature: ArrayLike, max_sweeps: int | None) -> tuple[Array, int, int]:
    """The schedule, how many sweeps pass before it is zero for good, and how many may be made."""
    if type(temperature) in (int, float) and temperature == 0:  # much the commonest, so be quick
        schedule, warm, default = _COLD, 0, DEFAULT_SWEEPS
    else:
        given = check.finite("temperature", temperature, low=0)
        if given.ndim > 1 or given.size == 0:
            raise ValueError("temperature must be a number, or a sequence with one for each sweep.")
        schedule, default = given.reshape(-1), len(given) if given.ndim else DEFAULT_SWEEPS
        warm = int(np.flatnonzero(schedule).max(initial=-1)) + 1
    most = default if max_sweeps is None else check.count("max_sweeps", max_sweeps, least=0)
    most = min(most, 2**62)  # which is for ever, and still has a len()
    if schedule[-1]:  # it never cools
        warm = most + 1
    return schedule, warm, most


def _scheme(update: str | ArrayLike, free: Array, size: int) -> tuple[int, Array]:
    """The kernel's scheme, and the neurons from which it makes a sweep."""
    if update is None or isinstance(update, str):
        return SCHEMES[check.option("update", update, SCHEMES)], free
    if isinstance(update, Real):
        raise TypeError(
            f"update must be a word such as 'shuffled' or a list of neurons, not {update}. "
            "Give any other setting by its name, as in temperature=0.5, max_sweeps=10 or seed=0."
        )
    if np.size(update) == 0:
        raise ValueError("update is empty. List the neurons to visit, such as [2, 0, 1].")
    if np.size(update) == size > 2 and np.isin(update, (-1, 0, 1)).all():
        raise ValueError(
            "update looks like a state. To run several cues, use recall([one, other])."
        )
    order = check.neurons("update", update, size)
    return dynamics.ORDERED, order[np.isin(order, free)]
