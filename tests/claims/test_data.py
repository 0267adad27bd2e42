"""What lessons 11 to 13 conclude, on seeds and data that they do not use, and at other sizes."""

import numpy as np
import pytest
from PIL import Image

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_core import experiments, modern

store = hc.Network.from_patterns
DIGITS, LABELS = hc.data.digits()


def mean(trial, *settings, repeats):
    return experiments.measure(trial, *settings, repeats=repeats, seed=1234).mean


def some_digits(count, rng):
    return DIGITS[[rng.choice(np.flatnonzero(c == LABELS)) for c in rng.permutation(10)[:count]]]


def test_11_a_few_digits_defeat_the_hebb_rule_and_not_the_better_ones():
    def stable(rule, rng):
        xi = some_digits(5, rng)
        return store(xi, rule).is_stable(xi).mean()

    hebb, storkey, centred, projection = mean(
        stable, ["hebb", "storkey", "centred", "projection"], repeats=60
    )
    assert hebb < 0.05 and 0.6 < storkey < centred < projection == 1


def test_11_more_neurons_help_only_below_the_critical_bias():
    def stable(bias, size, rng):
        xi = np.where(rng.random((20, size)) < (1 - bias) / 2, 1, -1)
        return store(xi).is_stable(xi).mean()

    below, above = mean(stable, [0.2, 0.3], [250, 16_000], repeats=8)  # 19 b² is 0.76 and 1.71
    assert below[0] < 0.8 < 0.98 < below[1] and above.max() < 0.15


def test_11_centring_has_the_wider_basins_for_three_digits_and_projection_for_eight():
    def recalled(count, rng):
        xi = some_digits(count, rng)
        cues = [hc.corrupt(digit, 0.375 if count == 3 else 0.2, rng) for digit in xi]
        ends = [store(xi, rule).recall(cues, seed=rng) for rule in ("centred", "projection")]
        return np.all(ends == xi, axis=-1).mean(axis=-1)

    three, eight = mean(recalled, [3, 8], repeats=300)
    assert three[0] > three[1] and eight[1] > eight[0] + 0.2


@pytest.mark.parametrize("size", [200, 800])
def test_11_on_random_patterns_storkey_beats_hebb_and_projection_loses_its_basins(size):
    def trial(rule, load, rng):
        xi = hc.random_patterns(round(load * size), size, rng)
        net, cues = store(xi, rule), [hc.corrupt(row, 0.1, rng) for row in xi[:4]]
        return net.is_stable(xi).mean(), np.all(net.recall(cues, seed=rng) == xi[:4], axis=1).mean()

    hebb, storkey, projection = mean(
        trial, ["hebb", "storkey", "projection"], [0.25, 0.8], repeats=2
    )
    assert hebb[0, 0] < 0.05 and storkey[0, 0] > 0.95 and storkey[1, 0] < 0.2
    assert projection.tolist() == [[1, 1], [1, 0]]


@pytest.mark.parametrize(("first", "count"), [(300, 300), (597, 1200)])
def test_12_the_exponential_memory_recalls_most_digits_and_a_look_up_more(first, count):
    xi = DIGITS[first : first + count]
    cues = np.array([hc.corrupt(digit, 6 / 64, 5000 + mu) for mu, digit in enumerate(xi[:200])])
    ends = modern.DenseMemory(xi, "exponential").recall(cues, seed=100)
    network, look_up = (
        np.all(e == xi[:200], 1).mean() for e in (ends, xi[(cues @ xi.T).argmax(1)])
    )
    assert 0.6 < network < look_up


@pytest.mark.parametrize("size", [12, 18])
def test_12_at_the_exponential_capacity_half_are_stable_and_few_are_mended(size):
    def trial(rng):
        xi = hc.random_patterns(round(2 * np.log(2) * 2**size / size), size, rng)
        memory, cues = (
            modern.DenseMemory(xi, "exponential"),
            [hc.corrupt(r, 1 / size, rng) for r in xi[:20]],
        )
        return memory.is_stable(xi[:60]).mean(), np.all(
            memory.recall(cues, seed=rng) == xi[:20], 1
        ).mean()

    stable, mended = mean(trial, repeats=6)
    assert 0.4 < stable < 0.7 and mended < 0.3


@pytest.mark.parametrize(("first", "count"), [(200, 200), (997, 800)])
def test_12_further_updates_forget_the_query_unless_it_is_clamped(first, count):
    images = hc.data.digits(grey=True)[0][first : first + count]
    labels, centred = LABELS[first : first + count], images - images.mean(axis=0)
    unit, top = centred / np.linalg.norm(centred, axis=1, keepdims=True), np.arange(64) < 32

    def right(states):
        return np.mean(
            (modern.attention(unit, states, 10) @ np.eye(10)[labels]).argmax(1) == labels
        )

    free, clamped = (modern.settle(unit, unit * top, 10, clamp=c).state for c in (None, top))
    assert right(free) < right(unit * top) - 0.04 and right(clamped) > right(unit * top) - 0.03


def test_12_a_trained_transformers_heads_are_updates_of_all_three_kinds():
    heads = hc.data.attention_heads()
    assert heads.weights.shape == (6, 12, len(heads.tokens), len(heads.tokens))
    for head in np.ndindex(6, 12):
        ours = modern.attention(heads.keys[head], heads.queries[head], 32**-0.5)
        assert np.abs(ours - heads.weights[head]).max() < 2e-3
    breadth = np.median(1 + (np.sort(heads.weights)[..., ::-1].cumsum(-1) < 0.9).sum(-1), axis=-1)
    assert np.argwhere(breadth == 1).tolist() == [[0, 2]]
    assert (heads.weights[0, 2].argmax(axis=1)[1:] == np.arange(len(heads.tokens) - 1)).all()
    assert (
        breadth[0].max() > 0.75 * len(heads.tokens)
        and 14 <= breadth[-1].min() <= breadth[-1].max() <= 26
    )


@pytest.mark.parametrize("side", [64, 128])
@pytest.mark.parametrize("name", ["photographer", "coffee", "horse"])
def test_13_views_of_one_subject_defeat_the_hebb_rule_at_any_resolution(name, side):
    image = Image.open(hc.data.picture_files()[name])
    corners = np.random.default_rng(100).integers(25, size=(5, 2))
    views = [image.crop((x, y, x + 168, y + 168)) for x, y in corners]
    xi = np.array([cr.read_picture(view, (side, side)).ravel() for view in views])
    assert not store(xi).is_stable(xi).any()
    cues = [hc.corrupt(view, 0.1, seed) for seed, view in enumerate(xi, 100)]
    assert np.array_equal(store(xi, "projection").recall(cues, seed=100), xi)


@pytest.mark.parametrize("count", [5, 9])
def test_13_a_family_is_safe_until_its_overlap_passes_one_over_the_others(count):
    def wrong(overlap, rng):
        flipped = rng.random((count, 16_000)) < (1 - np.sqrt(overlap)) / 2
        xi = rng.choice([-1, 1], 16_000) * np.where(flipped, -1, 1)
        return np.mean(store(xi).step(xi) != xi)

    below, above = mean(wrong, np.array([0.85, 1.15]) / (count - 1), repeats=4)
    assert below == 0 < above


def test_12_the_later_heads_park_their_attention_on_the_markers():
    weights = hc.data.attention_heads().weights
    assert (weights[1:, ..., [0, -1]].sum(axis=-1).mean(axis=(1, 2)) > 0.25).all()
    assert np.mean(weights[1, 8].argmax(axis=1) == np.arange(1, weights.shape[-1] + 1)) > 0.8


@pytest.mark.parametrize("side", [64, 128])
def test_13_two_views_much_more_alike_than_the_rest_defeat_the_centred_rule_too(side):
    image = Image.open(hc.data.picture_files()["photographer"])
    image.load()  # before the trials' threads share it

    def holds(rng):
        corners = rng.integers(24, size=(4, 2))
        views = [image.crop((x, y, x + 168, y + 168)) for x, y in [*corners, corners[0] + 1]]
        xi = np.array([cr.read_picture(view, (side, side)).ravel() for view in views])
        return [store(xi, rule).is_stable(xi).all() for rule in ("centred", "projection")]

    centred, projection = mean(holds, repeats=20)
    assert centred < 0.5 and projection == 1
