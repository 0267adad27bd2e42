"""The update loop of a network of two-state neurons."""

import math
from typing import NamedTuple

import numpy as np

from . import Array
from ._cache import kernel, piece
from .machine import uniform
from .synapses import Synapses, add_to_tally, fetch, fill_tally, plain_sum, synaptic_input

SHUFFLED, RANDOM, ORDERED, SYNCHRONOUS = range(4)
TIE_ON, TIE_OFF, TIE_KEEP = range(3)

# So many bytes of couplings, and the numbers of so many neurons, stay in the nearer caches.
_CLOSE_AT_HAND, _MANY = 2**19, 2**14


class Neurons(NamedTuple):
    """How neurons decide. Each is `low` or 1, and a field within `rounding` of zero is a tie.

    No flip changes a field by more than `nudge`.
    """

    thresholds: Array
    rounding: Array
    low: int
    tie: int
    nudge: float


class Plan(NamedTuple):
    """A sweep of the `free` neurons at each temperature or, if `until_quiet`, till none flips.

    That needs the temperatures to be zero. No further state is begun after `budget` sweeps.
    """

    free: Array
    scheme: int
    temperatures: Array
    until_quiet: bool
    budget: int = 0


class Updates(NamedTuple):
    """For each single update: who was visited, the field it felt, and the value it took."""

    neurons: Array
    fields: Array
    values: Array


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
    states: Array,
    plan: Plan,
    stream: int,
    frames: Array,
    updates: Updates,
) -> tuple[int, int, int, bool]:
    """Carry out the `plan` on the first of `states`, changing it and the synapses' tally.

    If a quiet sweep ends that, the next state has its turn, and so on. The result is the index of
    the last to have a turn, its number of sweeps and of flips, and whether a quiet sweep ended it.

    Each sweep draws a row of uniform numbers to pick the neurons, and another for the noise.
    Unless they are empty, `frames` gets a row for each sweep, and so does each of `updates`.
    """
    sends, reads, own, tally, blanks = synapses
    thresholds, rounding, low, tie, nudge = cells
    free, scheme, temperatures, until_quiet, budget = plan
    neurons, fields, values = updates
    chances = np.empty((2, free.size))
    order = free.astype(np.uint32)  # unsigned, so that indexing need not test for negatives
    before = states[0].copy()
    # Without noise, a neuron is sure to stay until enough flips have worn down its field.
    may_skip = until_quiet and scheme != SYNCHRONOUS and not neurons.size
    safe_until = np.zeros(before.size)
    state, turn, t, flips, spent = states[0], 0, 0, 0, 0
    while True:
        for row in range(2):
            for k in range(free.size):
                chances[row, k] = uniform(stream)
        choose_order(order, free, scheme, chances[0])
        flips_before, plain = flips, plain_sum(tally, blanks)
        # A 0/1 neuron's flip is half the size, so it obeys Boltzmann's law at twice the noise.
        temperature = temperatures[t] * 2 / (1 - low)
        for k in range(order.size):
            i = order[k]
            if may_skip and flips < safe_until[i]:
                continue
            if sends.nbytes > _CLOSE_AT_HAND:
                soon = order[min(k + 2, order.size - 1)]
                fetch(reads, soon)
                if state.size > _MANY:
                    fetch(own, soon), fetch(thresholds, soon), fetch(rounding, soon)
                    fetch(state, soon), fetch(safe_until, soon)
            field = synaptic_input(reads, own, tally, plain, state, i) - thresholds[i]
            field = field if abs(field) > rounding[i] else 0.0
            if may_skip:
                safe_until[i] = flips + (abs(field) - 2 * rounding[i]) * (1 / nudge)
            if flips_over(field, state[i] == 1, tie, temperature, chances[1, k]):
                change = 1 + low - 2 * state[i]
                state[i] += change
                flips += 1
                if scheme != SYNCHRONOUS:
                    add_to_tally(tally, sends, i, change)
                    plain = plain_sum(tally, blanks)
            if neurons.size:
                neurons[t, k], fields[t, k], values[t, k] = i, field, state[i]
        if scheme == SYNCHRONOUS:
            for i in order:
                if state[i] != before[i]:
                    add_to_tally(tally, sends, i, state[i] - before[i])
                    before[i] = state[i]
        if frames.size:
            for i in range(state.size):
                frames[t, i] = state[i]
        t, spent = t + 1, spent + 1
        quiet = until_quiet and flips == flips_before
        if quiet and turn + 1 < len(states) and spent < budget:
            state, turn, t, flips = states[turn + 1], turn + 1, 0, 0
            fill_tally(tally, sends, state)
            safe_until.fill(0)
        elif quiet or t == temperatures.size:
            return turn, t, flips, quiet
