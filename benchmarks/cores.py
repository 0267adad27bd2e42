"""The same seeded trials with one worker, two, and the default, beside work that shares nothing."""

import hashlib
from collections.abc import Callable
from functools import partial

import numpy as np

from hopfield_core.experiments import Estimate, basin_radius, measure, recall_overlap, recall_rate

from .measuring import figure, print_table, race, require

BLOCK = bytes(8_000_000)
WORK: dict[str, Callable[..., Estimate]] = {
    "Control: hashing": partial(measure, lambda _: hashlib.md5(BLOCK).digest()[0], repeats=60),
    "One random number": partial(measure, lambda rng: rng.random(), repeats=20_000),
    "Overlap, N = 100": partial(recall_overlap, 100, 0.15, repeats=2000),
    "Overlap, N = 500": partial(recall_overlap, 500, 0.15, repeats=1500),
    "Overlap, N = 2000": partial(recall_overlap, 2000, 0.15, repeats=300),
    "Overlap, N = 4000": partial(recall_overlap, 4000, 0.15, repeats=80),
    "Overlap, N = 4000, T = 0.5": partial(recall_overlap, 4000, 0.05, 0.5, repeats=80),
    "Overlap, N = 12,000": partial(recall_overlap, 12_000, 0.15, repeats=16),
    "Basin, N = 4000": partial(basin_radius, 4000, 0.05, repeats=24),
    "Rate, N = 1000, 60 cues": partial(recall_rate, 1000, 0.12, cues=60, repeats=80),
    "A loop of plain Python": partial(measure, lambda _: sum(range(500_000)), repeats=60),
}


def main() -> None:
    rows = []
    for name, work in WORK.items():
        works = [partial(work, seed=0, workers=workers) for workers in (1, 2, None)]
        samples = works[0]().samples
        require(np.array_equal(samples, works[2]().samples), "the workers changed the results")
        one, two, default = race(*works, rounds=7)
        ratios = f"{one / two:.2f}×", f"{one / default:.2f}×"
        rows.append([name, figure(1e3 * one / len(samples)), *ratios])
    print_table(["Trial", "With one worker (ms)", "Two are faster by", "The default"], rows)
