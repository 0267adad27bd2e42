"""The same seeded trials on one core and on two, beside work that shares nothing at all."""

import hashlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from hopfield_core.experiments import Estimate, measure, recall_overlap

from .measuring import figure, print_table, require, timed

ROUNDS = 5
BLOCK = bytes(8_000_000)
WORK: dict[str, Callable[..., Estimate]] = {
    "Control: hashing": partial(measure, lambda _: hashlib.md5(BLOCK).digest()[0], repeats=80),
    "N = 12,000, α = 0.15": partial(recall_overlap, 12_000, 0.15, repeats=24),
    "N = 4000, α = 0.15": partial(recall_overlap, 4000, 0.15, repeats=100),
    "N = 2000, α = 0.05, T = 0.5": partial(recall_overlap, 2000, 0.05, 0.5, repeats=300),
    "N = 500, α = 0.15": partial(recall_overlap, 500, 0.15, repeats=2000),
}


def seconds_off_the_cores() -> np.ndarray:
    """Time so far that the cores spent idle, and that a virtual machine's host took away."""
    stat = Path("/proc/stat")
    if not stat.exists():
        return np.full(2, np.nan)
    return np.array(stat.read_text().split()[1:9], float)[[3, 7]] / os.sysconf("SC_CLK_TCK")


def main() -> None:
    rows = []
    for name, work in WORK.items():
        ones, twos = [], []
        for _ in range(ROUNDS):
            seconds, alone = timed(partial(work, seed=0, workers=1))
            ones.append(seconds)
            before = seconds_off_the_cores()
            seconds, shared = timed(partial(work, seed=0, workers=2))
            twos.append((seconds, *(seconds_off_the_cores() - before) / (2 * seconds)))
            require(np.array_equal(alone.samples, shared.samples), "two cores gave other results")
        one, (two, idle, stolen) = min(ones), min(twos)
        shares = f"{idle:.0%}", f"{stolen:.0%}"
        rows.append([name, figure(one), figure(two), f"{one / two:.2f}×", *shares])
    headings = ["Trials", "One core (s)", "Two cores (s)", "Faster by", "Idle", "Stolen"]
    print_table(headings, rows)
