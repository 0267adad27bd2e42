"""The exercises of 01_energy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hopfield_core import _checks as check
from hopfield_core import data
from hopfield_core._checks import Array
from hopfield_core.network import Network
from hopfield_core.statespace import state_graph

from ._kinds import Function, Open
from ._reading import spins
from ._reworded import Reworded

_WEIGHTS = [weight for weight in range(-9, 10) if weight]


def _flips(rng: np.random.Generator) -> Iterator[tuple[Array, Array, Array, int]]:
    for n in range(4, 16):
        upper = np.triu(rng.normal(size=(n, n)), 1)
        yield upper + upper.T, rng.normal(size=n), rng.choice([-1, 1], n), int(rng.integers(n))


def _flip_cost(weights: Array, theta: Array, s: Array, i: int) -> float | Array:
    net = Network(weights, theta)
    return net.energy(np.where(np.arange(len(s)) == i, -s, s)) - net.energy(s)


def _update(a: float = 2, b: float = -1, c: float = 3, threshold: float = 0.5) -> tuple[float, int]:
    field = round(a - b - c - threshold, 9)
    return field, 1 if field >= 0 else -1


def _with_value_signed(answer: Any) -> Any:
    """The field and the new value, which may be given as "on" or "off"."""
    if not isinstance(answer, list | tuple):
        return answer
    signs = {"on": 1, "off": -1}
    return [signs.get(part.lower(), part) if isinstance(part, str) else part for part in answer]


def _judge_restless(answer: Any) -> str | None:
    weights = check.square("Your weights", answer)
    if weights.shape != (2, 2):
        return "Two neurons need a 2 × 2 matrix."
    if weights.diagonal().any():
        return "Keep the diagonal at zero: neither neuron may listen to itself."
    if weights[0, 1] == weights[1, 0]:
        return "Those weights are symmetric, so the energy argument guarantees a stable state."
    stable = state_graph(Network(weights)).fixed_points
    if len(stable):
        return f"The state {stable[0].tolist()} is stable. Can you give the two opposite wishes?"
    return None


def _judge_misleading(answer: Any) -> str | None:
    shapes = data.shapes()
    if np.size(answer) != 25:
        return "Give the whole cue, 25 values of ±1, and not only the pixels to flip."
    cue = spins(answer, 25)[0]
    wrong = np.sum(cue != shapes["cross"])
    if wrong > 5:
        return f"Your cue differs from the cross in {wrong} pixels, and at most five are allowed."
    end = Network.from_patterns(list(shapes.values())).run(cue, "ordered").state
    if np.array_equal(end, shapes["cross"]):
        return "The cross comes back. Which other stable state is nearest to it? Move that way."
    return None


EXERCISES = {
    "neuron": Reworded(
        answer="(field, new_value)",
        right=_update,
        vary={
            "a": _WEIGHTS,
            "b": _WEIGHTS,
            "c": _WEIGHTS,
            "threshold": [k / 10 for k in range(50) if k % 10],
        },
        question="the weights ${a}$, ${b}$ and ${c}$ … its own threshold is ${threshold}$",
        respell=_with_value_signed,
        mistakes={
            "The threshold is subtracted from the weighted sum, not added.": (
                lambda a, b, c, threshold: _update(a, b, c, -threshold)
            ),
            "That is the weighted sum. The field also subtracts the threshold.": (
                lambda a, b, c: _update(a, b, c, 0)
            ),
            "The field is right. A negative field switches the neuron off, to −1.": (
                lambda a, b, c, threshold: (a - b - c - threshold, 0)
            ),
        },
        hint="Multiply each value by its weight, add them, and subtract the threshold.",
        praise="The votes cancel, and the threshold decides.",
        otherwise={
            "A negative field switches the neuron off, to −1": "The new value is +1 or −1",
            "The votes cancel, and the threshold decides": "An update is a weighted vote",
        },
    ),
    "flip_cost": Function(
        answer="flip_cost",
        right=_flip_cost,
        cases=_flips,
        mistakes={
            "The sign is reversed. Forcing a contented neuron to flip should raise the energy.": (
                lambda w, theta, s, i: -2 * s[i] * (w[i] @ s - theta[i])
            ),
            "That is half of the change. A flip moves the neuron's value by 2.": (
                lambda w, theta, s, i: s[i] * (w[i] @ s - theta[i])
            ),
            "The threshold is missing from the field.": lambda w, theta, s, i: 2 * s[i] * w[i] @ s,
            "−2|h| holds for a flip that the neuron wants. A forced flip can go uphill.": (
                lambda w, theta, s, i: -2 * abs(w[i] @ s - theta[i])
            ),
        },
        hint="Put s′ = −s into the formula for ΔE.",
        praise="One field is all it takes to know the price of a flip.",
    ),
    "basin": Reworded(
        answer="most_wrong",
        right=lambda size=101: size // 2 - 1,
        vary={"size": range(103, 1000, 2)},
        question="A network of $N = {size}$ neurons",
        mistakes={
            "With 50 wrong, what is the field at a correct neuron, and what does that do?": (
                lambda size: size // 2
            ),
            "With 51 wrong, the wrong neurons are already the majority.": lambda size: (
                size // 2 + 1
            ),
        },
        hint="Both aligned fields must be above zero. Which is the smaller?",
        praise="One more, and the correct neurons would face a tie.",
        otherwise={"50": "that many", "51": "that many", "face a tie": "no longer be safe"},
    ),
    "restless": Open(
        answer="restless",
        judge=_judge_restless,
        mistakes={
            "symmetric": [[0, -1], [-1, 0]],
            "diagonal": [[-1, 0], [0, -1]],
            "is stable": [[0, 1], [2, 0]],
        },
        praise="In every state, one of the two neurons wants to change.",
    ),
    "misleading": Open(
        answer="misleading",
        judge=_judge_misleading,
        mistakes={
            "whole cue": [2, 6],
            "at most five": data.shapes()["X"],
            "comes back": data.shapes()["cross"],
        },
        praise="A basin is not a ball: its edge is much closer in some directions than in others.",
    ),
}
