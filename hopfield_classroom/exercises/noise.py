"""The exercises of 05_stochastic_retrieval."""

from typing import Any

import numpy as np

from hopfield_core import _checks as check
from hopfield_core.network import Network
from hopfield_core.patterns import overlaps, random_patterns

from ._kinds import Open, Value


def _judge_schedule(answer: Any) -> str | None:
    schedule = np.atleast_1d(check.finite("Your schedule", answer, low=0).squeeze())
    if schedule.ndim != 1 or not 1 <= len(schedule) <= 30:
        return "Give a list of at most 30 temperatures, one for each sweep."
    rng, ends = np.random.default_rng(0), []
    for _ in range(40):
        xi = random_patterns(3, 1000, rng)
        run = Network.from_patterns(xi).run(np.sign(xi.sum(axis=0)), temperature=schedule, seed=rng)
        ends.append(overlaps(xi, run.state))
    m = np.array(ends)
    best, worst = m.max(axis=1), m.min(axis=1)
    successes = np.sum(best == 1)
    if successes >= 38:
        return None
    forgotten, mixed = (best < 0.25) | (worst < -0.25), worst > 0.25
    cooler = "Stay below T = 1."
    if schedule.max() < 1:
        cooler = "Near T = 1 the overlaps are weak and wander, so keep to the window's middle."
    counts = {
        "are still in the mixture. Spend longer inside the window.": np.sum(mixed),
        f"have forgotten the cue. {cooler}": np.sum(forgotten),
        "are speckled copies of a pattern. Finish cold.": np.sum((best < 1) & ~mixed & ~forgotten),
    }
    commonest = max(counts, key=counts.__getitem__)
    return f"{successes} of the 40 runs succeed, and {counts[commonest]} {commonest}"


EXERCISES = {
    "uphill": Value(
        answer="chance",
        right=lambda: (1 - np.tanh(0.5 / 0.5)) / 2,
        tolerance=0.002,
        mistakes={
            "That is the chance that it stays on.": (1 + np.tanh(1)) / 2,
            "The exponential form has 2h/T in it, not h/T.": 1 / (1 + np.e),
            "That is the odds of off against on. Turn it into a probability.": np.exp(-2),
        },
        hint="Work out the chance of +1 from Glauber's rule, and take it from 1.",
        praise="About 12 updates in a hundred go against the field.",
    ),
    "odds": Value(
        answer="tenfold",
        right=lambda: 1 / np.log(10),
        tolerance=0.005,
        mistakes={
            "That is β = 1/T.": np.log(10),
            "Boltzmann's law has E/T in it. The 2 belongs to the field.": 2 / np.log(10),
        },
        hint="Divide one Boltzmann probability by the other, and set the ratio to 10.",
        praise="Only the difference in energy matters.",
    ),
    "budget": Value(
        answer="warmest",
        right=lambda: 0.9 / np.arctanh(0.9),
        tolerance=0.005,
        mistakes={
            "Each wrong neuron counts twice in the overlap: m = 1 − 2 × 0.05.": (
                0.95 / np.arctanh(0.95)
            ),
            "The field is m, not 1, because the other neurons are noisy too.": 1 / np.arctanh(0.9),
        },
        hint="Turn the share of wrong neurons into an overlap, then solve m = tanh(m/T) for T.",
        praise="Even at this temperature, nineteen neurons in twenty are right.",
    ),
    "schedule": Open(
        answer="my_schedule",
        judge=_judge_schedule,
        mistakes={
            "at most 30": [0.7] * 50,
            "still in the mixture": [0.1] * 10 + [0],
            "Finish cold": [0.7] * 30,
            "the window's middle": [0.9] * 27 + [0] * 3,
            "Stay below T = 1": [3] * 15 + [0.7] * 12 + [0] * 3,
        },
        praise="Warm enough to melt the mixture, and cool enough to keep the cue.",
    ),
}
