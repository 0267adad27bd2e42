"""Storing, and recalling to a fixed point from 10 % noise, beside three other packages."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from statistics import median

import numpy as np

import hopfield_core as hc
from hopfield_core._checks import Array

from .measuring import figure, print_table, require, timed

Recall = Callable[[Array], Array]
CUES = 9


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


def measure(store: Callable[[Array], Recall], xi: Array) -> tuple[float, float]:
    """Seconds to store, and the median seconds to recall, with every answer checked."""
    storing, recall = timed(lambda: store(xi))
    if storing < 1:
        storing, recall = timed(lambda: store(xi), repeats=5)
    times = []
    for k in range(CUES):
        seconds, end = timed(partial(recall, hc.corrupt(xi[k], 0.1, seed=k)), repeats=5)
        s = np.asarray(end, dtype=np.int64)
        aligned = s * (xi.T @ (xi @ s) - len(xi) * s)
        require(aligned.min() >= 0, f"{store.__name__} did not end at a fixed point")
        require(xi[k] @ s > 0.95 * len(s), f"{store.__name__} did not recall the pattern")
        times.append(seconds)
    return storing, median(times)


def main() -> None:
    rows, ratios = [], []
    for size in (1000, 4000):
        xi = hc.random_patterns(size // 10, size, seed=0)
        # neurodynex3 would take over an hour to store the larger set.
        stores = [ours, hopfieldkit, hopfieldnetwork, *[neurodynex3] * (size == 1000)]
        times = {store.__name__: measure(store, xi) for store in stores}
        for name, (storing, recalling) in times.items():
            label = "hopfield_core" if name == "ours" else f"{name} {version(name)}"
            rows.append([size, len(xi), label, figure(1e3 * storing), figure(1e3 * recalling)])
        mine, theirs = times["ours"], times["hopfieldkit"]
        for task, ratio in [
            ("recall", theirs[1] / mine[1]),
            ("store and recall", sum(theirs) / sum(mine)),
        ]:
            ratios.append([task, size, f"{ratio:,.0f}×"])
    print_table(["N", "P", "Package", "Store (ms)", "Recall (ms)"], rows)
    print_table(["Task", "N", "Faster than hopfieldkit"], ratios)
