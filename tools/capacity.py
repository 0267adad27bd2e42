"""Lesson 03's load of half success, carried on to larger networks: `make capacity`.

The loads, the seeds and the fits are the lesson's, so the first four rows are too.
"""

import argparse
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import curve_fit
from tqdm import tqdm

import hopfield_core as hc
from benchmarks.measuring import print_table
from hopfield_core._checks import Array

SMALLEST, MOST = 500, 128_000
IN_THE_LESSON = 4  # sizes
LAWS = {"1/3": 1 / 3, "1/2": 1 / 2, "1": 1}


def step(load: Array, half: float, width: float) -> Array:
    return (1 - np.tanh((load - half) / (2 * width))) / 2


def fit_step(loads: Array, successes: Array, rng: np.random.Generator) -> tuple[float, ...]:
    """The load of half success, its error and the step's width, from a row for each repeat."""

    def fit(rows: Array) -> Array:
        guess = loads.mean(), np.ptp(loads) / 5
        return curve_fit(step, loads, rows.mean(axis=0), guess, maxfev=10_000)[0]

    half, width = fit(successes)
    redrawn = [fit(rng.choice(successes, len(successes)))[0] for _ in range(100)]
    return half, float(np.std(redrawn)), width


def extrapolate(sizes: Array, halves: Array, errors: Array, gamma: float) -> tuple[float, ...]:
    """The slope against 1/N^γ, the limit, its error and χ²."""
    x = sizes**-gamma
    (slope, limit), covariance = np.polyfit(x, halves, 1, w=1 / errors, cov="unscaled")
    misfit = np.sum(((limit + slope * x - halves) / errors) ** 2)
    return slope, limit, np.sqrt(covariance[1, 1]), misfit


def measure(size: int, repeats: int, seed: int, rng: np.random.Generator) -> tuple[float, ...]:
    loads = 0.14 + np.linspace(0, 1.8, 6) / np.sqrt(size)

    def bar(trials: Any, total: int, desc: str) -> Any:
        return tqdm(trials, f"N = {size:,}", total, leave=False, smoothing=0)

    found = hc.experiments.recall_rate(
        size, loads, cues=max(1, 4000 // size), repeats=repeats, seed=size + seed, progress=bar
    )
    return fit_step(loads, found.samples, rng)


def print_laws(sizes: Array, halves: Array, errors: Array) -> None:
    """Each law, fitted to the lesson's sizes, to them all, and to the largest."""
    every = range(len(sizes))
    rows = []
    for chosen in dict.fromkeys([every[:IN_THE_LESSON], every, every[-IN_THE_LESSON:]]):
        fit = partial(extrapolate, sizes[chosen], halves[chosen], errors[chosen])
        for name, gamma in LAWS.items():
            slope, limit, error, misfit = fit(gamma)
            span = f"{sizes[chosen[0]]:,.0f} to {sizes[chosen[-1]]:,.0f}"
            last = f"{limit + slope * sizes[-1] ** -gamma:.4f}"
            rows.append([span, name, f"{limit:.4f} ± {error:.4f}", f"{misfit:.1f}", last])
    print_table(["Sizes fitted", "γ", "Limit", "χ²", f"At N = {sizes[-1]:,.0f}"], rows)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("make capacity", description=__doc__)
    parser.add_argument("--largest", type=int, default=32_000, help="N doubles up to this")
    parser.add_argument("--repeats", type=int, default=80, help="networks at each load")
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args(arguments)
    if not 2000 <= asked.largest <= MOST:
        parser.error(f"--largest must be from 2000 to {MOST}.")
    if asked.repeats < 20 or asked.seed < 0:
        parser.error("A fit needs --repeats of at least 20, and --seed cannot be negative.")
    sizes = SMALLEST * 2 ** np.arange((asked.largest // SMALLEST).bit_length())
    found, rng = [], np.random.default_rng(0)

    def row(size: int) -> list[str]:
        found.append(measure(size, asked.repeats, asked.seed, rng))
        half, error, width = found[-1]
        return [f"{size:,}", f"{half:.4f} ± {error:.4f}", f"{width:.4f}"]

    print_table(["N", "Load of half success", "Width of the step"], map(row, sizes.tolist()))
    halves, errors, _ = np.transpose(found)
    print_laws(sizes.astype(float), halves, errors)


if __name__ == "__main__":
    main()
