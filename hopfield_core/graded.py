"""Hopfield's 1984 network, whose neurons change smoothly, and the kinds of equilibrium."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py

from . import _checks as check
from . import _flows as flows
from ._checks import Array
from ._flows import Equilibrium, classify

__all__ = ["Circuit", "Equilibrium", "classify"]


class Circuit:
    """N graded neurons with potentials u and outputs v = tanh(gain × u), which obey

        C du/dt = Wv − u/R + I.

    `weights[i, j]` carries neuron j to neuron i. The `gain`, `inputs` I, `capacitance` C and
    `resistance` R are each one number, or one for each neuron. Any square matrix is allowed. The
    energy is sure never to rise if the matrix is symmetric, whatever its diagonal.

    >>> pair = hc.graded.Circuit([[0, 1], [1, 0]], gain=2)
    >>> pair.outputs(pair.run([0.3, -0.1], [50])).round(3)  # v = tanh 2v
    array([[0.958, 0.958]])
    """

    def __init__(
        self,
        weights: ArrayLike,
        *,
        gain: ArrayLike = 1.0,
        inputs: ArrayLike = 0.0,
        capacitance: ArrayLike = 1.0,
        resistance: ArrayLike = 1.0,
    ) -> None:
        mend = " To store patterns, pass `hc.Network.from_patterns(weights).weights`."
        self._weights = check.square("weights", weights, mend).copy()
        self._inputs = check.per_neuron("inputs", inputs, self.size)
        self._gain = _positive("gain", gain, self.size)
        self._capacitance = _positive("capacitance", capacitance, self.size)
        self._resistance = _positive("resistance", resistance, self.size)

    def __repr__(self) -> str:
        return f"<Circuit of {self.size} graded neurons>"

    @property
    def size(self) -> int:
        """The number of neurons, N."""
        return len(self._weights)

    def outputs(self, potentials: ArrayLike) -> Array:
        """The outputs v = tanh(gain × u). The last axis runs over the neurons."""
        return np.tanh(self._gain * flows.points("potentials", potentials, self.size))

    def velocity(self, potentials: ArrayLike) -> Array:
        """The rate of change du/dt. The last axis runs over the neurons."""
        return self._velocity(flows.points("potentials", potentials, self.size))

    def jacobian(self, potentials: ArrayLike) -> Array:
        """The matrix whose entry [i, j] is the derivative of duᵢ/dt with respect to uⱼ."""
        return self._jacobian(flows.point("potentials", potentials, self.size))

    def energy(self, outputs: ArrayLike) -> float | Array:
        """E = −½ vᵀWv − I·v + Σ (1/R) ∫₀ᵛ artanh(x)/gain dx, for outputs v from −1 to 1.

        The last axis runs over the neurons. At v = ±1 the integral is finite, ln 2 / gain.
        """
        v = flows.points("outputs", outputs, self.size, limit=1)
        leak = (xlog1py(1 + v, v) + xlog1py(1 - v, -v)) / (2 * self._gain * self._resistance)
        energy = (leak - v * (v @ self._weights.T / 2 + self._inputs)).sum(axis=-1)
        return float(energy) if v.ndim == 1 else energy

    def run(self, potentials: ArrayLike, times: ArrayLike) -> Array:
        """The potentials at each of `times`, shape (times, N), given the `potentials` at time 0."""
        start = flows.point("potentials", potentials, self.size)
        times = flows.checked_times(times, self.size)
        return flows.trajectory(self._velocity, self._jacobian, start, times)

    def equilibria(self, *, starts: ArrayLike | None = None) -> list[Equilibrium]:
        """The equilibria, stable or not. Each one's `point` holds its potentials.

        This is a numerical search. For up to 8 neurons it covers the whole space; a larger
        circuit needs `starts`, rows of potentials near which to look.
        """
        rest = self._resistance * self._inputs
        if starts is not None:
            starts = flows.points("starts", starts, self.size).reshape(-1, self.size) - rest
        elif self.size > flows.MAX_SEARCHED:
            raise ValueError(
                f"A search for all equilibria is limited to {flows.MAX_SEARCHED} neurons, not "
                f"{self.size}. Pass starts, the potentials near which to look."
            )
        sends = self._resistance[:, None] * self._weights
        found = flows.roots(sends, np.diag(self._gain), self._gain * rest, starts)
        leak = (1 / (self._resistance * self._capacitance)).min()
        return [flows.equilibrium(x + rest, self._jacobian(x + rest), leak) for x in found]

    def _velocity(self, u: Array) -> Array:
        current = np.tanh(self._gain * u) @ self._weights.T - u / self._resistance + self._inputs
        return current / self._capacitance

    def _jacobian(self, u: Array) -> Array:
        slopes = self._weights * (self._gain * flows.slope(self._gain * u))
        return (slopes - np.diag(1 / self._resistance)) / self._capacitance[:, None]


def _positive(name: str, values: ArrayLike, size: int) -> Array:
    array = check.per_neuron(name, values, size)
    check.positive(name, array.min())
    return array
