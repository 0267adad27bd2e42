"""The exercises of 02_four_neurons."""

from math import comb
from typing import Any

import numpy as np

from hopfield_core import _checks as check
from hopfield_core.network import Network
from hopfield_core.statespace import state_graph

from ._kinds import Function, Open
from ._reading import Unreadable
from ._reworded import Reworded

_WANTED = {"1010", "0101", "1001", "0110"}
_FOUR_MEMORIES = np.array([[0, -5, 4, 4], [-5, 0, 4, 4], [4, 4, 0, -5], [4, 4, -5, 0]])
# The states from which it matters that each neuron sees the latest state.
_STARTS = (0, 1, 11, 100, 110, 111, 1000, 1001, 1011, 1100, 1110, 1111)


def _spell(state: Any) -> str:
    return "".join(map(str, state))


def _orthogonal(size: int = 4, ones: int = 1) -> tuple[int, int]:
    """In bipolar coding, the pattern of zeros would count if half of the bits are ones."""
    return 2 ** (size - ones) - 1, comb(size, size // 2) - (2 * ones == size)


def _backwards(weight: int = 3, start: int = 1001, stale: bool = False) -> tuple[Any, ...]:
    """The fields at neurons 4, 3, 2 and 1, and the end. If `stale`, each sees only the start."""
    weights = weight * (np.outer([1, -1, 1, -1], [1, -1, 1, -1]) - np.eye(4))
    first = [int(bit) for bit in f"{start:04}"]
    state, fields = first.copy(), []
    for i in (3, 2, 1, 0):
        fields.append(weights[i] @ (first if stale else state))
        state[i] = int(fields[-1] >= 0)
    return *fields, _spell(state)


def _written_backwards(weight: int, start: int) -> tuple[Any, ...]:
    *fields, state = _backwards(weight, start)
    return *fields, state[::-1]


def _with_state_spelt(answer: Any) -> Any:
    """The four fields and then "1010", which may be given as 1010, [1, 0, 1, 0] or "A"."""
    if not isinstance(answer, list | tuple) or len(answer) != 5:
        raise Unreadable("Give the four fields, and then the state.")
    *fields, state = answer
    if isinstance(state, int):
        state = f"{state:04}"
    elif not isinstance(state, str):
        state = _spell(np.ravel(state).astype(int).clip(0))
    state = {"A": "1010", "B": "0101"}.get(state.strip().upper(), state)
    digits = "".join(filter(str.isdigit, state))
    if len(digits) != 4 or set(digits) - {"0", "1"}:
        raise Unreadable('Write the state as four zeros and ones, such as "0011".')
    return *fields, digits


def _judge_evict(answer: Any) -> str | None:
    weights = check.square("Your weights", answer)
    if weights.shape != (4, 4):
        return "Four neurons need a 4 × 4 matrix."
    if weights.diagonal().any() or not np.allclose(weights, weights.T):
        return "Keep the matrix symmetric, with a zero diagonal."
    stable = set(map(_spell, state_graph(Network(weights, levels=(0, 1))).fixed_points))
    if _WANTED - stable:
        return f"You have lost {', '.join(sorted(_WANTED - stable))}."
    if stable - _WANTED:
        extra = ", ".join(sorted(stable - _WANTED))
        return f"Still stable: {extra}. Work out the fields there, remembering that a tie means on."
    return None


EXERCISES = {
    "orthogonal": Reworded(
        answer="(in_binary, in_bipolar)",
        right=_orthogonal,
        vary={"size": range(8, 17, 2), "ones": range(2, 8)},
        question="A pattern has {size} bits. The first {ones} are ones, and the rest are zeros. "
        "Leave out the pattern that is all zeros. How many of the other patterns of that length "
        "are orthogonal to ours in binary coding? And how many are orthogonal to it if all are "
        "recoded to bipolar? Work it out, or write a loop.",
        mistakes={
            "Leave out 0000, which is orthogonal to everything in binary coding.": (
                lambda size, ones: (2 ** (size - ones), _orthogonal(size, ones)[1])
            ),
            "The first is right. After recoding, two zeros in the same place count as +1.": (
                lambda size, ones: (2 ** (size - ones) - 1,) * 2
            ),
        },
        hint="Binary: no 1 in the same place. Bipolar: agreement in exactly two places.",
        praise="The two codings disagree about which patterns are unrelated.",
        otherwise={"0000": "the pattern of zeros", "exactly two": "exactly half of the"},
    ),
    "backwards": Reworded(
        answer="(*fields_met, end_state)",
        right=_backwards,
        vary={"weight": range(4, 30), "start": _STARTS},
        question=r"Scale the weights to $\pm {weight}$ in place of $\pm 3$. Start from {start:04}, "
        "and visit the neurons in the order 4, 3, 2, 1. With pencil and paper, find the four "
        "fields that you meet, and the state after those four visits.",
        respell=_with_state_spelt,
        labels=(*(f"field at neuron {neuron}" for neuron in (4, 3, 2, 1)), "end state"),
        mistakes={
            "The fields are right. Write the state with neuron 1 first, whatever the order.": (
                _written_backwards
            ),
            "Those fields all come from {start:04}. Each neuron must see the latest state.": (
                lambda weight, start: _backwards(weight, start, stale=True)
            ),
        },
        hint="Begin with the last row of W and the state {start:04}, "
        "and change the state as you go.",
        praise="The same cue recalls B in one order and A in the other.",
        otherwise={"The same cue recalls B in one order and A in the other": "One sweep is enough"},
    ),
    "evict": Open(
        answer="better",
        judge=_judge_evict,
        mistakes={
            "Still stable: 1111": np.where(_FOUR_MEMORIES < 0, -8, _FOUR_MEMORIES),
            "You have lost": -np.abs(_FOUR_MEMORIES),
            "symmetric": np.triu(_FOUR_MEMORIES),
        },
        praise="Four memories, and nothing else.",
    ),
    "codings": Function(
        answer="bipolar_thresholds",
        right=lambda w: -w.sum(axis=1),
        cases=lambda rng: [(rng.normal(size=(n, n)) * (1 - np.eye(n)),) for n in range(4, 8)],
        mistakes={
            "Mind the sign: the threshold is subtracted from the field.": lambda w: w.sum(axis=1),
            "The half multiplies the whole field, so it drops out.": lambda w: -w.sum(axis=1) / 2,
            "Neuron i listens along row i, and W need not be symmetric.": lambda w: -w.sum(axis=0),
        },
        hint="Substitute x = (s + 1)/2 into Wx, and see what is left besides Ws.",
        praise="The coding is a matter of convenience, once thresholds are allowed.",
    ),
}
