"""A slow, plain Hopfield network in exact integers, which shares no code with the package."""

import numpy as np


def hebb_sums(xi):
    """N times the Hebbian weights."""
    sums = sum(np.outer(pattern, pattern) for pattern in np.asarray(xi, dtype=np.int64))
    np.fill_diagonal(sums, 0)
    return sums


def energy(weights, thresholds, state):
    pairs = np.ndindex(len(state), len(state))
    return -sum(weights[i, j] * state[i] * state[j] for i, j in pairs) / 2 + thresholds @ state


def new_value(weights, thresholds, state, i, low=-1, tie="on"):
    field = weights[i] @ state - thresholds[i]
    if field == 0:
        return {"on": 1, "off": low, "keep": state[i]}[tie]
    return 1 if field > 0 else low


def visit(weights, thresholds, cue, neurons, low=-1, tie="on"):
    """The cue, and the state after each of the given neurons is updated in turn."""
    states = [np.array(cue)]
    for i in neurons:
        states.append(states[-1].copy())
        states[-1][i] = new_value(weights, thresholds, states[-2], i, low, tie)
    return np.array(states)


def whole_sweep(weights, thresholds, state, update, low=-1, tie="on"):
    neurons = range(len(state))
    if update == "ordered":
        return visit(weights, thresholds, state, neurons, low, tie)[-1]
    return np.array([new_value(weights, thresholds, state, i, low, tie) for i in neurons])


def random_problem(seed, size=7, low=-1, symmetric=True):
    """Small whole weights and thresholds, so that ties are common, and a cue."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(-2, 3, (size, size))
    if symmetric:
        weights = np.triu(weights, 1) + np.triu(weights, 1).T
    return weights, rng.integers(-1, 2, size), rng.choice([low, 1], size)
