"""Making networks and patterns, and what they say to bad input."""

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal

import hopfield_classroom as cr
import hopfield_core as hc

XI = hc.random_patterns(3, 16, 0)
NET = hc.Network.from_patterns(XI)


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.float32])
def test_narrow_patterns_do_not_overflow(dtype):
    xi = np.tile(hc.random_patterns(1, 300, 0), (200, 1))
    net = hc.Network.from_patterns(xi.astype(dtype))
    assert_allclose(net.weights, reference.hebb_sums(xi) / 300)
    assert_array_equal(hc.overlaps(xi.astype(dtype), xi[0].astype(dtype)), 1)
    assert net.energy(xi[0].astype(dtype)) == pytest.approx(-200 * 299 / 2)
    assert_array_equal(net.run(hc.corrupt(xi[0], 0.2, 0).astype(dtype), seed=0).state, xi[0])


def test_a_learners_own_products_are_safe():
    xi = hc.random_patterns(2, 40_000, 0)
    assert (xi @ xi.T)[0, 0] == 40_000
    assert abs(xi.mean()) < 0.02 and abs(hc.overlaps(xi[0], xi[1])) < 0.03


def test_a_coupling_carries_the_column_pattern_to_the_row_pattern():
    a = np.random.default_rng(0).normal(size=(3, 3))
    expected = XI.T @ a @ XI / 16 * (1 - np.eye(16))
    assert_allclose(hc.Network.from_patterns(XI, coupling=a).weights, expected, atol=1e-12)
    xi = hc.random_patterns(3, 500, 1)
    forward = hc.Network.from_patterns(xi, coupling=np.roll(np.eye(3), 1, axis=0))
    assert_array_equal(forward.step(xi[0]), xi[1])


def test_one_pattern_has_the_closed_form_energy_and_fields():
    xi = hc.random_patterns(1, 25, 0)[0]
    net = hc.Network(reference.hebb_sums([xi]))
    assert net.energy(xi) == -25 * 24 / 2
    for k in range(26):
        s = hc.corrupt(xi, k / 25, k)
        assert_array_equal(xi * net.fields(s), np.where(s == xi, 24 - 2 * k, 26 - 2 * k))


def test_a_network_is_cut_off_from_its_arguments():
    w, theta, xi = np.ones((16, 16)), np.zeros(16), XI.astype(np.int8)
    dense, factored = hc.Network(w, theta), hc.Network.from_patterns(xi)
    w[:], theta[:], xi[:] = 5, 5, 1
    assert dense.weights.max() == 1 and dense.thresholds.max() == 0
    assert_array_equal(factored.weights, NET.weights)
    with pytest.raises(ValueError, match="read-only"):
        dense.weights[0, 0] = 2


def test_corrupt_flips_an_exact_and_nested_share():
    picture = np.asfortranarray(hc.random_patterns(20, 50, 0))
    light, heavy = (hc.corrupt(picture, share, 1) != picture for share in (0.1, 0.29))
    assert (light.sum(), heavy.sum()) == (100, 290)
    assert heavy[light].all()


def test_overlaps_take_one_or_many_of_each():
    assert_allclose(hc.overlaps(XI, XI[:2]), XI[:2] @ XI.T / 16)
    assert_allclose(hc.overlaps(XI, XI[1]), XI @ XI[1] / 16)
    assert hc.overlaps(XI[0], -XI[0]) == -1
    assert_array_equal(hc.to_bipolar(hc.to_binary(XI)), XI)


def test_real_pictures_come_back_from_heavy_damage():
    xi = [cr.read_picture(file, (64, 64)).ravel() for file in hc.data.picture_files().values()]
    net = hc.Network.from_patterns(xi, rule="projection")
    for seed, picture in enumerate(xi):
        assert_array_equal(net.run(hc.corrupt(picture, 0.35, seed), seed=seed).state, picture)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: NET.run(XI[0], update="syncronous"), "Did you mean 'synchronous'"),
        (lambda: NET.run(XI[0], record="sweep"), "Did you mean 'sweeps'"),
        (lambda: hc.Network.from_patterns(XI, rule="Hebb"), "Did you mean 'hebb'"),
        (lambda: hc.Network(np.eye(2), tie="up"), "tie must be one of"),
        (lambda: hc.Network(np.eye(2), levels=(1, 2)), "levels must be"),
        (lambda: hc.Network.from_patterns(hc.to_binary(XI)), "to_bipolar"),
        (lambda: hc.Network.from_patterns(XI > 0), "to_bipolar"),
        (lambda: hc.Network.from_patterns(XI, levels=(0, 1)), "to_binary"),
        (lambda: hc.Network.from_patterns(XI.reshape(3, 4, 4)), "Flatten"),
        (lambda: hc.Network.from_patterns([[1, 1], [1]]), "same length"),
        (lambda: hc.Network.from_patterns([]), "empty"),
        (lambda: hc.Network.from_patterns(XI, coupling=np.eye(2)), "3 × 3"),
        (lambda: hc.Network.from_patterns(XI, "projection", coupling=np.eye(3)), "not both"),
        (lambda: hc.Network(np.ones((2, 3))), "square"),
        (lambda: hc.Network([[0, np.nan], [0, 0]]), "finite"),
        (lambda: hc.Network("weights"), "real numbers"),
        (lambda: hc.Network(np.eye(2), [1, 2, 3]), "one for each neuron"),
        (lambda: hc.Network(np.broadcast_to(0.0, (10**5, 10**5))), "limit"),
        (lambda: hc.Network.from_patterns(np.ones(10**5)).weights, "limit"),
        (lambda: NET.run(np.sign(XI[0] + XI[1])), r"np.sign\(0\)"),
        (lambda: NET.run(XI[0].reshape(4, 4)), "ravel"),
        (lambda: NET.run(XI[0], temperature=-1), "at least 0"),
        (lambda: NET.run(XI[0], temperature=[]), "one for each sweep"),
        (lambda: NET.run(XI[0], max_sweeps=2.5), "whole number"),
        (lambda: NET.run(XI[0], seed="a"), "seed must be"),
        (lambda: NET.run(XI[0], clamp=[16]), "from 0 to 15"),
        (lambda: NET.run(XI[0], clamp=hc.to_binary(XI[0])), "True and False"),
        (lambda: NET.run(XI[0], temperature=1, max_sweeps=10**9, record="sweeps"), "limit"),
        (lambda: NET.run(XI[0]).states, "not recorded"),
        (lambda: NET.run(XI[0], record="sweeps").fields, "updates"),
        (lambda: hc.corrupt(XI[0], 10), "from 0 to 1"),
        (lambda: hc.overlaps(XI, hc.to_binary(XI[0])), "to_bipolar"),
        (lambda: hc.random_patterns(10**6, 10**6), "too many"),
        (lambda: hc.random_patterns(2, 2, dtype=np.uint8), "signed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
