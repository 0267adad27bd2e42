"""Graded circuits against closed forms, quadrature, finite differences and two-state networks."""

import numpy as np
import pytest
from scipy import integrate, optimize

import hopfield_core as hc
from hopfield_core.graded import Circuit, classify

FRIENDS = [[0, 1], [1, 0]]


def random_settings(rng, size, symmetric=True):
    weights = rng.normal(size=(size, size))
    gain, capacitance, resistance = rng.uniform(0.3, 3, (3, size))
    options = {"gain": gain, "capacitance": capacitance, "resistance": resistance}
    return weights + symmetric * weights.T, options | {"inputs": rng.normal(size=size)}


def gradient(function, x):
    steps = 1e-6 * np.eye(len(x))
    return np.transpose([(function(x + step) - function(x - step)) / 2e-6 for step in steps])


def test_unconnected_neurons_charge_exponentially():
    circuit = Circuit(np.zeros((2, 2)), inputs=[0.5, -1], capacitance=[2, 1], resistance=[3, 0.5])
    times = np.array([4.0, 0, 1, 4])
    expected = [1.5, -0.5] + np.array([-0.5, 2.5]) * np.exp(-times[:, None] / [6, 0.5])
    assert circuit.run([1, 2], times) == pytest.approx(expected, abs=1e-8)
    assert circuit.run([1, 2], 4).shape == (2,)
    assert circuit.run([1, 2], []).shape == (0, 2)


@pytest.mark.parametrize("seed", range(5))
def test_an_asymmetric_circuit_obeys_its_equation(seed):
    rng = np.random.default_rng(seed)
    weights, o = random_settings(rng, 4, symmetric=False)
    circuit, u = Circuit(weights, **o), rng.normal(size=4)

    def velocity(u):
        current = weights @ np.tanh(o["gain"] * u) - u / o["resistance"] + o["inputs"]
        return current / o["capacitance"]

    solution = integrate.solve_ivp(lambda _, u: velocity(u), (0, 3), u, rtol=1e-10, atol=1e-12)
    assert circuit.run(u, 3) == pytest.approx(solution.y[:, -1], abs=1e-6)
    assert circuit.velocity([u, -u]) == pytest.approx(np.array([velocity(u), velocity(-u)]))
    assert circuit.jacobian(u) == pytest.approx(gradient(velocity, u), abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_the_energy_never_rises_and_its_gradient_is_the_current(seed):
    rng = np.random.default_rng(seed)
    weights, options = random_settings(rng, 6)
    options["gain"] *= 10 ** (seed % 4)
    circuit, u = Circuit(weights, **options), rng.uniform(-1, 1, 6) / options["gain"]
    energies = circuit.energy(circuit.outputs(circuit.run(u, np.linspace(0, 5, 300) ** 2)))
    assert np.diff(energies).max() < 1e-8
    assert energies[-1] < energies[0]
    current = options["capacitance"] * circuit.velocity(u)
    assert gradient(circuit.energy, circuit.outputs(u)) == pytest.approx(-current, abs=1e-6)


def test_the_opposite_sign_of_the_input_term_would_rise():
    circuit = Circuit([[0]], inputs=1)
    v = circuit.outputs(circuit.run([0], np.linspace(0, 3, 20)))
    assert np.all(np.diff(circuit.energy(v)) < 0)
    assert np.all(np.diff(circuit.energy(v) + 2 * v[:, 0]) > 0)


@pytest.mark.parametrize("v", [-1, -0.3, 0, 0.9, 1])
def test_the_leak_term_is_the_integral_even_at_saturation(v):
    expected = integrate.quad(np.arctanh, 0, v)[0] / (2 * 3)
    assert Circuit([[0]], gain=2, resistance=3).energy([v]) == pytest.approx(expected)


def test_high_gain_gives_the_two_state_energy_and_stable_states():
    rng = np.random.default_rng(3)
    weights, inputs = np.triu(rng.normal(size=(5, 5)), 1), 0.3 * rng.normal(size=5)
    circuit = Circuit(weights + weights.T, gain=1e4, inputs=inputs)
    graph = hc.statespace.state_graph(hc.Network(weights + weights.T, -inputs))
    assert circuit.energy(graph.states) == pytest.approx(graph.energies + 5 * np.log(2) / 1e4)
    stable = {tuple(circuit.outputs(e.point).round(6)) for e in circuit.equilibria() if e.stable}
    assert stable == set(map(tuple, graph.fixed_points))


@pytest.mark.parametrize("gain", [1.001, 1.4, 2, 1000])
def test_two_neurons_beyond_the_pitchfork(gain):
    v = optimize.brentq(lambda v: np.tanh(gain * v) - v, 1e-6, 1.1)
    low, middle, high = Circuit(FRIENDS, gain=gain).equilibria()
    assert [low.kind, middle.kind, high.kind] == ["stable node", "saddle", "stable node"]
    assert [*low.point, *middle.point, *high.point] == pytest.approx([-v, -v, 0, 0, v, v])
    assert middle.eigenvalues == pytest.approx([gain - 1, -gain - 1])


def test_two_neurons_up_to_the_pitchfork():
    assert [e.kind for e in Circuit(FRIENDS, gain=0.999).equilibria()] == ["stable node"]
    assert [e.kind for e in Circuit(FRIENDS).equilibria()] == ["degenerate"]


@pytest.mark.parametrize("seed", range(12))
def test_the_indices_of_the_equilibria_add_up_to_one(seed):
    """Poincaré and Hopf's theorem, which a missed or repeated equilibrium would break."""
    weights, options = random_settings(np.random.default_rng(seed), 3, symmetric=seed % 2)
    options["gain"] *= 10 ** (seed % 3)
    circuit = Circuit(weights + 2 * np.eye(3), **options)
    found = circuit.equilibria()
    assert np.abs(circuit.velocity([e.point for e in found])).max() < 1e-8
    assert sum(np.sign(np.linalg.det(-circuit.jacobian(e.point))) for e in found) == 1


def test_the_cross_is_recalled_and_is_an_equilibrium():
    cross = hc.data.shapes()["cross"]
    circuit = Circuit(25 * hc.Network.from_patterns(cross).weights, inputs=1)
    end = circuit.run(0.3 * hc.corrupt(cross, 0.3, seed=0), 30)
    (rest,) = circuit.equilibria(starts=20 * cross)
    assert end == pytest.approx(24 * cross + 1)
    assert rest.point == pytest.approx(end)
    assert rest.stable


@pytest.mark.parametrize(
    ("trace", "determinant", "kind"),
    [
        (-3, 1, "stable node"),
        (-2, 1, "stable node"),
        (3, 1, "unstable node"),
        (-1, 1, "stable focus"),
        (1, 1, "unstable focus"),
        (0.5, -1, "saddle"),
        (0, 2, "centre"),
        (-1, 0, "degenerate"),
    ],
)
def test_a_kind_depends_only_on_trace_and_determinant(trace, determinant, kind):
    for basis in np.random.default_rng(0).normal(size=(10, 2, 2)):
        jacobian = basis @ [[0, 1], [-determinant, trace]] @ np.linalg.inv(basis)
        assert {classify(scale * jacobian) for scale in (1e-12, 1, 1e12)} == {kind}


def test_a_circuit_keeps_its_own_weights():
    weights = np.array(FRIENDS, dtype=float)
    circuit = Circuit(weights)
    weights[:] = 0
    assert circuit.velocity([0, 1])[0] == pytest.approx(np.tanh(1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Circuit([[0, 1]]), "square"),
        (lambda: Circuit(FRIENDS, gain=0), "gain must be above zero"),
        (lambda: Circuit(FRIENDS, resistance=[1, -1]), "resistance must be above zero"),
        (lambda: Circuit(FRIENDS, inputs=[1, 2, 3]), "one for each neuron"),
        (lambda: Circuit(FRIENDS).energy([2, 0]), "outputs must be from -1 to 1"),
        (lambda: Circuit(FRIENDS).run([0], [1]), "2 entries"),
        (lambda: Circuit(FRIENDS).run([0, 0], [-1]), "times must be at least 0"),
        (lambda: Circuit(np.eye(9)).equilibria(), "Pass starts"),
        (lambda: classify([[np.nan]]), "finite"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
