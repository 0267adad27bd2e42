"""Storing, and recalling to a fixed point from 10 % noise, beside three other packages."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from statistics import median
from typing import Any

import numpy as np

import hopfield_core as hc
from hopfield_core._checks import Array

from .measuring import figure, last_release, print_table, race, require, timed

Recall = Callable[[Array], Array]
CUES = 9
MANY = 200


def ours(xi: Array) -> Recall:
    net = hc.Network.from_patterns(xi)
    return lambda cue: net.run(cue, seed=1).state


def hopfieldkit(xi: Array) -> Recall:
    from hopfieldkit import HopfieldNetwork

    net = HopfieldNetwork(xi.shape[1]).fit(xi)
    return lambda cue: net.recall(cue, seed=1)


def hopfieldnetwork(xi: Array) -> Recall:
    from hopfieldnetwork import HopfieldNetwork

    net = HopfieldNetwork(xi.shape[1])
    net.train_pattern(xi.T)

    def recall(cue: Array) -> Array:
        net.set_initial_neurons_state(cue.copy())
        net.update_neurons(0, "async", run_max=True)
        return net.S

    return recall


def neurodynex3(xi: Array) -> Recall:
    from neurodynex3.hopfield_network.network import HopfieldNetwork

    net = HopfieldNetwork(xi.shape[1])
    net.store_patterns(list(xi))
    net.set_dynamics_sign_async()

    def recall(cue: Array) -> Array:
        net.set_state_from_pattern(cue)
        while True:
            before = net.state.copy()
            net.iterate()
            if np.array_equal(before, net.state):
                return before

    return recall


def is_fixed(xi: Array, states: Array) -> bool:
    s = np.asarray(states, dtype=np.float64)
    return bool((s * (s @ xi.T @ xi - len(xi) * s)).min() >= 0)


def measure(store: Callable[[Array], Recall], xi: Array) -> tuple[float, float]:
    """Seconds to store, and the median seconds to recall, with every answer checked."""
    storing, recall = timed(lambda: store(xi))
    if storing < 1:
        storing, recall = timed(lambda: store(xi), repeats=5)
    times = []
    for k in range(CUES):
        seconds, end = timed(partial(recall, hc.corrupt(xi[k], 0.1, seed=k)), repeats=5)
        require(is_fixed(xi, end), f"{store.__name__} did not end at a fixed point")
        require(xi[k] @ end > 0.95 * len(end), f"{store.__name__} did not recall the pattern")
        times.append(seconds)
    return storing, median(times)


def race_hopfieldkit(xi: Array, theirs: Recall) -> list[object]:
    """The time for each cue, given together and one at a time. hopfieldkit gets the first few."""
    size, net, mine = xi.shape[1], hc.Network.from_patterns(xi), ours(xi)
    cues = np.array([hc.corrupt(xi[k % len(xi)], 0.1, seed=k) for k in range(MANY)])
    few = cues[: max(10, 20_000 // size)]
    again = np.tile(few, (MANY // len(few), 1))
    require(is_fixed(xi, net.recall(cues, seed=1)), "recall did not end at fixed points")
    kit, run, together = race(
        lambda: list(map(theirs, few)),
        lambda: list(map(mine, again)),
        lambda: net.recall(cues, seed=1),
    )
    times = kit / len(few), together / MANY, run / len(again)
    ratios = [f"{times[0] / seconds:.0f}×" for seconds in times[1:]]
    return [size, *(figure(1e6 * seconds) for seconds in times), *ratios]


def fixed_cost(seed: int | np.random.Generator) -> list[object]:
    """A run of 25 neurons that have nothing to do is nearly all overhead."""
    xi = hc.random_patterns(1, 25, seed=0)

    def calls(package: Any) -> Callable[[], object]:
        net = package.Network.from_patterns(xi)
        return lambda: [net.run(xi[0], seed=seed) for _ in range(200)]

    then, now = (seconds / 200 for seconds in race(calls(last_release()), calls(hc), rounds=51))
    kind = "a number" if isinstance(seed, int) else "a Generator"
    return [kind, figure(1e6 * then), figure(1e6 * now), f"{then / now:.2f}×"]


def main() -> None:
    rows, ratios = [], []
    for size in (100, 1000, 4000):
        xi = hc.random_patterns(size // 10, size, seed=0)
        ratios.append(race_hopfieldkit(xi, hopfieldkit(xi)))
    for store in (ours, hopfieldkit, hopfieldnetwork, neurodynex3):
        name = store.__name__
        label = "hopfield_core" if store is ours else f"{name} {version(name)}"
        times = measure(store, hc.random_patterns(100, 1000, seed=0))
        rows.append([label, *(figure(1e3 * seconds) for seconds in times)])
    print_table(["Package", "Store (ms)", "Recall (ms)"], rows)
    headings = ["N", "hopfieldkit (µs)", "`recall` (µs)", "`run` (µs)"]
    print_table([*headings, "`recall` is faster by", "`run` is faster by"], ratios)
    costs = fixed_cost(1), fixed_cost(np.random.default_rng(1))
    print_table(["The seed is", "Last release (µs)", "Now (µs)", "Relative speed"], costs)
