"""The exercises of 10_mean_field_flows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hopfield_core import _checks as check
from hopfield_core import meanfield
from hopfield_core._checks import Array

from ._kinds import Function, Open, Value


def _pairs(rng: np.random.Generator) -> Iterator[tuple[Array]]:
    for size in (8, 20, 20, 50):
        yield (np.where(rng.random((2, size)) < [[0.75], [0.4]], 1, -1),)


def _judge_clock(answer: Any) -> str | None:
    coupling = check.finite("Your matrix", check.square("Your matrix", answer), -20, 20)
    if coupling.shape != (2, 2):
        return "Two patterns need a 2 × 2 matrix."
    if coupling[0, 1] == coupling[1, 0]:
        return "That matrix is symmetric, so the flow comes to rest."
    period = meanfield.period(coupling, [0.5, 0.1], 0.5, max_sweeps=400)
    if period is None:
        return "The flow finds no cycle. Is the origin unstable, and the chase strong enough?"
    if abs(period - 3) > 0.1:
        wish = "faster" if period > 3 else "slower"
        return f"Your period is {period:.2f} sweeps. Make the chase {wish}."
    return None


EXERCISES = {
    "sizes": Function(
        answer="shares",
        right=meanfield.sublattice_sizes,
        cases=_pairs,
        mistakes={
            "Those are head counts. Divide by N to get shares.": (
                lambda xi: meanfield.sublattice_sizes(xi) * xi.shape[1]
            ),
            "The two middle entries are swapped. (−1, +1) comes before (+1, −1).": (
                lambda xi: meanfield.sublattice_sizes(xi[::-1])
            ),
            "Quarters hold only for long random patterns. Count the columns of xi.": (
                lambda xi: np.full(4, 0.25)
            ),
        },
        hint="For each label, find the share of the columns of xi that equal it.",
        praise="These four numbers are all that the flow needs to know about two patterns.",
    ),
    "neurons": Value(
        answer="neurons",
        right=lambda: 2500 * (0.04 / 0.005) ** 2,
        mistakes={
            "Eight times the neurons would shrink the distance only by √8.": 20_000,
            "The distance falls as 1/√N, so square the factor instead of taking its root.": (
                2500 * 8**0.5
            ),
        },
        hint="The distance must fall by a factor of 8, and it is proportional to 1/√N.",
        praise="Each further decimal place costs a hundred times the neurons.",
        tolerance=1,
    ),
    "birth": Value(
        answer="(birth_temperature, birth_period)",
        right=lambda: (2, 2 * np.pi / (3 / 2)),
        mistakes={
            "The temperature is right. The Jacobian is A/T − 1, so divide the 3 by T too.": (
                2,
                2 * np.pi / 3,
            ),
            "That is the angular speed. One turn takes 2π divided by it.": (2, 1.5),
            "Those are the values for the chase in the text. This A has eigenvalues 2 ± 3i.": (
                1,
                2 * np.pi,
            ),
        },
        hint="Find the eigenvalues of A/T − 1, and the T at which their real part is zero.",
        praise="The diagonal of A sets when the cycle is born, and the rest how fast it turns.",
        tolerance=0.02,
    ),
    "clock": Open(
        answer="rhythm",
        judge=_judge_clock,
        mistakes={
            "symmetric": [[1, 2], [2, 1]],
            "no cycle": [[0, 1], [-1, 0]],
            "faster": [[1, 1], [-1, 1]],
            "slower": [[1, 5], [-5, 1]],
        },
        praise="You have designed the rhythm of a network of any size by choosing four numbers.",
    ),
}
