"""Hopfield and Tank's network of 1985, with graded or two-state neurons."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import BINARY, Array, Seed
from .._progress import tracked
from ..kernels import tsp as kernels
from ..network import Network
from ._tours import Attempt, attempt, distance_matrix, outputs

MAX_CITIES = 200
MAX_MATRIX_CITIES = 50
_FRAMES = 100
_WORK_AT_ONCE = 2**27  # multiplications, with a neuron's response counted as 30


class HopfieldTank:
    """A neuron for each city and stop, with an energy that is low for short, valid tours.

    `A` penalises a city at two stops, `B` two cities at one stop, and `C` a total output away
    from `target`, which is 1.5 times the number of cities unless given. `D` weighs the length.
    The defaults are the published ones for ten cities in a unit square. The distances are used
    as given, so any other map needs other settings, or `solve`. The limit is 200 cities.
    """

    def __init__(
        self,
        distances: ArrayLike,
        *,
        A: float = 500.0,
        B: float = 500.0,
        C: float = 200.0,
        D: float = 500.0,
        target: float | None = None,
    ) -> None:
        self._d = distance_matrix(distances, MAX_CITIES)
        target = 1.5 * len(self._d) if target is None else target
        named = {"A": A, "B": B, "C": C, "D": D, "target": target}
        self._settings = tuple(check.number(name, value, 0) for name, value in named.items())

    def __repr__(self) -> str:
        return f"<HopfieldTank network for {len(self._d)} cities>"

    @property
    def weights(self) -> Array:
        """The n² × n² matrix, for up to 50 cities. City X at stop i is neuron number nX + i."""
        n, (A, B, C, D, _) = len(self._d), self._settings
        if n > MAX_MATRIX_CITIES:
            raise ValueError(
                f"The full matrix is built for at most {MAX_MATRIX_CITIES} cities, not {n}. "
                "The methods run, fields and energy do without it."
            )
        same = np.eye(n)
        adjacent = np.roll(same, 1, axis=0) + np.roll(same, -1, axis=0)
        rules = A * np.kron(same, 1 - same) + B * np.kron(1 - same, same) + C
        return -rules - D * np.kron(self._d, adjacent)

    def fields(self, state: ArrayLike) -> Array:
        """Each neuron's field, −∂E/∂V, in a state of shape (cities, stops)."""
        v = np.array(outputs(state, len(self._d)), order="C")
        return kernels.tank_fields(self._d, v, *self._settings)

    def energy(self, state: ArrayLike) -> float | Array:
        """The sum of the four terms, for one state or for each of a stack of them.

        A valid tour of length L has E = DL + ½C(n − target)².
        """
        v, (A, B, C, D, target) = outputs(state, len(self._d), many=True), self._settings
        row_mates, column_mates = (v.sum(axis, keepdims=True) - v for axis in (-1, -2))
        legs = self._d @ (np.roll(v, 1, axis=-1) + np.roll(v, -1, axis=-1))
        pairs = (v * (A * row_mates + B * column_mates + D * legs)).sum(axis=(-2, -1))
        energy = (pairs + C * (v.sum(axis=(-2, -1)) - target) ** 2) / 2
        return float(energy) if v.ndim == 2 else energy

    def run(
        self,
        seed: Seed = None,
        *,
        steps: int = 5000,
        dt: float = 1e-6,
        width: float = 0.01,
        record: bool = False,
    ) -> Attempt:
        """Follow du/dt = h − u with outputs V = ½(1 + tanh(u/`width`)), by Euler steps of `dt`.

        Every output starts at 1/n, and then each u is disturbed by up to a tenth of itself. A step
        costs O(n³). `record` keeps up to 101 states, closer together early in the run.
        """
        steps, width = check.count("steps", steps, least=0), check.positive("width", width)
        dt = check.number("dt", check.positive("dt", dt), 0, 1)
        n, rng = len(self._d), check.generator(seed)
        u = width * np.arctanh(2 / n - 1) * (1 + rng.uniform(-0.1, 0.1, (n, n)))
        marks = np.array([steps])
        if record and steps:
            marks = np.unique(np.r_[0, np.geomspace(1, steps, _FRAMES).round().astype(int)])
        states, at_once = np.empty((len(marks), n, n)), _WORK_AT_ONCE // (n**2 * (n + 30))
        for v, gap in zip(
            tracked(states, "frames"), np.diff(marks, prepend=0).tolist(), strict=True
        ):
            for done in tracked(range(0, max(gap, 1), at_once), "running"):
                count = min(gap - done, at_once)
                kernels.tank_steps(self._d, u, v, *self._settings, width, dt, count)
        return attempt(self._d, states, marks * dt)

    def run_discrete(self, seed: Seed = None, *, record: bool = False) -> Attempt:
        """Descend the same energy with 0/1 neurons, one at a time, for up to 50 cities.

        Each neuron starts on with probability 1/n. `record` keeps the state after each sweep.
        """
        n, (_, _, C, _, target), rng = len(self._d), self._settings, check.generator(seed)
        # Since V² = V for these neurons, the weight −C of each on itself acts as a threshold.
        weights = self.weights
        np.fill_diagonal(weights, 0)
        net = Network(weights, thresholds=C / 2 - C * target, levels=BINARY, tie="keep")
        run = net.run((rng.random(n * n) < 1 / n).astype(int), seed=rng, record="sweeps")
        kept = slice(0 if record else -1, None)
        return attempt(self._d, run.states[kept].reshape(-1, n, n).astype(float), run.times[kept])
