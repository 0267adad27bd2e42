"""Glauber sweeps at N = 1000, P = 100, beside the C++ sampler of dwave-samplers."""

from functools import partial
from importlib.metadata import version

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

import hopfield_core as hc
from hopfield_core._checks import Array

from .measuring import figure, last_release, print_table, race, require

TEMPERATURES = (0.2, 0.8, 2.0)
SWEEPS = 2000
SAMPLES = 30


def main() -> None:
    xi = hc.random_patterns(100, 1000, seed=0)
    net = hc.Network.from_patterns(xi)
    old = last_release().Network.from_patterns(xi)
    model = dimod.BinaryQuadraticModel(np.zeros(net.size), -np.triu(net.weights, 1), 0, "SPIN")

    def ours(temperature: float, sweeps: int, seed: int = 0) -> Array:
        return net.run(xi[0], temperature=temperature, max_sweeps=sweeps, seed=seed).state

    def dwave(temperature: float, sweeps: int, reads: int = 1) -> Array:
        result = SimulatedAnnealingSampler().sample(
            model,
            beta_schedule_type="custom",
            beta_schedule=[1 / temperature] * sweeps,
            proposal_acceptance_criteria="Gibbs",
            initial_states=(np.tile(xi[0].astype(np.int8), (reads, 1)), range(net.size)),
            seed=1,
        )
        return result.record.sample[:, np.argsort(list(result.variables))]

    rows = []
    for temperature in TEMPERATURES:
        samples = [ours(temperature, 200, seed) for seed in range(SAMPLES)]
        energies = np.array([net.energy(samples), net.energy(dwave(temperature, 200, SAMPLES))])
        gap, error = np.ptp(energies.mean(axis=1)), np.sqrt(energies.var(axis=1).sum() / SAMPLES)
        require(gap < 4 * error, f"the two samplers' mean energies differ at T = {temperature}")
        now, then, set_up, whole = race(
            partial(ours, temperature, SWEEPS),
            partial(old.run, xi[0], "shuffled", temperature, SWEEPS, 0),
            partial(dwave, temperature, 1),
            partial(dwave, temperature, SWEEPS + 1),
            rounds=7,
        )
        theirs = whole - set_up
        times = (figure(1e6 * seconds / SWEEPS) for seconds in (now, theirs))
        rows.append([temperature, *times, f"{theirs / now:.1f}×", f"{theirs / then:.1f}×"])
    peer = f"dwave-samplers {version('dwave-samplers')} (µs)"
    print_table(["T", "hopfield_core (µs a sweep)", peer, "Faster by", "At the last release"], rows)
