"""The denoiser against exact arithmetic, and the sampler against the shares that it should give."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hopfield_core as hc
from hopfield_core.modern import denoise, generate

UNEQUAL = np.array([[1, 0], [3, 0], [0, 0.25], [-8, 5], [0, 0]])


def exact(memories, state, sigma):
    """The posterior mean, with its exponents worked out in fractions."""
    squares = [
        sum((Fraction(a) - Fraction(b)) ** 2 for a, b in zip(row, state, strict=True))
        for row in memories
    ]
    gaps = [(square - min(squares)) / (2 * Fraction(sigma) ** 2) for square in squares]
    weights = np.array([math.exp(-min(gap, 1000)) for gap in gaps])
    return weights / weights.sum() @ memories


@pytest.mark.parametrize("scale", [1e-290, 1e-9, 1, 1e9, 1e280])
@pytest.mark.parametrize("sigma", [1e-15, 0.01, 0.7, 30, 1e15])
def test_the_guess_is_the_posterior_mean_at_any_scale(scale, sigma):
    rng = np.random.default_rng(0)
    x = scale * rng.normal(size=(7, 3)) * rng.uniform(0.1, 3, (7, 1))
    noisy = scale * rng.normal(size=(6, 3)) * np.array([1, 1, 1, 1, sigma, sigma**0.5])[:, None]
    wanted = np.array([exact(x, s, scale * sigma) for s in noisy])
    assert denoise(x, noisy, scale * sigma) / scale == pytest.approx(wanted / scale, abs=1e-9)


@pytest.mark.parametrize(
    ("memories", "state", "sigma"),
    [
        ([[1e12], [1e12 + 1], [1e12 + 3]], [1e12 + 0.75], 0.5),  # far from the origin
        ([[1e9], [0.0], [1e-9]], [3e-10], 1e-9),  # a close pair, and a distant memory
        ([[-1.0], [1.0]], [1e20], 1e10),  # a distant state
        ([[-1.0], [1.0]], [1e300], 1e-300),
    ],
)
def test_small_differences_survive_beside_large_ones(memories, state, sigma):
    wanted = exact(np.array(memories), state, sigma)
    assert abs(denoise(memories, state, sigma) - wanted) <= 1e-9 * sigma + 4 * np.spacing(wanted)


def test_the_limits_are_the_nearest_memory_and_the_mean():
    noisy = np.random.default_rng(1).normal(0, 4, (50, 2))
    nearest = UNEQUAL[cdist(noisy, UNEQUAL).argmin(axis=1)]
    for tiny in (5e-324, 1e-200, 1e-8):
        assert np.array_equal(denoise(UNEQUAL, noisy, tiny), nearest)
        assert denoise(UNEQUAL, [2, 0], tiny).tolist() == [2, 0]  # a tie is shared
    for huge in (1e8, 1e200, 1.7e308):
        assert np.allclose(denoise(UNEQUAL, noisy, huge), UNEQUAL.mean(axis=0))


def test_memories_of_one_length_give_the_continuous_networks_update():
    xi, noisy = hc.random_patterns(3000, 20, seed=0), np.random.default_rng(0).random((400, 20))
    assert np.allclose(denoise(xi, noisy, 0.8), hc.modern.retrieve(xi, noisy, 1 / 0.8**2))


@pytest.mark.parametrize(
    "memories",
    [
        UNEQUAL,
        1e-250 * UNEQUAL,
        1e250 * UNEQUAL,
        1e9 + UNEQUAL,
        np.array([[0.0], [1e-9], [1], [1e6]]),
        np.array([[0.0], [-0.0], [0], [0], [1]]),
    ],
)
def test_samples_are_copies_in_the_memories_own_proportions(memories):
    copies = (generate(memories, 4000, seed=1)[:, None] == memories).all(axis=2)
    shares = (memories[:, None] == memories).all(axis=2).mean(axis=0)
    assert copies.any(axis=1).all()
    assert copies.mean(axis=0) == pytest.approx(shares, abs=0.025)


def test_outlying_memories_are_not_slighted():
    ends = np.isin(generate(np.arange(8)[:, None], 60_000), [0, 7])
    assert ends.mean() == pytest.approx(0.25, abs=0.006)


def test_given_levels_are_followed_step_by_step():
    s = UNEQUAL.mean(axis=0) + 6 * np.random.default_rng(3).standard_normal((4, 2))
    for sigma, ratio in ((6, 1 / 2), (3, 1 / 3), (1, 0)):
        guess = np.array([exact(UNEQUAL, row, sigma) for row in s])
        s = guess + ratio * (s - guess)
    assert np.allclose(generate(UNEQUAL, 4, seed=3, sigmas=[6, 3, 1]), s)


def test_seeds_shapes_and_untouched_arguments():
    x = UNEQUAL.copy()
    x.flags.writeable = False
    assert np.array_equal(generate(x, 30), generate(x, 40, seed=0)[:30])
    assert not np.array_equal(generate(x, 30), generate(x, 30, seed=1))
    assert generate(x, 0).shape == denoise(x, x[:0], 1).shape == (0, 2)
    assert denoise(x, x[0], 1).shape == (2,)
    assert generate([3, 4], 2).tolist() == generate([[3, 4]] * 3, 2).tolist() == [[3, 4]] * 2


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: denoise(UNEQUAL, [1, 2], 0), "sigma must be above zero"),
        (lambda: denoise(UNEQUAL, [1, 2], np.inf), "sigma must be finite"),
        (lambda: denoise(UNEQUAL, [1, 2, 3], 1), "noisy must have 2 entries"),
        (lambda: denoise(UNEQUAL, [1, np.nan], 1), "noisy must be finite"),
        (lambda: generate(np.ones((3, 8, 8)), 1), "Flatten pictures"),
        (lambda: generate([], 1), "one or more rows"),
        (lambda: generate(UNEQUAL, 10**10), "count may be at most 134,217,728"),
        (lambda: generate(UNEQUAL, -1), "count must be at least 0"),
        (lambda: generate(UNEQUAL, 1, sigmas=0.1), "list of noise levels"),
        (lambda: generate(UNEQUAL, 1, sigmas=[1, 0]), "above zero"),
        (lambda: generate(UNEQUAL, 1, sigmas=[1, 2]), r"np\.sort\(sigmas\)\[::-1\]"),
    ],
)
def test_bad_input_is_named(call, said):
    with pytest.raises(ValueError, match=said):
        call()
