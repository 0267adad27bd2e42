"""The master equation against Boltzmann's law, closed forms and simulated networks."""

import numpy as np
import pytest
from scipy.special import softmax

import hopfield_core as hc
from hopfield_core.meanfield import MasterEquation

RESTLESS = hc.Network([[0, 1], [-1, 0]])


@pytest.mark.parametrize("levels", [(-1, 1), (0, 1)])
@pytest.mark.parametrize("temperature", [0.06, 0.5, 3])
def test_symmetric_weights_give_boltzmanns_law_and_no_currents(levels, temperature):
    rng = np.random.default_rng(0)
    weights = np.triu(rng.normal(size=(6, 6)), 1)
    net = hc.Network(weights + weights.T, 0.05 * rng.normal(size=6), levels)
    master = MasterEquation(net, temperature)
    boltzmann = softmax(-net.energy(master.states) / temperature)
    assert master.stationary == pytest.approx(boltzmann, rel=1e-9, abs=0)
    assert np.abs(master.currents()).max() < 1e-12
    assert master.entropy_production() < 1e-12


@pytest.mark.parametrize("temperature", [0.05, 0.5, 2])
def test_two_restless_neurons_circulate_at_the_known_rate(temperature):
    """The four states form a ring, with rates ½(1 ± tanh(1/T)) forward and back."""
    master, bias = MasterEquation(RESTLESS, temperature), np.tanh(1 / temperature)
    assert master.stationary == pytest.approx([0.25] * 4)
    assert master.currents()[3] == pytest.approx([-bias / 4, bias / 4])
    assert master.entropy_production() == pytest.approx(2 * bias / temperature)
    t = np.array([0.5, 2, 1000])
    mean = np.exp(-t) * (np.cos(bias * t) + np.sin(bias * t))
    assert master.evolve([1, 1], t) @ master.states[:, 0] == pytest.approx(mean, abs=1e-8)


@pytest.mark.parametrize("temperature", [0, 0.7])
def test_simulated_networks_have_the_exact_distribution(temperature):
    rng = np.random.default_rng(1)
    net, cue = hc.Network(rng.normal(size=(3, 3)), rng.normal(size=3) / 3), [1, -1, 1]
    master, runs = MasterEquation(net, temperature), 2000
    ends = [
        net.run(cue, "random", temperature, 6, rng, record="updates").states.take(
            rng.poisson(3), axis=0, mode="clip"
        )
        for _ in range(runs)
    ]
    shares = (np.array(ends)[:, None] == master.states).all(axis=2).mean(axis=0)
    assert shares == pytest.approx(master.evolve(cue, 1), abs=2 / np.sqrt(runs))


def test_a_relaxing_network_produces_the_free_energy_that_it_loses():
    net = hc.Network([[0, 1], [1, 0]], 0.3)
    master = MasterEquation(net, 0.8)
    before, now, after = master.evolve([0.7, 0.1, 0.1, 0.1], [0.999, 1, 1.001])
    free = [p @ (net.energy(master.states) / 0.8 + np.log(p)) for p in (before, after)]
    assert master.entropy_production(now) == pytest.approx((free[0] - free[1]) / 0.002, rel=1e-4)
    assert master.entropy_production([1, 0, 0, 0]) == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MasterEquation(hc.Network(np.eye(11)), 1), "10 neurons"),
        (lambda: MasterEquation(np.eye(2), 1), "needs a Network"),
        (lambda: MasterEquation(RESTLESS, 0).stationary, "Raise the temperature"),
        (lambda: MasterEquation(RESTLESS, 1).evolve([1, 1, 0, 0], 1), "add up to 1"),
        (lambda: MasterEquation(RESTLESS, 1).evolve([1, 0], 1), "to_bipolar"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
