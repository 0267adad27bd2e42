"""Time and memory of large networks, each in a process of its own."""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import hopfield_core as hc

from .measuring import figure, last_release, print_table, race, require, timed

SIZES = (12_500, 25_000, 50_000, 100_000)
LARGEST, LOAD = 200_000, 0.138


def sweep_row(size: int) -> list[object]:
    """One sweep in which every neuron is visited and few flip, now and at the last release."""
    xi = hc.random_patterns(size // 10, size, seed=0, dtype=np.int8)
    storing, net = timed(partial(hc.Network.from_patterns, xi))
    nets = net, last_release().Network.from_patterns(xi)
    sweeps = [partial(n.run, xi[0], "shuffled", 0.05, count, 3) for n in nets for count in (1, 6)]
    require(np.array_equal(sweeps[1]().state, sweeps[3]().state), "the releases differ")
    block = np.ones(2**26, dtype=np.uint64)
    *times, reading = race(*sweeps, block.max, rounds=7 if size <= 50_000 else 3)
    now, then = np.diff(times)[::2] / 5
    rate, bandwidth = xi.size / 8 / now, block.nbytes / reading
    share = f"{rate / 1e9:.1f} of {bandwidth / 1e9:.0f} GB/s, {rate / bandwidth:.0%}"
    spans = figure(storing), figure(1e3 * then), figure(1e3 * now)
    return [f"{size:,}", *spans, f"{then / now:.2f}×", share]


def largest() -> str:
    seconds, found = timed(lambda: hc.experiments.recall_overlap(LARGEST, LOAD, repeats=2, seed=0))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        f"`recall_overlap({LARGEST:_}, {LOAD}, repeats=2, seed=0)` takes {seconds:.0f} s and "
        f"{peak / (1e9 if sys.platform == 'darwin' else 1e9 / 1024):.2f} GB, and gives overlaps of "
        f"{found.samples[0]:.3f} and {found.samples[1]:.3f}."
    )


def alone(work: Callable[..., Any], *arguments: Any) -> Any:
    # A fork server's children do not inherit this process's peak memory.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(work, *arguments).result()


def main() -> None:
    headings = ["N", "Store (s)", "Sweep at the last release (ms)", "Now (ms)", "Relative speed"]
    print_table([*headings, "Share of the bandwidth"], [alone(sweep_row, size) for size in SIZES])
    print(alone(largest))
