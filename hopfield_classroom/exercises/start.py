"""The exercise of 00_start_here."""

from math import comb

from ._kinds import Value

_N = 96 * 96

EXERCISES = {
    "connections": Value(
        answer="connections",
        right=lambda: comb(_N, 2),
        mistakes={
            "That counts each connection twice, once from either end.": _N * (_N - 1),
            "That joins each neuron to itself, and counts every other connection twice.": _N**2,
            "Nearly: a neuron is not connected to itself.": _N**2 // 2,
        },
        hint="How many partners has one neuron? How often does that count each connection?",
        praise="Every picture is spread over all of those connections.",
    ),
}
