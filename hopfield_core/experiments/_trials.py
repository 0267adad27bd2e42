"""Repeating a random trial over a grid of settings."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array, Seed
from .._progress import Progress, checked_bar, tracked
from ._threads import as_finished

_MAX_TRIALS = 1_000_000
_SPAWNING = Lock()  # a Generator locks its draws, but would spawn the same child for two threads


@dataclass(frozen=True, eq=False)
class Estimate:
    """Independent measurements, one to each row of `samples`, with their mean and its error."""

    samples: Array

    @property
    def mean(self) -> Array:
        """The mean over the repeats."""
        return self.samples.mean(axis=0)

    @property
    def error(self) -> Array:
        """The standard error of the mean. It is NaN if there is only one repeat."""
        if len(self.samples) == 1:
            return self.mean * np.nan
        return self.samples.std(axis=0, ddof=1) / math.sqrt(len(self.samples))


def measure(
    trial: Callable[..., ArrayLike],
    *settings: Any,
    repeats: int = 10,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """Call `trial(*setting, rng)` `repeats` times for every combination of the `settings`.

    Each of `settings` is a list of values to try, or a single value. A trial returns a number, or
    an array of a fixed shape. The mean has an axis for each list, followed by the trial's own:
    `measure(trial, [100, 200], 0.5, ["a", "b", "c"]).mean` has shape (2, 3).

    Every call gets a random generator of its own, so the result is the same for any number of
    `workers`, and more repeats keep the earlier ones. The workers are threads, which gain time
    while a trial is inside `Network.run` or NumPy, and not in loops of plain Python. By default
    there is one for each core, and any that finds itself mostly waiting takes a rest. An interrupt,
    or an error in one trial, stops them all at the next step of any of this package's simulations.
    A trial that is busy with a loop of your own may run to its end, and the error wait for it.

    >>> found = measure(lambda n, rng: rng.normal(size=n).sum() ** 2, [1, 100], repeats=800, seed=0)
    >>> found.mean.round(), found.error.round(2)
    (array([  1., 102.]), array([0.05, 5.37]))

    `progress` is a progress bar such as `cr.progress` or `tqdm`.
    """
    if not callable(trial):
        raise TypeError(f"trial must be a function, not {trial!r:.40}.")
    checked_bar(progress)
    workers = None if workers is None else check.count("workers", workers)
    axes = listed(settings, repeats)
    grid = list(itertools.product(*axes))
    total = int(repeats) * len(grid)
    # Only the root is spawned here: a Generator for every trial would be slow to make up front.
    with _SPAWNING:
        root = check.generator(seed).spawn(1)[0].integers(2**63, size=2).tolist()
    shapes: set[tuple[int, ...]] = set()

    def job(index: int) -> Array:
        rng = np.random.default_rng(np.random.SeedSequence(root, spawn_key=(index,)))
        result = check.numeric("A trial's result", trial(*grid[index % len(grid)], rng))
        if not shapes:
            check.room(16 * total * result.size)
        shapes.add(result.shape)
        if len(shapes) > 1:
            raise ValueError(f"Every trial must return the same shape, but found {sorted(shapes)}.")
        return result.astype(float)

    with closing(as_finished(job, total, workers)) as finished:
        results = dict(tracked(finished, "trials", total, progress))
    lengths = [len(axis) for axis, values in zip(axes, settings, strict=True) if _is_list(values)]
    samples = np.array([results[index] for index in range(total)])
    return Estimate(samples.reshape(repeats, *lengths, *shapes.pop()))


def listed(settings: Iterable[Any], repeats: int) -> list[list[Any]]:
    """Each of the `settings` as a list. None is read further than the limit on trials allows."""
    axes, most = [], _MAX_TRIALS // check.count("repeats", repeats)
    for values in settings:
        axes.append(list(itertools.islice(values, most + 1)) if _is_list(values) else [values])
        if not axes[-1]:
            raise ValueError("A list of settings is empty. Give at least one value to try.")
        most //= len(axes[-1])
    if not most:
        raise ValueError(
            f"These are too many trials: the limit is {_MAX_TRIALS:,}. "
            "Use fewer repeats or settings, or do more in each trial."
        )
    return axes


def _is_list(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.ndim > 0
    return isinstance(values, Iterable) and not isinstance(values, str)
