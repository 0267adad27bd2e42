"""What lesson 17 concludes, from its own code with other seeds, digits and sizes."""

from functools import partial

import numpy as np
import pytest
from lesson import mean
from scipy.spatial.distance import cdist, pdist

SPLIT = "X, unseen = digits[:500], digits[500:]"


def last_digits(count):
    return {SPLIT: f"X, unseen = digits[-{count}:], digits[:-{count}]"}


def test_the_denoiser_is_bayes_mean_and_its_step_is_minus_the_gradient_of_the_energy(lesson):
    model, rng = lesson("17"), np.random.default_rng(0)
    x, s, nudges = rng.normal(size=(9, 4)), rng.normal(size=4), 1e-5 * np.eye(4)
    likelihoods = np.exp(-np.sum((s - x) ** 2, axis=1) / (2 * 0.8**2))
    assert model.denoise(x, s, 0.8) == pytest.approx(np.average(x, 0, likelihoods))
    slope = (model.energy(x, s + nudges, 0.8) - model.energy(x, s - nudges, 0.8)) / 2e-5
    assert model.denoise(x, s, 0.8) - s == pytest.approx(-slope, abs=1e-7)


@pytest.mark.parametrize("count", [125, pytest.param(1500, marks=pytest.mark.slow)])
def test_the_perfect_model_only_remembers_and_unseen_digits_are_new(lesson, count):
    model = lesson("17", last_digits(count))
    assert model.distance(model.samples, model.X).max() < 0.01
    assert np.median(model.distance(model.unseen, model.X)) >= 3


def test_samples_that_stay_warm_enough_to_be_new_are_blurred(lesson):
    model = lesson("17", last_digits(500))
    for last in (0.5, 1, 1.5, 2):
        made = model.warm_samples(model.X, last, 100, seed=0)
        new, crisp = cdist(made, model.X).min(axis=1) > 1.9, np.abs(made).min(axis=1) > 0.5
        assert np.mean(new & crisp) < 0.04
    assert new.mean() > 0.85


@pytest.mark.parametrize("sigma", [pytest.param(0.025, marks=pytest.mark.slow), 0.15])
def test_the_ring_levels_and_its_samples_become_new_as_memories_share_a_valley(lesson, sigma):
    counts = [round(reach * np.sqrt(np.pi) / sigma) for reach in (0.4, 4, 30)]
    few, some, many = mean(lesson("17").ring_trial, sigma, counts, repeats=10)
    assert few[0] > 2 / np.sqrt(0.4) and many[0] == pytest.approx(1 / np.sqrt(30), rel=0.25)
    assert few[1] < 0.12 and 0.4 < some[1] < 0.7 and 0.8 < many[1] < 1.1


@pytest.mark.parametrize("sigma", [0.1, pytest.param(0.2, marks=pytest.mark.slow)])
def test_samples_spread_along_the_trough_but_would_settle_in_a_few_minima(lesson, sigma):
    def places(s):
        return len(np.unique(s.round(3), axis=0))

    model = lesson("17")
    x = model.ring[:300]
    s = model.warm_samples(x, sigma, 60, seed=0)
    assert places(s) > 55 and 1 - sigma / 4 < np.linalg.norm(s, axis=1).mean() < 1
    for _ in range(1000):
        s = model.denoise(x, s, sigma)
    assert places(s) < 2 / sigma


def test_a_crowded_ring_cooled_further_gives_copies_again(lesson):
    model, starts = lesson("17"), 8 * np.random.default_rng(0).standard_normal((50, 2))
    made = model.cool(partial(model.denoise, model.ring), starts, np.geomspace(8, 1e-6, 100))
    assert model.distance(made, model.ring).max() < 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("count", [250, 600])
def test_smaller_windows_give_newer_and_poorer_digits_that_are_no_better_than_splices(
    lesson, count
):
    model = lesson("17", last_digits(count) | {"[7, 5, 3, 1]": "[7, 5, 3]"})
    x, unseen, distance, made = model.X, model.unseen, model.distance, model.invented
    novelty = [distance(made[window], x) for window in (7, 5, 3)]
    assert novelty[0].mean() < novelty[1].mean() < novelty[2].mean()
    assert novelty[1].mean() == pytest.approx(distance(unseen, x).mean(), rel=0.2)
    assert np.mean(novelty[1] < 0.01) < 0.06 < np.mean(novelty[0] < 0.01)

    sets = x, *made.values(), model.rivals["spliced halves"]
    real, seven, five, three, splices = (distance(each, unseen).mean() for each in sets)
    assert real < seven < five < three and five == pytest.approx(splices, rel=0.15)

    # Each pixel agrees with its best window, but most whole windows match no memory.
    guesses = [model.local_denoise(x, 5, np.sign(sample), 0.02) for sample in made[5]]
    assert np.mean(np.sign(guesses) == np.sign(made[5])) > 0.98
    assert 0.05 < model.matched(unseen) < model.matched(made[5]) < 0.45


def test_a_window_matches_where_none_of_its_pixels_differs(lesson):
    model = lesson("17", last_digits(200))
    pictures, memories = (np.reshape(each, (-1, 8, 8)) for each in (model.unseen[:50], model.X))
    found = [
        (picture[k : k + 5, j : j + 5] == memories[:, k : k + 5, j : j + 5]).all((1, 2)).any()
        for picture in pictures
        for k, j in np.ndindex(4, 4)
    ]
    assert model.matched(model.unseen[:50]) == pytest.approx(np.mean(found))
    assert model.matched(model.X) == 1


@pytest.mark.parametrize("count", [250, pytest.param(1000, marks=pytest.mark.slow)])
def test_warm_samples_when_rounded_are_new_and_score_well_but_lack_variety(lesson, count):
    model = lesson("17", last_digits(count))
    x, unseen, distance, rivals = model.X, model.unseen, model.distance, model.rivals
    warm, centre = rivals["warm, rounded"], rivals["the mean digit"]
    assert np.mean(distance(warm, x) == 0) < 0.15
    assert distance(warm, unseen).mean() < distance(x, unseen).mean() + 0.3
    assert distance(warm, centre).mean() < 0.9 * distance(x, centre).mean()
    assert pdist(warm, "cityblock").mean() < 0.85 * pdist(x, "cityblock").mean()


@pytest.mark.parametrize("count", [250, pytest.param(1000, marks=pytest.mark.slow)])
def test_the_whole_picture_is_best_on_memories_and_one_pixel_on_faintly_noisy_digits(lesson, count):
    errors, windows = lesson("17", last_digits(count)).errors, [15, 5, 3, 1]
    faint, strong = mean(errors, windows, [0.25, 1.25], repeats=100).transpose(1, 2, 0)
    assert (np.diff(strong[0]) > 0).all() and (np.diff(faint[1]) < 0).all()
    assert strong[1, 3] > strong[1, 1:3].min()


def test_the_attention_collapses_where_the_entropy_runs_out(lesson):
    sigmas = np.array([0.5, 1, 2.5]) / np.sqrt(np.sqrt(2) - 1)  # about the predicted collapse
    edits = {"((2 ** (N // 2), N))": "((2 ** (N // 4), N))", "in tried]": f"in {sigmas.tolist()}]"}
    small, large = mean(lesson("17", edits).doubt, [12, 48], repeats=20)
    assert large[0] < 0.01 and large[1] < small[1] - 0.08
    assert large[2] == pytest.approx(1 - 2 * np.log2(1 + sigmas[2] ** -2), abs=0.02)
