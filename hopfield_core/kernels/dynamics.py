"""The update loop of a network of two-state neurons. `textbook.sweep` is its plain form."""

import math
from typing import NamedTuple

import numpy as np

from . import Array
from ._cache import inlined, kernel
from .synapses import Synapses, compute_sums, packed_total, synaptic_input, update_sums

SHUFFLED, RANDOM, ORDERED, SYNCHRONOUS = range(4)
TIE_ON, TIE_OFF, TIE_KEEP = range(3)


class Neurons(NamedTuple):
    """How neurons decide. Each is `low` or 1, and a field within `rounding` of zero is a tie.

    No flip changes a field by more than `max_change`.
    """

    thresholds: Array
    rounding: Array
    low: int
    tie: int
    max_change: float


class Updates(NamedTuple):
    """For each single update: who was visited, the field it felt, and the value it took."""

    neurons: Array
    fields: Array
    values: Array


@inlined
def turns_on(field: float, is_on: bool, tie: int, temperature: float, chance: float) -> bool:
    """The threshold rule or, above zero temperature, Glauber's rule with `chance` in [0, 1)."""
    if temperature > 0:
        return chance * (1 + math.exp(min(-2 * field / temperature, 700.0))) < 1
    if field == 0:
        return tie == TIE_ON or (tie == TIE_KEEP and is_on)
    return field > 0


@inlined
def should_flip(field: float, is_on: bool, tie: int, temperature: float, chance: float) -> bool:
    """Whether `turns_on`, which is the rule, would change the neuron. This is only a short cut.

    A rough logarithm settles nearly every case with no exponential, and with no branch on the
    neuron's value for the processor to guess wrongly.
    """
    sign = 2 * is_on - 1
    if temperature > 0:
        # The neuron is on if 2h/T > ln(chance / (1 − chance)). Read as an integer, a float's bits
        # are its logarithm, but for a scale, a constant, and an error that spans less than 0.06.
        bits = np.float64(chance).view(np.int64) - np.float64(1 - chance).view(np.int64)
        lead = max(field * (2 / temperature), -700.0) - bits * (math.log(2) / 2**52)
        if sign * lead > 0.06:
            return False
        if sign * lead < -0.06:
            return True
    elif field != 0:
        return sign * field < 0
    return turns_on(field, is_on, tie, temperature, chance) != is_on


@inlined
def choose_order(order: Array, free: Array, scheme: int, chances: Array) -> None:
    """Fill `order` with the neurons that one sweep visits."""
    for k in range(free.size):
        if scheme == SHUFFLED:  # Fisher–Yates, inside out
            other = np.uint32(chances[k] * (k + 1))
            order[k] = order[other]
            order[other] = free[k]
        elif scheme == RANDOM:
            order[k] = free[int(chances[k] * free.size)]
        else:
            order[k] = free[k]


@kernel(error_model="numpy")
def sweep(
    synapses: Synapses,
    neurons: Neurons,
    state: Array,
    margins: Array,
    free: Array,
    scheme: int,
    temperatures: Array,
    chances: Array,
    frames: Array,
    updates: Updates,
) -> int:
    """Update the `free` neurons once at each temperature, and count the flips.

    Sweep t picks its neurons by the uniform numbers `chances[t, 0]`, and takes its noise from
    `chances[t, 1]`. Unless they are empty, `frames` and each of `updates` get a row for it.

    Without noise, neuron i is sure to stay for the next `margins[i]` flips, which is how many it
    would take to cancel its field, and so it is skipped. Empty margins skip nothing.
    """
    sends, reads, own, sums, blanks = synapses  # the top of synapses.py explains these
    thresholds, rounding, low, tie, max_change = neurons
    who, fields, values = updates
    order = np.zeros(free.size, np.uint32)  # unsigned, so that indexing need not test for negatives
    before = state.copy()
    flips = 0
    for t in range(len(temperatures)):
        choose_order(order, free, scheme, chances[t, 0])
        total = packed_total(sums, blanks)
        # A 0/1 neuron's flip is half the size, so it obeys Boltzmann's law at twice the noise.
        temperature = temperatures[t] * 2 / (1 - low)
        for k in range(order.size):
            i = order[k]
            if margins.size and flips < margins[i]:
                continue
            field = synaptic_input(reads, own, sums, total, state, i) - thresholds[i]
            field = field if abs(field) > rounding[i] else 0.0
            if margins.size:
                margins[i] = flips + (abs(field) - 2 * rounding[i]) * (1 / max_change)
            if should_flip(field, state[i] == 1, tie, temperature, chances[t, 1, k]):
                change = 1 + low - 2 * state[i]  # to the other level
                state[i] += change
                flips += 1
                if scheme != SYNCHRONOUS:
                    update_sums(sums, sends, i, change)
                    total = packed_total(sums, blanks)
            if who.size:
                who[t, k], fields[t, k], values[t, k] = i, field, state[i]
        if scheme == SYNCHRONOUS:  # only now do the neurons see each other's flips
            for i in order:
                if state[i] != before[i]:
                    update_sums(sums, sends, i, state[i] - before[i])
                    before[i] = state[i]
        if frames.size:
            for i in range(state.size):
                frames[t, i] = state[i]
    for i in range(margins.size):
        margins[i] -= flips
    return flips


@kernel()
def settle_each(
    synapses: Synapses,
    neurons: Neurons,
    cues: Array,
    margins: Array,
    free: Array,
    chances: Array,
    frames: Array,
    updates: Updates,
) -> tuple[int, int]:
    """Make a shuffled sweep without noise for each of `chances`, starting on the first cue.

    When a sweep flips nothing, go on to the next cue. The result is how many cues have settled,
    and how many sweeps the next has had. The synapses and margins are then that cue's.
    """
    sends, _, _, sums, _ = synapses
    cold, scheme = np.zeros(1), np.int64(SHUFFLED)
    settled = sweeps = 0
    for t in range(len(chances)):
        cue, row = cues[settled], chances[t : t + 1]
        if settled and not sweeps:
            compute_sums(sums, sends, cue)
            margins.fill(0)
        if sweep(synapses, neurons, cue, margins, free, scheme, cold, row, frames, updates):
            sweeps += 1
        else:
            settled, sweeps = settled + 1, 0
    return settled, sweeps


@kernel()
def changes(start: Array, neurons: Array, values: Array) -> Array:
    """By how much each of a run's updates changed its neuron."""
    state, result = start.copy(), np.empty(len(neurons), np.int64)
    for k in range(len(neurons)):
        result[k] = values[k] - state[neurons[k]]
        state[neurons[k]] = values[k]
    return result
