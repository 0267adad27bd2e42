"""Mean-field flows against independent values, closed forms and simulated networks."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import linalg, optimize

import hopfield_core as hc
from hopfield_core import meanfield as mf

CHASE = [[1, 1], [-1, 1]]
SLIDE = [[1, 0], [2, -1]]


def simulated(xi, coupling, q0, temperature, sweeps, rng, thresholds=0.0):
    cue = np.where(rng.random(xi.shape[1]) < (1 + np.dot(q0, xi)) / 2, 1, -1)
    net = hc.Network.from_patterns(xi, coupling=coupling, thresholds=thresholds)
    return net.run(cue, "random", temperature, sweeps, rng, record="sweeps")


def test_the_chase_matches_independent_values():
    assert mf.flow(CHASE, [0.5, 0.1], 0.5, [5])[0] == pytest.approx([-0.072692, 0.633392], abs=1e-6)
    periods = [mf.period(CHASE, [0.5, 0.1], T) for T in (0.95, 0.5, 0.1)]
    assert periods == pytest.approx([6.286, 6.838, 10.968], abs=5e-4)


@pytest.mark.parametrize(
    ("coupling", "temperature"), [(CHASE, 1.05), (CHASE, 1), (CHASE, 0), (np.eye(2), 0.5)]
)
def test_a_flow_that_comes_to_rest_has_no_period(coupling, temperature):
    assert mf.period(coupling, [0.5, 0.1], temperature, max_sweeps=400) is None


@pytest.mark.parametrize("temperature", [0, 0.5])
def test_times_may_come_in_any_order_and_number(temperature):
    start = np.array([0.5, 0.1])
    path = mf.flow(SLIDE, start, temperature, [0, 1, 2])
    assert np.array_equal(path[0], start)
    assert mf.flow(SLIDE, start, temperature, [2, 0, 2]) == pytest.approx(path[[2, 0, 2]])
    assert mf.flow(SLIDE, start, temperature, 2) == pytest.approx(path[2])
    assert mf.flow(SLIDE, start, temperature, []).shape == (0, 2)
    assert mf.flow(np.zeros((2, 2)), start, temperature, 1) == pytest.approx(start / np.e)


@pytest.mark.parametrize("count", [1, 2, 5, 12])
@pytest.mark.parametrize(("temperature", "overlap"), [(0, 1), (0.5, 0.957504), (1.5, 0)])
def test_hebb_couplings_recall_one_pattern(count, temperature, overlap):
    first = np.eye(count)[0]
    end = mf.flow(np.eye(count), 0.3 * first + 0.01, temperature, 100)
    assert end == pytest.approx(overlap * first, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_velocity_is_the_papers_average_over_neurons(seed):
    rng = np.random.default_rng(seed)
    xi = np.where(rng.random((3, 30)) < 0.7, 1, -1)
    A, (J, ht), (*q, m) = rng.normal(size=(3, 3)), rng.normal(size=2), rng.uniform(-1, 1, 4)
    mean_spin = np.tanh((xi.T @ A @ q + m * J + J - ht) / 0.7)
    expected = [*(xi @ mean_spin / 30 - q), mean_spin.mean() - m]
    options = {"sizes": mf.sublattice_sizes(xi), "threshold": ht - J, "uniform": J}
    assert mf.velocity(A, [*q, m], 0.7, **options) == pytest.approx(expected)


def test_the_distance_from_the_flow_falls_as_one_over_root_n():
    rng, sizes, q0 = np.random.default_rng(0), [1000, 10_000, 100_000], [0.5, 0.1]
    theory = mf.flow(CHASE, q0, 0.5, range(4))

    def distance(size):
        xi = hc.random_patterns(2, size, rng)
        measured = simulated(xi, CHASE, q0, 0.5, 3, rng).overlaps(xi)
        return np.linalg.norm(measured - theory, axis=1).mean()

    distances = [np.mean([distance(size) for _ in range(30)]) for size in sizes]
    assert np.polyfit(np.log(sizes), np.log(distances), 1)[0] == pytest.approx(-0.5, abs=0.08)
    assert distances[-1] < 0.01


@pytest.mark.parametrize("temperature", [0, 0.4])
def test_biased_patterns_with_the_papers_field_follow_their_sublattices(temperature):
    """The field Σ W(s + 1) − hₜ has an offset for each sublattice."""
    rng, A, J, ht = np.random.default_rng(0), np.array([[1, 2], [-2, 1]]), -0.5, -0.3
    xi = np.where(rng.random((2, 100_000)) < [[0.6], [0.45]], 1, -1)
    with_ones, coupling = np.vstack([xi, np.ones_like(xi[0])]), linalg.block_diag(A, J)
    row_sums = hc.Network.from_patterns(with_ones, coupling=coupling).fields(with_ones[2])
    run = simulated(with_ones, coupling, [0.5, 0.1, 0], temperature, 3, rng, ht - row_sums)
    theta = ht - J - mf.sublattices(2) @ A @ xi.mean(axis=1)
    options = {"sizes": mf.sublattice_sizes(xi), "threshold": theta, "uniform": J}
    q, m = run.overlaps(with_ones), mf.magnetisations(xi, run.states)
    overlaps = mf.flow(A, q[0], temperature, run.times, **options)
    resolved = mf.sublattice_flow(A, m[0], temperature, run.times, **options)
    assert overlaps == pytest.approx(q, abs=0.03)
    assert resolved == pytest.approx(m, abs=0.1)
    assert resolved * options["sizes"] @ mf.sublattices(2) == pytest.approx(overlaps[:, :2])


def test_sublattices_by_hand():
    xi = [[1, 1, 1, -1], [1, 1, -1, -1]]
    assert mf.sublattices(2).tolist() == [[-1, -1], [-1, 1], [1, -1], [1, 1]]
    assert mf.sublattice_sizes(xi).tolist() == [0.25, 0, 0.25, 0.5]
    assert mf.magnetisations(xi, [1, -1, 1, -1]).tolist() == [-1, 0, 1, 0]


@pytest.mark.parametrize(
    ("coupling", "start", "target"),
    [
        (np.eye(2), [0.3, 0.1], [1, 0]),
        (np.eye(2), [0.3, 0.3], [0.5, 0.5]),
        (np.eye(2), [0.3, 0.3 + 1e-9], [0, 1]),
        (np.eye(3), [0.1, 0.1, 0.1], [0.5, 0.5, 0.5]),
        (CHASE, [0, 0], [0, 0]),
        (CHASE, [0.5, 0.1], [1, 0]),
        (CHASE, [1, 0], [0, -1]),
        (SLIDE, [0.1, 0.1], [0.5, 0.5]),
    ],
)
def test_a_cold_flow_heads_straight_for_its_target(coupling, start, target):
    times = np.array([0.5, 3, 1000])
    expected = target + np.subtract(start, target) * np.exp(-times[:, None])
    assert mf.flow(coupling, start, 0, times) == pytest.approx(expected, abs=1e-12)


def test_a_cold_slide_in_closed_form():
    """With A = −1, q₁ + q₂ and q₁ − q₂ each head for −1 and stop at zero."""
    times = np.linspace(0, 1, 50)
    total, difference = np.maximum(np.outer([1.6, 1.4], np.exp(-times)) - 1, 0)
    expected = np.column_stack([total + difference, total - difference]) / 2
    assert mf.flow(-np.eye(2), [0.5, 0.1], 0, times) == pytest.approx(expected, abs=1e-12)


def test_a_cold_network_slides_as_the_flow_does():
    rng = np.random.default_rng(0)
    xi = hc.random_patterns(2, 100_000, rng)
    run = simulated(xi, SLIDE, [0.1, -0.8], 0, 4, rng)
    assert run.overlaps(xi) == pytest.approx(mf.flow(SLIDE, [0.1, -0.8], 0, range(5)), abs=0.02)


@pytest.mark.parametrize("a", [1.5, 2, 5])
def test_a_cold_cycle_in_closed_form(a):
    """On the cycle a field goes from its largest value to zero in ln((a + 1)/(a − 1)) sweeps."""
    expected = 4 * np.log((a + 1) / (a - 1))
    assert mf.period([[1, a], [-a, 1]], [0.5, 0.1], 0) == pytest.approx(expected, rel=1e-5)


def test_an_endless_cold_spiral_keeps_its_exact_rate_of_decay():
    times = np.linspace(0, 30, 61)
    path = mf.flow([[0, 1], [-1, 0]], [0.5, 0.1], 0, times)
    assert np.abs(path).max(axis=1) == pytest.approx(0.5 * np.exp(-times), abs=1e-4)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_cold_flows_match_small_euler_steps(count):
    rng, eta = np.random.default_rng(count), mf.sublattices(count)
    couplings = np.vstack(
        [rng.normal(size=(30, count, count)), rng.integers(-1, 2, (30, count, count))]
    )
    starts, thresholds = rng.uniform(-1, 1, (60, count)) / count, rng.choice([0, 0.2], (60, 1))
    q, reads = starts, eta @ couplings
    for _ in range(15_000):
        q = q + 1e-4 * (np.sign((reads @ q[..., None])[..., 0] - thresholds) @ eta / len(eta) - q)
    cases = zip(couplings, starts, thresholds[:, 0], strict=True)
    errors = np.abs([mf.flow(A, q0, 0, 1.5, threshold=theta) for A, q0, theta in cases] - q)
    assert np.median(errors) < 2e-4
    assert errors.max() < 0.02


@pytest.mark.parametrize("temperature", [1e-4, 1e-7, 1e-300])
def test_zero_temperature_is_the_limit_of_low_ones(temperature):
    cold, cool = (mf.flow(SLIDE, [0.1, -0.8], T, range(9)) for T in (0, temperature))
    assert cool == pytest.approx(cold, abs=10 * temperature + 1e-8)


@pytest.mark.parametrize("temperature", [0, 0.001, 0.5, 0.99])
def test_the_nine_fixed_points_of_two_hebbian_patterns(temperature):
    m = optimize.brentq(lambda m: np.tanh(m / temperature) - m, 1e-6, 2) if temperature else 1
    kinds = ["unstable node", "saddle", "stable node"]
    expected = {
        (round(m * (a + b) / 2, 7), round(m * (a - b) / 2, 7), kinds[abs(a) + abs(b)])
        for a, b in itertools.product((-1, 0, 1), repeat=2)
    }
    found = mf.fixed_points(np.eye(2), temperature)
    assert sorted((*e.point.round(7), e.kind) for e in found) == sorted(expected)


def test_the_cycle_is_born_at_temperature_one():
    for temperature, kind in ((1.1, "stable focus"), (1, "centre"), (0.9, "unstable focus")):
        (origin,) = mf.fixed_points(CHASE, temperature)
        assert origin.kind == kind
        assert origin.eigenvalues == pytest.approx(np.array([1 + 1j, 1 - 1j]) / temperature - 1)
    kinds = Counter(e.kind for e in mf.fixed_points(CHASE, 0))
    assert kinds == {"unstable focus": 1, "degenerate": 4}


@pytest.mark.parametrize(("count", "melting"), [(3, 0.4598), (5, 0.3847)])
def test_mixtures_melt_at_the_published_temperatures(count, melting):
    for temperature, stable in ((0, True), (melting - 0.001, True), (melting + 0.001, False)):
        (mixture,) = mf.fixed_points(np.eye(count), temperature, starts=np.full(count, 0.4))
        assert mixture.stable == stable


@pytest.mark.parametrize("seed", range(20))
def test_the_indices_of_the_fixed_points_add_up_to_one(seed):
    rng = np.random.default_rng(seed)
    A, temperature = rng.normal(size=(2, 2)) + np.eye(2), 10 ** rng.uniform(-2.5, 0)
    options = {"sizes": rng.uniform(1, 2, 4), "threshold": 0.2, "uniform": 0.5} if seed % 2 else {}
    found = mf.fixed_points(A, temperature, **options)
    assert np.abs(mf.velocity(A, [e.point for e in found], temperature, **options)).max() < 1e-9
    assert sum(np.sign(np.prod(-e.eigenvalues).real) for e in found) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mf.flow(np.eye(13), np.zeros(13), 1, [1]), "limit is 12"),
        (lambda: mf.flow([[1, 2]], [0, 0], 1, [1]), "square"),
        (lambda: mf.flow(CHASE, [0, 0, 0], 1, [1]), "2 entries"),
        (lambda: mf.flow(CHASE, [0, 0], 1, [1], uniform=1), "mean activity"),
        (lambda: mf.flow(CHASE, [2, 0], 1, [1]), "from -1 to 1"),
        (lambda: mf.flow(CHASE, [0, 0], -1, [1]), "temperature must be at least 0"),
        (lambda: mf.flow(CHASE, [0, 0], 1, [np.inf]), "finite"),
        (lambda: mf.flow(CHASE, [0, 0], 1, [1], sizes=[1, 1]), "sublattice_sizes"),
        (lambda: mf.flow(CHASE, [0, 0], 1, [1], sizes=[0] * 4), "not all zero"),
        (lambda: mf.flow(CHASE, [0, 0], 1, [1], threshold=[1, 1]), "each sublattice"),
        (lambda: mf.fixed_points(np.eye(5), 0.5), "Pass starts"),
        (lambda: mf.sublattice_flow(np.eye(9), np.zeros(512), 1, [1]), "8 patterns"),
        (lambda: mf.sublattice_sizes([[0, 1]]), "to_bipolar"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
