"""The update loop of a network of two-state neurons.

Both forms of network keep a running `tally` of the state, the sum over j of state[j] * sends[j],
and mend it whenever a neuron flips. They differ in how a neuron reads its input from the tally:

* dense: `sends` is Wᵀ, so the tally holds the inputs themselves, and `reads` is None;
* factored: `sends` is ξᵀ, so the tally holds N times the P overlaps. Neuron i weighs them by
  `reads[i]`, takes out its own contribution `own[i]`, and divides by N.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from . import Array
from ._cache import kernel

SHUFFLED, RANDOM, ORDERED, SYNCHRONOUS = range(4)
TIE_ON, TIE_OFF, TIE_KEEP = range(3)

# A piece of a kernel: compiled into its caller, with no test for division by zero.
piece = njit(forceinline=True, error_model="numpy")


class Synapses(NamedTuple):
    """Couplings, with their tally of what they hear."""

    sends: Array
    reads: Array | None
    own: Array
    tally: Array


class Neurons(NamedTuple):
    """How neurons decide. Each is `low` or 1, and a field within `rounding` of zero is a tie."""

    thresholds: Array
    rounding: Array
    low: int
    tie: int


class Plan(NamedTuple):
    """A sweep of the `free` neurons at each temperature, or if `until_quiet` till none flips."""

    free: Array
    scheme: int
    temperatures: Array
    until_quiet: bool


class Updates(NamedTuple):
    """For each single update: who was visited, the field it felt, and the value it took."""

    neurons: Array
    fields: Array
    values: Array


@piece
def add_to_tally(tally: Array, sends: Array, j: int, change: int) -> None:
    for k in range(tally.size):
        tally[k] += change * sends[j, k]


@kernel()
def fill_tally(tally: Array, sends: Array, state: Array) -> None:
    for j in range(state.size):
        add_to_tally(tally, sends, j, np.int64(state[j]))


@njit(forceinline=True, error_model="numpy", fastmath={"reassoc"})
def synaptic_input(reads: Array | None, own: Array, tally: Array, state: Array, i: int) -> float:
    """The sum over j of W[i, j] * state[j]."""
    if reads is None:
        return tally[i]
    total = own.dtype.type(0)  # an exact integer for Hebbian couplings
    for k in range(tally.size):
        total = own.dtype.type(total + reads[i, k] * tally[k])
    return (total - own[i] * state[i]) / state.size


@piece
def turns_on(field: float, is_on: bool, tie: int, temperature: float, chance: float) -> bool:
    """The threshold rule or, above zero temperature, Glauber's rule with `chance` in [0, 1)."""
    if temperature > 0:
        return chance * (1 + math.exp(min(-2 * field / temperature, 700.0))) < 1
    if field == 0:
        return tie == TIE_ON or (tie == TIE_KEEP and is_on)
    return field > 0


@piece
def flips_over(field: float, is_on: bool, tie: int, temperature: float, chance: float) -> bool:
    """Whether `turns_on` would change the neuron, found more quickly.

    Two bounds settle nearly every case with no exponential, and with no branch on the neuron's
    value for the processor to guess wrongly.
    """
    sign = 2 * is_on - 1
    if temperature > 0:
        # The neuron stays if luck / (1 − luck) < exp(16x), and exp(x) is never below 1 + x.
        luck, x = 0.5 + sign * (chance - 0.5), sign * field * (2 / 16 / temperature)
        if luck < (1 - luck) * max(1 + x, 0.0) ** 16:
            return False
        if luck * max(1 - x, 0.0) ** 16 > 1 - luck:
            return True
    elif field != 0:
        return sign * field < 0
    return turns_on(field, is_on, tie, temperature, chance) != is_on


@piece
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
    cells: Neurons,
    state: Array,
    plan: Plan,
    rng: np.random.Generator,
    states: Array,
    updates: Updates,
) -> tuple[int, int, bool]:
    """Carry out the `plan`, changing `state` and the synapses' tally.

    Each sweep draws a row of uniform numbers to pick the neurons, and another for the noise. The
    result is the number of sweeps, the number of flips, and whether a quiet sweep ended them.

    Unless they are empty, `states` gets a row for each sweep, and so does each of `updates`.
    """
    sends, reads, own, tally = synapses
    thresholds, rounding, low, tie = cells
    free, scheme, temperatures, until_quiet = plan
    neurons, fields, values = updates
    flips = 0
    chances = np.empty((2, free.size))
    order = free.astype(np.uint32)  # unsigned, so that indexing need not test for negatives
    before = state.copy()
    for t in range(temperatures.size):
        for row in range(2):
            for k in range(free.size):
                chances[row, k] = rng.random()
        choose_order(order, free, scheme, chances[0])
        flips_before = flips
        # A 0/1 neuron's flip is half the size, so it obeys Boltzmann's law at twice the noise.
        temperature = temperatures[t] * 2 / (1 - low)
        for k in range(order.size):
            i = order[k]
            field = synaptic_input(reads, own, tally, state, i) - thresholds[i]
            field = field if abs(field) > rounding[i] else 0.0
            if flips_over(field, state[i] == 1, tie, temperature, chances[1, k]):
                change = 1 + low - 2 * state[i]
                state[i] += change
                flips += 1
                if scheme != SYNCHRONOUS:
                    add_to_tally(tally, sends, i, change)
            if neurons.size:
                neurons[t, k], fields[t, k], values[t, k] = i, field, state[i]
        if scheme == SYNCHRONOUS:
            for i in order:
                if state[i] != before[i]:
                    add_to_tally(tally, sends, i, state[i] - before[i])
                    before[i] = state[i]
        if states.size:
            for i in range(state.size):
                states[t, i] = state[i]
        if until_quiet and flips == flips_before:
            return t + 1, flips, True
    return temperatures.size, flips, False
