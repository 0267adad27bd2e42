"""How well random patterns are recalled, against size, load, temperature and damage."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Seed
from .._own_rules import Rule
from .._progress import Progress
from ..network import Network
from ..patterns import corrupt, overlaps
from ._networks import axis, largest, measure_networks, random_network, settle
from ._trials import Estimate


def recall_overlap(
    size: ArrayLike,
    load: ArrayLike,
    temperature: ArrayLike = 0.0,
    *,
    damage: ArrayLike = 0.0,
    rule: Rule = "hebb",
    sweeps: int = 40,
    repeats: int = 10,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """The overlap that a network keeps with a pattern on which it is started.

    A network of `size` neurons stores round(load × size) random patterns, and at least one. The
    cue is one of them with a fraction `damage` flipped. At zero temperature the overlap is that
    of the fixed point. With noise, it is the mean over the second half of `sweeps` sweeps.

    Any of `size`, `load`, `temperature` and `damage` may be a list, and the result has an axis
    for each list, in that order. Lists of loads and temperatures give a map of the (α, T) plane.

    >>> hc.experiments.recall_overlap(400, 0.01, [0, 0.8], seed=0).mean.round(1)
    array([1. , 0.6])
    """
    sweeps = check.count("sweeps", sweeps)

    def trial(
        size: int, load: float, temperature: float, damage: float, rng: np.random.Generator
    ) -> ArrayLike:
        xi, network = random_network(size, load, rule, rng, 1)
        cue = corrupt(xi[0], damage, rng)
        if temperature == 0:
            return overlaps(xi[0], settle(network, rule, cue, rng))
        if not isinstance(network, Network):
            raise ValueError(
                f"Your rule gives a {type(network).__name__}, whose recall has no noise. For a "
                "temperature above zero, it must give weights."
            )
        run = network.run(cue, "shuffled", temperature, sweeps, rng, record="sweeps")
        return run.overlaps(xi[0])[sweeps // 2 + 1 :].mean()

    axes = size, load, axis("temperature", temperature), axis("damage", damage, high=1)
    if np.any(axes[2]):
        check.recording(sweeps * largest(size), 11)
    return measure_networks(trial, axes, rule, 1, repeats, seed, workers, progress)


def recall_rate(
    size: ArrayLike,
    load: ArrayLike,
    *,
    damage: ArrayLike = 0.0,
    rule: Rule = "hebb",
    threshold: float = 0.8,
    cues: int = 1,
    repeats: int = 10,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """The share of runs without noise that end with an overlap of at least `threshold`.

    The networks and the axes are those of `recall_overlap`. Each network is tried on `cues` of
    its patterns, or on all if it has fewer. Together they count as one sample, since runs of the
    same network are not independent.

    >>> hc.experiments.recall_rate(400, [0.05, 0.4], damage=0.1, seed=0).mean
    array([1., 0.])
    >>> hc.experiments.recall_rate(400, 0.4, damage=0.1, rule=hc.modern.DenseMemory, seed=0).mean
    np.float64(1.0)
    """
    threshold, cues = check.number("threshold", threshold, 0, 1), check.count("cues", cues)

    def trial(size: int, load: float, damage: float, rng: np.random.Generator) -> float:
        xi, network = random_network(size, load, rule, rng, cues)
        ends = [settle(network, rule, corrupt(row, damage, rng), rng) @ row for row in xi]
        return float(np.mean(np.array(ends) / size >= threshold))

    axes = size, load, axis("damage", damage, high=1)
    return measure_networks(trial, axes, rule, cues, repeats, seed, workers, progress)


def basin_radius(
    size: ArrayLike,
    load: ArrayLike,
    *,
    rule: Rule = "hebb",
    threshold: float = 0.8,
    repeats: int = 10,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """The fraction of a pattern that can be flipped before recall without noise fails.

    Each trial flips neurons in one random order, and finds by bisection a number of flips from
    which the overlap returns to `threshold`, while from one more it does not. The radius is at
    most ½, and zero if the pattern itself is lost. `size` and `load` may be lists.

    >>> hc.experiments.basin_radius(400, [0.02, 0.4], seed=0).mean.round(1)
    array([0.4, 0. ])
    """
    threshold = check.number("threshold", threshold, 0, 1)

    def trial(size: int, load: float, rng: np.random.Generator) -> float:
        xi, network = random_network(size, load, rule, rng, 1)
        rank = rng.permutation(size)

        def returns(flips: int) -> bool:
            end = settle(network, rule, np.where(rank < flips, -xi[0], xi[0]), rng)
            return bool(overlaps(xi[0], end) >= threshold)

        inside, outside = 0, (size // 2 + 1 if returns(0) else 0)
        while outside - inside > 1:
            middle = (inside + outside) // 2
            inside, outside = (middle, outside) if returns(middle) else (inside, middle)
        return inside / size

    return measure_networks(trial, (size, load), rule, 1, repeats, seed, workers, progress)
