"""The kinds of attractor, and how often a random start ends in each."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import BIPOLAR, Seed
from .._own_rules import Rule
from .._progress import Progress
from ..patterns import overlaps, random_patterns
from ._networks import largest, measure_networks, random_network, settle
from ._trials import Estimate

KINDS = ("memory", "reversed", "mixture", "glassy")

_CLOSE = 0.9  # the overlap of two states that agree on 95 % of the neurons
_MOST_VOTERS = 7


def classify(patterns: ArrayLike, state: ArrayLike) -> str:
    """Which of the `KINDS` a ±1 state is. Whether it is stable is not examined.

    A "memory" has an overlap of at least 0.9 with a pattern, and a "reversed" one with a
    pattern's negative. A "mixture" is as close to a vote among the seven patterns that it most
    resembles, each weighted by its overlap. Any other state is "glassy".
    """
    xi = check.patterns(patterns)
    s = check.states(state, xi.shape[1], BIPOLAR, many=False)
    m = overlaps(xi, s)
    if m.max() >= _CLOSE:
        return "memory"
    if m.min() <= -_CLOSE:
        return "reversed"
    voters = np.argsort(-np.abs(m), kind="stable")[:_MOST_VOTERS]
    vote = np.rint(m[voters] * len(s)) @ xi[voters]  # whole numbers, so that a tie is exact
    return "mixture" if np.mean(np.sign(vote) * s) >= _CLOSE else "glassy"


def census(
    size: ArrayLike,
    load: ArrayLike,
    *,
    rule: Rule = "hebb",
    starts: int = 10,
    repeats: int = 10,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """The share of random starts that end, without noise, in each of the `KINDS`.

    Each network stores round(load × size) random patterns, and at least one, and is run from
    `starts` states. `size` and `load` may be lists. The last axis of the result is the kind.

    >>> hc.experiments.census(400, 0.3, seed=0).mean  # far above capacity, all is glass
    array([0., 0., 0., 1.])
    """
    starts = check.count("starts", starts)

    def trial(size: int, load: float, rng: np.random.Generator) -> list[float]:
        xi, network = random_network(size, load, rule, rng, np.inf)
        cues = random_patterns(starts, size, rng)
        found = [classify(xi, end) for end in settle(network, rule, cues, rng)]
        return [found.count(kind) / starts for kind in KINDS]

    check.pattern_size(starts, largest(size))
    check.room(17 * starts * largest(size))
    return measure_networks(trial, (size, load), rule, np.inf, repeats, seed, workers, progress)
