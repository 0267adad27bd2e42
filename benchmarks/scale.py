"""Time and memory of large networks, each in a process of its own."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import hopfield_core as hc

from .measuring import figure, print_table, require, timed

SIZES = (25_000, 35_000, 50_000)


def measure(size: int) -> tuple[float, float, float, int]:
    """Seconds to store, to recall and to make one sweep, and the process's peak in bytes."""
    xi = hc.random_patterns(size // 10, size, seed=0)
    cue = hc.corrupt(xi[0], 0.1, seed=1)
    storing, net = timed(lambda: hc.Network.from_patterns(xi))
    recalling, run = timed(lambda: net.run(cue, seed=2), 3)
    require(run.outcome == "fixed_point" and hc.overlaps(xi[0], run.state) > 0.99, "no recall")
    sweeps = partial(net.run, run.state, "shuffled", 0.05, seed=3)
    short, long = (timed(partial(sweeps, max_sweeps=count), 3)[0] for count in (1, 11))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return storing, recalling, (long - short) / 10, peak * (1 if sys.platform == "darwin" else 1024)


def main() -> None:
    # A fork server's children do not inherit this process's peak memory.
    context = multiprocessing.get_context("forkserver")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        results = list(pool.map(measure, SIZES))
    block = np.ones(2**27, dtype=np.uint64)
    bandwidth = block.nbytes / timed(block.max, 5)[0]
    rows = []
    for size, (storing, recalling, sweep, peak) in zip(SIZES, results, strict=True):
        entries = size * size // 10
        each = figure(1e9 * (storing + recalling) / entries)
        rate = f"{entries / sweep / 1e9:.0f} GB/s, {entries / sweep / bandwidth:.0%}"
        times = figure(storing), figure(recalling)
        rows.append([f"{size:,}", f"{size // 10:,}", *times, each, f"{peak / 1e6:.0f}", rate])
    headings = ["N", "P", "Store (s)", "Recall (s)", "Both ÷ NP (ns)", "Peak (MB)"]
    print_table([*headings, "Sweep, and share of bandwidth"], rows)
    print(f"One thread reads 1 GiB from memory at {bandwidth / 1e9:.0f} GB/s.")
