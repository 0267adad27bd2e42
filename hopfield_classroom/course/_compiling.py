"""Fills numba's cache while the learner reads. `hopfield lab` runs this in a process of its own."""

import os

import numpy as np

import hopfield_core as hc


def compile_kernels() -> None:
    """Use each kernel on each form of weights, in the order in which the lessons come to them."""
    from scipy.sparse import eye_array

    xi = hc.random_patterns(2, 30, seed=0)
    for rule in ("hebb", "storkey", "projection", "perceptron"):
        net = hc.Network.from_patterns(xi, rule)
        _ = net.run(xi[0], record="updates").energies, net.recall(xi)
    hc.sequences.plain(xi, sweeps=1)
    distances = 1 - np.eye(4)
    hc.tsp.anneal(distances), hc.tsp.HopfieldTank(distances).run(steps=1), hc.tsp.two_opt(distances)
    hc.Network(eye_array(30)).run(xi[0])


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(19)
    compile_kernels()
