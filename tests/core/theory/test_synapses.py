import numpy as np
import pytest
from pytest import approx
from scipy.special import erf

from hopfield_core import theory


def settled_overlap(variance, strength=1.0):
    """Iterate the equations from a perfect memory. `variance` gives σ² from C."""
    m, c = 1.0, 0.0
    for _ in range(3000):
        sigma = np.sqrt(variance(c))
        y = strength * m / (np.sqrt(2) * sigma)
        m, c = erf(y), 0.8 * c + 0.2 * min(np.sqrt(2 / np.pi) * np.exp(-(y**2)) / sigma, 0.99)
    return m


def test_the_capacities_of_clipped_and_diluted_synapses():
    assert round(theory.clipped_capacity(), 5) == 0.10184
    assert theory.diluted_capacity([0.5, 0.2, 0.1]) == approx([0.08654, 0.04588, 0.02763], abs=5e-6)


def test_the_two_ends_of_dilution():
    assert theory.diluted_capacity(1) == approx(theory.critical_load(), rel=1e-9)
    assert theory.diluted_capacity(0) == 0
    few = np.array([1e-15, 1e-40, 1e-300])
    assert theory.diluted_capacity(few) / few == approx(2 / np.pi, rel=1e-4)


def test_cutting_lowers_the_capacity_and_raises_it_for_each_connection():
    kept = np.geomspace(1e-12, 1, 3000)
    capacity = theory.diluted_capacity(kept)
    assert np.all(np.diff(capacity) > 0)
    assert np.all(np.diff(capacity / kept) < 0)


@pytest.mark.parametrize("kept", [0.03, 0.3, 0.8])
def test_iteration_loses_the_memory_at_the_diluted_capacity(kept):
    def overlap(load):
        return settled_overlap(lambda c: load / (1 - c) ** 2 + load * (1 - kept) / kept)

    assert overlap(0.995 * theory.diluted_capacity(kept)) > 0.7
    assert overlap(1.005 * theory.diluted_capacity(kept)) < 0.1


def test_the_best_lifetime_and_the_longest():
    lifetimes = np.arange(0, 0.4, 1e-4)
    held = theory.forgetting_capacity(lifetimes)
    assert round(held.max(), 5) == 0.04896
    assert lifetimes[held.argmax()] == approx(0.1185, abs=1e-4)
    assert lifetimes[held > 0][[0, -1]] == approx([1e-4, 0.329], abs=5e-4)
    assert theory.forgetting_capacity([0, 0.33, 5, 1e300]).tolist() == [0, 0, 0, 0]
    assert 0 < theory.forgetting_capacity(1e-300) < 1e-297


@pytest.mark.parametrize("lifetime", [0.001, 0.05, 0.2, 0.3])
def test_iteration_loses_the_memory_at_the_forgetting_capacity(lifetime):
    step = lifetime / 200
    strengths = np.exp(-np.arange(step / 2, 10 * lifetime, step) / lifetime)

    def overlap(age):
        return settled_overlap(
            lambda c: step * np.sum((strengths / (1 - c * strengths)) ** 2), np.exp(-age / lifetime)
        )

    assert overlap(0.98 * theory.forgetting_capacity(lifetime)) > 0.9
    assert overlap(1.02 * theory.forgetting_capacity(lifetime)) < 0.1


@pytest.mark.parametrize("capacity", [theory.diluted_capacity, theory.forgetting_capacity])
def test_a_number_gives_a_number_and_an_array_keeps_its_shape(capacity):
    assert type(capacity(0.2)) is float
    assert capacity([[0.1], [0.2]]) == approx(np.array([[capacity(0.1)], [capacity(0.2)]]))
    assert capacity([]).shape == (0,)


@pytest.mark.parametrize(
    ("capacity", "value", "error", "message"),
    [
        (theory.diluted_capacity, 50, ValueError, "kept must be from 0 to 1, not 50"),
        (theory.diluted_capacity, [0.5, -0.1], ValueError, "kept must be from 0 to 1"),
        (theory.diluted_capacity, "half", TypeError, "kept must hold real numbers"),
        (theory.forgetting_capacity, -1, ValueError, "lifetime must be at least 0"),
        (theory.forgetting_capacity, np.inf, ValueError, "lifetime must be finite"),
    ],
)
def test_bad_input_is_named(capacity, value, error, message):
    with pytest.raises(error, match=message):
        capacity(value)
