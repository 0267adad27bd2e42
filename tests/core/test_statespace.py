import itertools

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal

import hopfield_core as hc
from hopfield_core.statespace import all_states, state_graph


def stable(weights, tie="on"):
    graph = state_graph(hc.Network(weights, levels=(0, 1), tie=tie))
    return {"".join(map(str, state)) for state in graph.fixed_points}


@pytest.mark.parametrize("update", ["random", "asynchronous", "ordered", "synchronous"])
@pytest.mark.parametrize("low", [-1, 0])
def test_edges_and_attractors_match_brute_force(update, low):
    states = list(itertools.product([low, 1], repeat=5))
    for seed in range(8):
        w, theta, _ = reference.random_problem(seed, 5, low, symmetric=seed % 2)
        reach = np.eye(32, dtype=bool)
        for k, s in enumerate(states):
            if update in ("random", "asynchronous"):
                onward = [reference.visit(w, theta, s, [i], low)[1] for i in range(5)]
            else:
                onward = [reference.whole_sweep(w, theta, s, update, low)]
            reach[k, [states.index(tuple(t)) for t in onward]] = True
        graph = state_graph(hc.Network(w, theta, (low, 1)), update)
        assert_array_equal(graph.states, states)
        assert [graph.index(s) for s in states] == list(range(32))
        assert sorted(graph.edges.tolist()) == np.argwhere(reach & ~np.eye(32, dtype=bool)).tolist()
        reach = np.linalg.matrix_power(reach, 32)
        closed = {tuple(np.flatnonzero(row)) for k, row in enumerate(reach) if reach[row, k].all()}
        assert {tuple(rows) for rows in graph.attractors} == closed
        assert_array_equal(graph.basins > 0, reach[:, [rows[0] for rows in graph.attractors]])
        assert_allclose(graph.basins.sum(axis=1), 1)


def test_basins_are_the_chances_that_runs_show():
    net = hc.Network.from_patterns(hc.random_patterns(3, 8, 2))
    graph, rng = state_graph(net), np.random.default_rng(0)
    start = graph.basins.max(axis=1).argmin()
    ends = [
        graph.index(net.run(graph.states[start], "random", seed=rng).state) for _ in range(3000)
    ]
    seen = [np.isin(ends, rows).mean() for rows in graph.attractors]
    assert graph.basins[start].max() < 0.6
    assert_allclose(seen, graph.basins[start], atol=0.035)


def test_the_published_small_networks():
    three = state_graph(hc.Network(np.array([[0, -2, 2], [-2, 0, -2], [2, -2, 0]]) / 3))
    assert three.fixed_points.tolist() == [[-1, 1, -1], [1, -1, 1]]
    four = [[0, -5, 4, 4], [-5, 0, 4, 4], [4, 4, 0, -5], [4, 4, -5, 0]]
    assert stable(four) == {"1010", "0101", "1001", "0110", "1111"}
    lonely = [[0, -1, 3, -1], [-1, 0, -1, -1], [3, -1, 0, -1], [-1, -1, -1, 0]]
    assert stable(lonely, "off") == {"1010", "0000"}
    assert stable(lonely, "on") == {"1010", "0100", "0001"}


def test_too_many_neurons_are_refused():
    with pytest.raises(ValueError, match="limit is 20"):
        all_states(60)
