"""Glauber sweeps of a noisy picture with four neighbours, beside a checkerboard sweep in NumPy."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import hopfield_core as hc
from hopfield_core._checks import Array

from .measuring import figure, print_table, race, require

SIDES, SWEEPS, COUPLING, TRUST = (64, 256, 1024), 50, 0.5, np.log(9) / 2


def four_neighbours(side: int) -> Any:
    line = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(side, side))
    return sparse.kronsum(line, line)


def by_tanh(h: Array, rng: np.random.Generator) -> Array:
    return np.sign(np.tanh(h) - rng.uniform(-1, 1, h.shape))


def by_logistic(h: Array, rng: np.random.Generator) -> Array:
    """Glauber's rule again. Which of the two is the quicker depends on the processor."""
    return np.sign(h - rng.logistic(0, 0.5, h.shape))


def checkerboard(picture: Array, sweeps: int, glauber: Any) -> Array:
    """Update the black squares at once and then the white ones, at T = 1."""
    rng, s = np.random.default_rng(0), np.pad(picture.astype(float), 1)
    inside, pull = s[1:-1, 1:-1], TRUST * picture
    black = np.indices(picture.shape).sum(axis=0) % 2 == 0
    for chosen in [black, ~black] * sweeps:
        h = COUPLING * (s[:-2, 1:-1] + s[2:, 1:-1] + s[1:-1, :-2] + s[1:-1, 2:]) + pull
        inside[:] = np.where(chosen, glauber(h, rng), inside)
    return inside.ravel()


def strided(picture: Array, sweeps: int, glauber: Any) -> Array:
    """The same with no wasted work: fields and noise only for the squares that are updated."""
    rng, side = np.random.default_rng(0), len(picture)
    s = np.pad(picture.astype(float), 1)
    quarters = [(0, 0), (1, 1), (0, 1), (1, 0)]
    pulls = [TRUST * picture[row::2, column::2] for row, column in quarters]

    def at(row: int, column: int) -> Array:
        return s[row + 1 : row + side : 2, column + 1 : column + side : 2]

    for _ in range(sweeps):
        for (y, x), pull in zip(quarters, pulls, strict=True):
            h = COUPLING * (at(y - 1, x) + at(y + 1, x) + at(y, x - 1) + at(y, x + 1)) + pull
            at(y, x)[:] = glauber(h, rng)
    return s[1:-1, 1:-1].ravel()


def main() -> None:
    rows = []
    np.empty(30_000_000, np.uint8)  # after which glibc keeps what NumPy's temporaries give back
    for side in SIDES:
        y, x = np.indices((side, side)) // 16
        noisy = hc.corrupt((-1) ** (x + y).ravel(), 0.1, seed=0)
        net = hc.Network(COUPLING * four_neighbours(side), -TRUST * noisy)
        ours = [
            partial(net.recall, noisy, order, 1.0, SWEEPS, 0) for order in ("shuffled", "ordered")
        ]
        works = ours + [
            partial(f, noisy.reshape(side, side), SWEEPS, glauber)
            for f in (checkerboard, strided)
            for glauber in (by_tanh, by_logistic)
        ]
        energies = net.energy([work() for work in works]) / side**2
        require(np.ptp(energies) < 4 / side, f"the samplers' energies differ at a side of {side}")
        times = race(*works, rounds=5)
        best = *times[:2], min(times[2:4]), min(times[4:])
        rows.append([f"{side} × {side}", *(figure(1e3 * t / SWEEPS) for t in best)])
    print_table(
        ["Picture", "Shuffled (ms a sweep)", "Ordered", "NumPy, masked", "NumPy, strided"], rows
    )
