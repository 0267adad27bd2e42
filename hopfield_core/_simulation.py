"""What `Network.run` does: feed the kernel with sweeps, and notice when to stop."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array, Seed
from ._couplings import Couplings
from ._stopping import stop_if_asked
from .kernels import dynamics
from .kernels.dynamics import Neurons, Plan, Updates
from .kernels.machine import stream_of
from .kernels.synapses import Synapses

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
# An ordered sweep without noise ignores its random numbers, and must not use up the caller's.
_UNHEEDED = np.random.default_rng(0)
_COLD = np.zeros(1)
_NO_FRAMES = np.empty((0, 0), np.int8)
_NO_UPDATES = Updates(np.empty((0, 0), np.int64), np.empty((0, 0)), _NO_FRAMES)


class Simulation:
    """A network in motion: its state, its random stream, and what has been recorded so far."""

    _synapses: Synapses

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
    ) -> None:
        size = len(neurons.thresholds)
        self._couplings, self._neurons = couplings, neurons
        self._rng = check.generator(seed)  # which must outlive its stream
        self._stream = stream_of(self._rng)
        self._free = check.unclamped(clamp, size)
        self._scheme, self._visited = _scheme(update, self._free, size)
        if record is not None:
            check.option("record", record, ("sweeps", "updates"))
        self._record = "sweeps" if record and self._scheme == dynamics.SYNCHRONOUS else record
        self._schedule, self._warm, self._max_sweeps = _cooling(temperature, max_sweeps)
        self._sweep_size = max(size, len(self._visited))
        updates = min(_UPDATES_AT_ONCE, _ENTRIES_AT_ONCE // couplings.width)
        self._batch = max(1, updates // self._sweep_size)  # the most sweeps for one call

    def run(self, state: Array) -> tuple[str, int | None]:
        """Take the int8 `state` to the end of its run, and give the outcome and its period."""
        self._begin(state)
        if self._warm:
            self._run_warm(min(self._warm, self._max_sweeps))
        return ("max_sweeps", None) if self._warm > self._max_sweeps else self._run_cold()

    def run_each(self, states: Array) -> int:
        """Do as `run` does to each row in turn, and count those that are stopped by max_sweeps."""
        if self._warm or self._scheme != dynamics.SHUFFLED or not self._max_sweeps:
            return sum(self.run(state)[0] == "max_sweeps" for state in states)
        # Here a quiet sweep is the end of a run, so the kernel can go from one to the next itself.
        unfinished, cold = 0, np.zeros(min(self._batch, self._max_sweeps))
        plan = Plan(self._free, self._scheme, cold, True, self._batch)
        while len(states):
            stop_if_asked()
            self._begin(states[0])
            turn, self.sweeps, _, quiet = self._sweep(self._synapses, states, plan, self._stream)
            self._state, states = states[turn], states[turn + 1 :]
            unfinished += not quiet and self._run_cold()[0] == "max_sweeps"
        return unfinished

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
        self._state, self._synapses = state, self._couplings.hearing(state)
        self.sweeps = self._flips_since_recount = 0
        if self._record:
            self._frames, self._updates = [state.copy()], [_NO_UPDATES]

    def _run_warm(self, sweeps: int) -> None:
        """With noise there is no outcome to watch for."""
        if self._record:
            check.recording(sweeps * self._sweep_size)
        for first in range(0, sweeps, self._batch):
            times = np.arange(first, min(first + self._batch, sweeps))
            self._advance(self._schedule.take(times, mode="clip"))

    def _run_cold(self) -> tuple[str, int | None]:
        """Sweep at zero temperature until the outcome and its period are known."""
        can_cycle = self._scheme in (dynamics.ORDERED, dynamics.SYNCHRONOUS)
        seen: dict[bytes, int] = {}
        while True:
            if can_cycle:
                first = seen.setdefault(np.packbits(self._state == 1).tobytes(), self.sweeps)
                if first < self.sweeps:
                    return "cycle", self.sweeps - first
            if self.sweeps == self._max_sweeps:
                return ("fixed_point", 1) if self._is_settled() else ("max_sweeps", None)
            count = 1 if can_cycle else min(self._batch, self._max_sweeps - self.sweeps)
            quiet = self._advance(np.zeros(count), until_quiet=True)
            # Picks with replacement, or a given order, can miss the one neuron that wants to flip.
            thorough = self._scheme != dynamics.RANDOM and self._visited is self._free
            if quiet and (thorough or self._is_settled()):
                return "fixed_point", 1

    def _advance(self, temperatures: Array, until_quiet: bool = False) -> bool:
        """Make a sweep at each temperature, and say whether a quiet one ended them."""
        stop_if_asked()
        count, size = len(temperatures), self._state.size
        frames, updates = _NO_FRAMES, _NO_UPDATES
        if self._record == "sweeps":
            frames = np.empty((count, size), np.int8)
        elif self._record == "updates":
            updates = Updates(*(np.empty((count, len(self._visited)), c.dtype) for c in updates))
        plan = Plan(self._visited, self._scheme, temperatures, until_quiet)
        _, made, flips, quiet = self._sweep(
            self._synapses, self._state[None], plan, self._stream, frames, updates
        )
        self.sweeps += made
        if self._record:
            check.recording(self.sweeps * self._sweep_size)
            self._frames.append(frames[:made])
            self._updates.append(Updates(*(column[:made] for column in updates)))
        self._flips_since_recount += flips
        inexact = self._couplings.tally_type is np.float64
        if inexact and self._flips_since_recount > _FLIPS_BETWEEN_RECOUNTS:
            self._synapses, self._flips_since_recount = self._couplings.hearing(self._state), 0
        return quiet

    def _is_settled(self) -> bool:
        """Whether no free neuron would change at zero temperature, tried on a copy."""
        synapses = self._synapses._replace(tally=self._synapses.tally.copy())
        plan = Plan(self._free, dynamics.ORDERED, np.zeros(1), True)
        return self._sweep(synapses, self._state[None].copy(), plan, stream_of(_UNHEEDED))[-1]

    def _sweep(
        self,
        synapses: Synapses,
        states: Array,
        plan: Plan,
        stream: int,
        frames: Array = _NO_FRAMES,
        updates: Updates = _NO_UPDATES,
    ) -> tuple[int, int, int, bool]:
        """Call the kernel. numba knows plain tuples much sooner than named ones."""
        return dynamics.sweep(
            (*synapses,), (*self._neurons,), states, (*plan,), stream, frames, (*updates,)
        )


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
    return schedule, most + 1 if schedule[-1] else warm, most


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
