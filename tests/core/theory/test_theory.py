import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import erf
from scipy.stats import norm

import hopfield_core as hc
from hopfield_core import theory


def gaussian_mean(function, m, sigma):
    """The mean of function(m + σz), by adaptive quadrature."""
    kink = [np.clip(-m / sigma, -9, 9)]
    return quad(lambda z: norm.pdf(z) * function(m + sigma * z), -10, 10, points=kink, limit=200)[0]


@pytest.mark.parametrize(
    ("error", "load"), [(0.001, 0.105), (0.0036, 0.138), (0.01, 0.185), (0.05, 0.370), (0.1, 0.609)]
)
def test_the_error_table(error, load):
    assert round(brentq(lambda a: theory.bit_error_probability(a) - error, 0, 1), 3) == load
    assert theory.bit_error_probability(load) == approx(norm.cdf(-1, scale=load**0.5))


def test_the_capacity_at_zero_temperature():
    critical = theory.critical_load()
    assert round(critical, 6) == 0.137906
    assert round(theory.retrieval_overlap(critical), 6) == 0.967417
    assert round(theory.retrieval_overlap(0.10), 6) == 0.997999


def test_zero_temperature_agrees_with_the_equation_in_y():
    def load(y):
        return (erf(y) / y - 2 / np.sqrt(np.pi) * np.exp(-(y**2))) ** 2 / 2

    peak = minimize_scalar(lambda y: -load(y), (1, 1.5, 2))
    assert theory.critical_load() == approx(-peak.fun, rel=1e-10)
    y = np.linspace(1.55, 6, 30)
    assert theory.retrieval_overlap(load(y)) == approx(erf(y), abs=1e-10)


def test_the_retrieval_line():
    loads = theory.critical_load([0.1, 0.3, 0.5, 0.7, 0.9])
    assert loads.round(4).tolist() == [0.1350, 0.1033, 0.0588, 0.0223, 0.0026]


def test_the_retrieval_line_bends_back_at_its_foot():
    cold = np.linspace(0, 0.06, 61)
    loads = theory.critical_load(cold)
    assert 0.015 < cold[loads.argmax()] < 0.03
    assert round(loads.max(), 4) == 0.1382


def test_without_load_the_overlap_is_that_of_a_magnet():
    assert theory.retrieval_overlap(0, [0.5, 0.8]).round(6).tolist() == [0.957504, 0.710412]
    m = np.linspace(0.01, 0.999, 30)
    assert theory.retrieval_overlap(0, m / np.arctanh(m)) == approx(m, abs=1e-9)
    assert theory.mixture_overlap(1, m / np.arctanh(m)) == approx(m, abs=1e-9)
    assert theory.retrieval_overlap(0, [0, 1, 2]) == approx([1, 0, 0], abs=1e-15)


@pytest.mark.parametrize("retrieval", [True, False])
def test_solutions_satisfy_the_equations_as_published(retrieval):
    rng = np.random.default_rng(0)
    for t in (0.02, *rng.uniform(0.05, 0.95, 3)):
        load = rng.uniform(0.2, 1) * theory.critical_load(t)
        m, q, sigma, f = theory.replica_solution(load, t, retrieval=retrieval)
        assert (m > 0) == retrieval
        c = (1 - q) / t
        r = q / (1 - c) ** 2
        assert c < 1 and sigma**2 == approx(load * r, rel=1e-7)
        assert m == approx(gaussian_mean(lambda h, t=t: np.tanh(h / t), m, sigma), abs=1e-7)
        assert q == approx(gaussian_mean(lambda h, t=t: np.tanh(h / t) ** 2, m, sigma), abs=1e-7)
        log_cosh = gaussian_mean(lambda h, t=t: t * np.logaddexp(h / t, -h / t), m, sigma)
        crosstalk = load / 2 * (1 + t * np.log(1 - c) - q / (1 - c) + r * c)
        assert f == approx(m**2 / 2 + crosstalk - log_cosh, abs=1e-7)


@pytest.mark.parametrize("temperature", [0, 1e-9, 0.02, 0.4, 0.9, 0.9999, 1 - 1e-9])
def test_the_memory_ends_with_a_jump_exactly_on_the_line(temperature):
    loads = theory.critical_load(temperature) * np.array([0, 0.5, 1 - 1e-9, 1, 1 + 1e-9])
    m = theory.retrieval_overlap(loads, temperature)
    assert np.all(np.diff(m) <= 0) and m[3] > 0.7 * m[0] and m[4] == 0
    assert theory.phase(loads, temperature).tolist() == [*["retrieval"] * 4, "spin glass"]


@pytest.mark.parametrize("distance", [1e-3, 1e-5, 1e-8, 1e-14])
def test_the_published_laws_near_a_temperature_of_one(distance):
    temperature = 1 - distance
    distance = 1 - temperature
    assert distance / theory.critical_load(temperature) ** 0.5 == approx(1.95, abs=0.01)
    assert distance / theory.global_minimum_load(temperature) ** 0.5 == approx(2.6, abs=0.01)
    assert theory.retrieval_overlap(0, temperature) ** 2 / distance == approx(3, rel=2e-3)


def test_the_glass_freezes_at_the_glass_line():
    loads = np.array([0.001, 0.04, 0.25, 4])
    line = theory.glass_temperature(loads)
    assert line[1:].tolist() == [1.2, 1.5, 3]
    assert np.all(theory.replica_solution(loads, line).q == 0)
    for distance in (1e-3, 1e-6):  # q rises linearly from the line
        q = theory.replica_solution(loads, line - distance).q
        assert np.all((distance / 4 < q) & (q < distance))
    assert set(theory.phase(loads, line - 1e-9)) == {"spin glass"}
    assert set(theory.phase(loads, line)) == {"paramagnet"}


def test_the_glass_at_zero_temperature_has_a_closed_form():
    loads = np.array([0, 0.01, 0.1, 2])
    glass = theory.replica_solution(loads, retrieval=False)
    assert glass.sigma == approx(np.sqrt(loads) + np.sqrt(2 / np.pi))
    assert glass.free_energy == approx(-1 / np.pi - np.sqrt(2 * loads / np.pi))


def test_the_third_line_is_where_the_free_energies_cross():
    assert round(theory.global_minimum_load(), 2) == 0.05
    temperatures = np.array([0, 0.2, 0.5, 0.9])
    loads = theory.global_minimum_load(temperatures) * np.array([[0.999], [1.001]])
    memory = theory.replica_solution(loads, temperatures).free_energy
    glass = theory.replica_solution(loads, temperatures, retrieval=False).free_energy
    assert np.all(memory[0] < glass[0]) and np.all(memory[1] > glass[1])


def test_every_corner_of_the_plane_gives_a_possible_state():
    values = np.array([0, 5e-324, 1e-30, 1e-6, 0.1, 1 - 1e-16, 1, 1 + 1e-15, 3, 1e30])
    m, q, sigma, f = theory.replica_solution(values[:, None], values)
    assert np.all((m >= 0) & (m**2 <= q + 1e-12) & (q <= 1) & (sigma >= 0) & np.isfinite(f))
    assert np.array_equal(m > 0, theory.phase(values[:, None], values) == "retrieval")
    assert theory.bit_error_probability(0) == 0
    assert theory.critical_load(1) == theory.global_minimum_load(7) == 0


def test_mixture_overlaps_and_temperatures():
    assert [theory.mixture_overlap(n) for n in (3, 5, 7)] == approx([1 / 2, 3 / 8, 5 / 16])
    melts = [round(theory.mixture_critical_temperature(n), 4) for n in range(1, 8)]
    assert melts == [1, 0, 0.4598, 0, 0.3847, 0, 0.3439]


@pytest.mark.parametrize("n", range(1, 8))
def test_the_gain_is_the_largest_eigenvalue_of_the_mean_field_map(n):
    votes = hc.statespace.all_states(n)
    for t in (0.1, 0.35, 0.6, 0.99, 1.5):
        m = np.full(n, theory.mixture_overlap(n, t))
        activity = np.tanh(votes @ m / t)
        assert activity @ votes / 2**n == approx(m) and (m[0] > 0) == (t < 1)
        jacobian = votes.T * (1 - activity**2) @ votes / (t * 2**n)
        assert theory.mixture_gain(n, t) == approx(np.linalg.eigvalsh(jacobian).max())


def test_even_mixtures_are_never_stable():
    for n in (2, 4, 10):
        assert np.all(theory.mixture_gain(n, np.linspace(0, 0.99, 50)) > 1)
    assert theory.mixture_gain(3) == 0


def test_arrays_agree_with_numbers_and_are_left_alone():
    loads, temperatures = np.linspace(0, 0.15, 700), np.array([[0.0], [0.3], [0.8], [1.2]])
    loads.flags.writeable = temperatures.flags.writeable = False
    m = theory.retrieval_overlap(loads, temperatures)
    assert m.shape == (4, 700)
    for row, column in ((0, 600), (1, 400), (2, 20), (2, 699), (3, 0)):
        single = theory.retrieval_overlap(loads[column], temperatures[row, 0])
        assert type(single) is float and single == approx(m[row, column], abs=1e-9)
    assert theory.phase(0.05) == "retrieval"
    assert theory.retrieval_overlap([]).shape == theory.mixture_gain(3, []).shape == (0,)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: theory.bit_error_probability(-0.1), ValueError, "load must be at least 0"),
        (lambda: theory.critical_load(np.nan), ValueError, "temperature must be finite"),
        (lambda: theory.retrieval_overlap("0.1"), TypeError, "real numbers"),
        (lambda: theory.retrieval_overlap([0, 1], [0, 1, 2]), ValueError, "column"),
        (lambda: theory.replica_solution(0.1, retrieval="no"), TypeError, "True or False"),
        (lambda: theory.mixture_critical_temperature(0), ValueError, "at least 1"),
        (lambda: theory.mixture_overlap(2.5), TypeError, "whole number"),
        (lambda: theory.mixture_gain(10**6), ValueError, "at most 999"),
    ],
)
def test_bad_input_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
