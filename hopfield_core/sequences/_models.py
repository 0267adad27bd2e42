"""The three sequence networks, and how they are handed to the kernel."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import BIPOLAR, Array, Seed
from .._couplings import ROUNDING, Factored
from .._progress import tracked
from .._simulation import SCHEMES
from ..kernels import sequences as kernels
from ..kernels.synapses import Synapses
from ._replay import Replay

_KERNELS = ("step", "delta", "exponential")
_LARGEST = 1e9  # for a time in sweeps, a strength or a fatigue
_MAX_KEPT = 2**28  # numbers in the record, and updates in the memory of a delay
_MAX_PATTERNS = 2048
_ADDITIONS_AT_ONCE = 2**24  # in one call of the kernel, so that an interrupt is soon noticed


class _Memory(NamedTuple):
    """The forward synapses see `scale` times a trace: see `kernels.sequences` for the rest."""

    keep: float = 0.0
    now: float = 1.0
    then: float = 0.0
    lag: int = 0
    scale: float = 1.0


def plain(
    patterns: ArrayLike,
    *,
    strength: float = 1.5,
    sweeps: float = 200,
    update: str = "shuffled",
    cue: ArrayLike | None = None,
    every: float = 1,
    seed: Seed = None,
) -> Replay:
    """Run the Hebb and forward weights together, with no delay and no thresholds.

    The run starts from `cue`, by default the first pattern, lasts for `sweeps`, and is recorded
    at the start, after `every` so many sweeps, and at the end. `update` is one of the words of
    `Network.run`. A time may be a fraction. It is rounded to the nearest update, which for
    synchronous updates is a whole sweep.
    """
    xi = check.to_store(patterns)
    return _replay(xi, strength, sweeps, update, cue, every, seed, _Memory())


def delayed(
    patterns: ArrayLike,
    *,
    strength: float = 2.0,
    delay: float = 8,
    kernel: str = "step",
    sweeps: float = 200,
    update: str = "shuffled",
    cue: ArrayLike | None = None,
    every: float = 1,
    seed: Seed = None,
) -> Replay:
    """Sompolinsky and Kanter's network, whose forward weights act on an average of past states.

    With a `delay` of τ sweeps, the `kernel` "step" is the mean over the last τ sweeps, "delta" is
    the state τ sweeps ago, and "exponential" weighs a state of age t by exp(−t/τ). The time before
    the start counts as silence, s = 0. The other arguments are those of `plain`.
    """
    xi = check.to_store(patterns)
    ticks = check.number("delay", delay, 0, _LARGEST) * _ticks_in_a_sweep(update, xi.shape[1])
    lag = _nearest(ticks)
    memory = _Memory()
    if check.option("kernel", kernel, _KERNELS) == "exponential" and ticks:
        memory = _Memory(keep=math.exp(-1 / ticks), scale=-math.expm1(-1 / ticks))
    elif kernel == "delta" and lag:
        memory = _Memory(now=0.0, then=1.0, lag=lag)
    elif lag:
        memory = _Memory(keep=1.0, then=-1.0, lag=lag, scale=1 / lag)
    return _replay(xi, strength, sweeps, update, cue, every, seed, memory)


def fatigued(
    patterns: ArrayLike,
    *,
    strength: float = 0.7,
    fatigue: float = 0.7,
    recovery: float = 1.1,
    sweeps: float = 200,
    update: str = "shuffled",
    cue: ArrayLike | None = None,
    every: float = 1,
    seed: Seed = None,
) -> Replay:
    """Horn and Usher's network, in which a neuron tires of the value that it holds.

    Each neuron has a tiredness r, at first zero, which after every sweep becomes r/c + s, where c
    is `recovery`, above 1. Its field loses br, with b such that this threshold levels off at
    `fatigue`, g = bc/(c − 1). A negative `fatigue` makes a neuron cling to its value instead. The
    other arguments are those of `plain`.
    """
    xi = check.to_store(patterns)
    fatigue = check.number("fatigue", fatigue, -_LARGEST, _LARGEST)
    if check.number("recovery", recovery) <= 1:
        raise ValueError(f"recovery must be above 1, so that tiredness fades, not {recovery}.")
    return _replay(
        xi, strength, sweeps, update, cue, every, seed, _Memory(), fatigue, float(recovery)
    )


def _replay(
    xi: Array,
    strength: float,
    sweeps: float,
    update: str,
    cue: ArrayLike | None,
    every: float,
    seed: Seed,
    memory: _Memory,
    fatigue: float = 0.0,
    recovery: float = 2.0,
) -> Replay:
    count, size = xi.shape
    if count > _MAX_PATTERNS:
        raise ValueError(f"A sequence may have at most {_MAX_PATTERNS:,} patterns, not {count:,}.")
    strength = check.number("strength", strength, -_LARGEST, _LARGEST)
    per_sweep = _ticks_in_a_sweep(update, size)
    samples = _samples(sweeps, every, per_sweep, max(count, size))
    state = check.states(xi[0] if cue is None else cue, size, BIPOLAR, False, "cue").astype(np.int8)
    rng, last, batch = check.generator(seed), int(samples[-1]), size // per_sweep
    lag = memory.lag if memory.lag < last else 0  # the run would end before it had any effect
    if lag * batch > _MAX_KEPT:
        raise ValueError(
            f"This delay spans {lag * batch:,} updates, and the limit is {_MAX_KEPT:,}. "
            'Shorten it, or use kernel="exponential", which needs no memory.'
        )
    check.room(18 * xi.size + 5 * lag * batch + len(samples) * (size + 16 * count))

    hebb = Factored(xi)
    onward = Factored(xi, strength * memory.scale * np.roll(np.eye(count), 1, axis=0))
    past = _past(memory, state, onward, lag, batch)
    fast = hebb.for_state(state)
    forward = Synapses(onward.sends, onward.reads, onward.own, 0 * past.drive_sums)
    thresholds = np.zeros(size), fatigue * (1 - 1 / recovery), recovery
    rounding = ROUNDING * (count * (1 + abs(strength)) + abs(fatigue))

    states, overlaps = np.empty((len(samples), size), np.int8), np.empty((len(samples), count))
    states[0], overlaps[0] = state, fast.sums[:count]
    whole = -(-last // per_sweep)
    step = max(1, _ADDITIONS_AT_ONCE // (size * (count + 32)))
    for first in tracked(range(0, whole, step), "running"):
        chances = rng.random((min(step, whole - first), size))
        kernels.advance(
            *(fast, forward, past, state, *thresholds, rounding, SCHEMES[update], chances),
            *(first * per_sweep, samples, states, overlaps),
        )
    return Replay(samples / per_sweep, overlaps / size, states)


def _past(memory: _Memory, cue: Array, onward: Factored, lag: int, batch: int) -> kernels.Past:
    """A silent past of `lag` ticks, each of which updates `batch` neurons."""
    return kernels.Past(
        *(memory.keep, memory.now, memory.then, lag, cue.copy()),
        trace=np.zeros(cue.size),
        updated_at=np.full(cue.size, -1),
        drive=memory.now * cue,
        drive_sums=memory.now * onward.for_state(cue).sums,
        visited=np.zeros((lag + 1, batch), np.int32),
        changes=np.zeros((lag + 1, batch), np.int8),
    )


def _samples(sweeps: float, every: float, per_sweep: int, width: int) -> Array:
    """The ticks after which the state is recorded."""
    last = _nearest(check.number("sweeps", sweeps, 0, _LARGEST) * per_sweep)
    gap = max(1.0, min(check.positive("every", every), _LARGEST) * per_sweep)
    if (last / gap + 1) * width > _MAX_KEPT:
        raise ValueError(
            f"This record would have {(last / gap + 1) * width:,.0f} entries, and the limit is "
            f"{_MAX_KEPT:,}. Run fewer sweeps, or raise every."
        )
    check.room(round(40 * last / gap))
    return np.union1d(np.floor(np.arange(0, last, gap) + 0.5).astype(np.int64), [last])


def _ticks_in_a_sweep(update: str, size: int) -> int:
    return 1 if check.option("update", update, SCHEMES) == "synchronous" else size


def _nearest(ticks: float) -> int:
    return math.floor(ticks + 0.5)
