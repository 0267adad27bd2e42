"""The update loop of a network whose fields depend on its past.

Time moves in ticks: one update, or one sweep if the updates are synchronous. The forward synapses
see each neuron through a `trace`, which at every tick t becomes

    keep * trace + now * s(t) + then * s(t − lag),

with s = 0 before the start. That covers no delay and all three kernels. The last two terms are the
`drive`, which changes only at a flip and again `lag` ticks later. So a neuron's trace is brought
up to date only when it is needed, and a tick costs O(P) for each neuron that it visits.
"""

from typing import NamedTuple

import numpy as np

from . import Array
from ._cache import inlined, kernel
from .dynamics import SYNCHRONOUS, TIE_ON, choose_order, turns_on
from .synapses import Synapses, synaptic_input, update_sums


class Past(NamedTuple):
    keep: float
    now: float
    then: float
    lag: int
    cue: Array
    trace: Array
    updated_at: Array  # the tick at which each trace was last brought up to date
    drive: Array
    drive_sums: Array
    visited: Array  # a ring with a row for each of the last lag + 1 ticks: who was updated,
    changes: Array  # and by how much


@inlined
def trace_after(trace: float, keep: float, drive: float, ticks: int) -> float:
    """A trace after so many `ticks` of a steady drive."""
    if keep == 0:
        return drive
    if keep == 1:
        return trace + ticks * drive
    left = keep ** float(ticks)
    return left * trace + drive * (1 - left) / (1 - keep)


@kernel(error_model="numpy")
def advance(
    fast: Synapses,
    forward: Synapses,
    past: Past,
    state: Array,
    tiredness: Array,
    weight: float,
    recovery: float,
    rounding: float,
    scheme: int,
    chances: Array,
    tick: int,
    samples: Array,
    states: Array,
    overlaps: Array,
) -> None:
    """Go on from `tick` with a sweep for each row of `chances`, or until the last of `samples`.

    A neuron's threshold is `weight` times its `tiredness`, which is renewed after each sweep.
    Row r of `states`, and of N times the `overlaps`, is filled once `samples[r]` ticks have passed.
    """
    keep, now, then, lag, cue, trace, updated_at, drive, drive_sums, visited, changes = past
    fast_sends, fast_reads, fast_own, fast_sums, _ = fast
    sends, reads, own, sums, _ = forward
    everyone = np.arange(state.size)
    order = everyone.astype(np.uint32)
    batch = state.size if scheme == SYNCHRONOUS else 1
    row, slot = 0, tick % (lag + 1)
    while samples[row] <= tick:
        row += 1
    for sweep in range(len(chances)):
        choose_order(order, everyone, scheme, chances[sweep])
        for first in range(0, state.size, batch):
            if lag and tick >= lag:  # the delayed input: first the cue, and then each flip
                for k in range(state.size if tick == lag else batch):
                    i = k if tick == lag else visited[slot, k]
                    change = cue[k] if tick == lag else changes[slot, k]
                    if change:
                        trace[i] = trace_after(trace[i], keep, drive[i], tick - 1 - updated_at[i])
                        updated_at[i] = tick - 1
                        drive[i] += then * change
                        update_sums(drive_sums, sends, i, then * change)
            for k in range(sums.size):
                sums[k] = keep * sums[k] + drive_sums[k]

            for k in range(batch):
                i = order[first + k]
                trace[i] = trace_after(trace[i], keep, drive[i], tick - updated_at[i])
                updated_at[i] = tick
                field = synaptic_input(fast_reads, fast_own, fast_sums, 0, state, i)
                field += synaptic_input(reads, own, sums, 0, trace, i) - weight * tiredness[i]
                on = turns_on(field if abs(field) > rounding else 0.0, False, TIE_ON, 0.0, 0.0)
                visited[slot, k], changes[slot, k] = i, (1 if on else -1) - state[i]
            for k in range(batch):
                i, change = visited[slot, k], changes[slot, k]
                if change:
                    state[i] += change
                    drive[i] += now * change
                    update_sums(fast_sums, fast_sends, i, change)
                    update_sums(drive_sums, sends, i, now * change)

            tick, slot = tick + 1, slot + 1 if slot < lag else 0
            if tick == samples[row]:
                for i in range(state.size):
                    states[row, i] = state[i]
                for k in range(sums.size):
                    overlaps[row, k] = fast_sums[k]
                row += 1
                if row == samples.size:
                    return
        if weight:
            for i in range(state.size):
                tiredness[i] = tiredness[i] / recovery + state[i]
