from itertools import product
from math import comb

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import linprog
from scipy.stats import norm

from hopfield_core import theory


def test_the_share_that_twenty_inputs_can_separate():
    assert theory.separable_share([30, 40, 50], 20) == approx([0.96929, 0.5, 0.07620], abs=5e-6)


def test_the_share_is_covers_count():
    counts, inputs = range(1, 90), range(1, 30)
    exact = [[sum(comb(p - 1, k) for k in range(n)) / 2 ** (p - 1) for n in inputs] for p in counts]
    found = theory.separable_share(np.array(counts)[:, None], inputs)
    assert found == approx(np.array(exact), rel=1e-10, abs=0)
    assert theory.separable_share(0, 3) == 1
    assert theory.separable_share(2 * 10**6, 10**6) == approx(0.5)


def test_the_share_agrees_with_trying_every_labelling():
    points = np.random.default_rng(0).normal(size=(6, 3))
    separable = [
        linprog(
            np.zeros(3), -np.c_[list(labels)] * points, -np.ones(6), bounds=(None, None)
        ).success
        for labels in product((-1, 1), repeat=6)
    ]
    assert theory.separable_share(6, 3) == approx(np.mean(separable))


def test_gardners_capacity():
    assert theory.gardner_capacity() == 2
    assert theory.gardner_capacity([0.5, 1, 2]) == approx([0.96121, 0.51957, 0.20023], abs=5e-6)
    assert theory.gardner_capacity(1e200) == 0


@pytest.mark.parametrize("margin", [0.1, 0.7, 3.0])
def test_gardners_capacity_agrees_with_her_integral(margin):
    integral = quad(lambda t: norm.pdf(t) * (t + margin) ** 2, -margin, np.inf)[0]
    assert theory.gardner_capacity(margin) == approx(1 / integral)


def test_numbers_give_a_number():
    assert type(theory.separable_share(40.0, 20)) is type(theory.gardner_capacity(1)) is float


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        (theory.separable_share, ([3, 2.5], 4), r"count must be a whole number, not 2\.5"),
        (theory.separable_share, (3, 0), "inputs must be at least 1"),
        (theory.separable_share, (-1, 3), "count must be at least 0"),
        (theory.separable_share, ([1, 2, 3], [1, 2]), "do not match"),
        (theory.gardner_capacity, (-0.5,), "margin must be at least 0"),
        (theory.gardner_capacity, (np.nan,), "margin must be finite"),
    ],
)
def test_bad_input_is_named(call, arguments, message):
    with pytest.raises(ValueError, match=message):
        call(*arguments)


def test_the_advice_for_a_broken_count_works():
    count = np.array([1.01, 2.49]) * 20
    with pytest.raises(ValueError, match=r"Pass `np\.round\(count\)`"):
        theory.separable_share(count, 20)
    assert theory.separable_share(np.round(count), 20) == approx([1, 0.07620], abs=5e-6)
