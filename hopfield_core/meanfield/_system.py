"""The form that every mean-field flow takes: dx/dt = −x + sends @ tanh((reads @ x + bias)/T)."""

from __future__ import annotations

import numpy as np
from scipy import optimize

from .. import _flows as flows
from .._checks import Array
from ._cold import ZERO, cold_trajectory, inconsistent, merge

_COLDEST = 1e-8  # of the largest field; a lower temperature counts as zero
_NEARLY_COLD = 1e-6  # of the largest field: where a kind at zero temperature is judged


class System:
    """A flow whose arguments have been checked. Fields are kept in units of the largest."""

    def __init__(self, sends: Array, reads: Array, bias: Array, temperature: float) -> None:
        unit = float(np.abs(reads).sum(axis=1).max()) or temperature or 1.0
        present = sends.any(axis=0)
        self.sends, rows = merge(sends[:, present], np.column_stack([reads, bias])[present] / unit)
        self.reads, self.bias = rows[:, :-1], rows[:, -1]
        self.temperature = temperature / unit if temperature >= _COLDEST * unit else 0.0
        self.size = len(sends)

    def velocity(self, x: Array) -> Array:
        fields = x @ self.reads.T + self.bias
        if self.temperature:
            return np.tanh(fields / self.temperature) @ self.sends.T - x
        return np.where(np.abs(fields) > ZERO, np.sign(fields), 0) @ self.sends.T - x

    def jacobian(self, x: Array) -> Array:
        slopes = flows.slope((self.reads @ x + self.bias) / self.temperature) / self.temperature
        return self.sends * slopes @ self.reads - np.eye(self.size)

    def trajectory(self, start: Array, times: Array) -> Array:
        if self.temperature:
            return flows.trajectory(self.velocity, self.jacobian, start, times).clip(-1, 1)
        return cold_trajectory(self.sends, self.reads, self.bias, start, times).clip(-1, 1)

    def equilibria(self, starts: Array | None) -> list[flows.Equilibrium]:
        if starts is None and len(self.reads) > flows.MAX_SEARCHED:
            raise ValueError(
                "A search for all fixed points is limited to 4 patterns, or 3 with a threshold or "
                "a uniform coupling. Pass starts, the points near which to look."
            )
        if not self.temperature:
            return self._cold_equilibria(starts)
        reads, bias = self.reads / self.temperature, self.bias / self.temperature
        found = flows.roots(self.sends, reads, bias, starts)
        return [flows.equilibrium(x, self.jacobian(x), scale=1) for x in found]

    def _cold_equilibria(self, starts: Array | None) -> list[flows.Equilibrium]:
        if starts is None:
            ways = flows.saturations(len(self.reads))
        else:
            ways = np.sign(np.round(starts @ self.reads.T + self.bias, 9))
        found: dict[tuple[float, ...], flows.Equilibrium] = {}
        for way in ways:
            signs = flows.balance(self.sends, self.reads, self.bias, way)
            signs = np.where(np.abs(signs) > 1 - ZERO, np.sign(signs), signs)
            x = self.sends @ signs
            fields, key = self.reads @ x + self.bias, tuple(np.round(x, 9))
            if key in found or inconsistent(signs, fields).any():
                continue
            slopes = (1 - signs**2) / _NEARLY_COLD
            rest = flows.equilibrium(x, self.sends * slopes @ self.reads - np.eye(self.size))
            if np.any((np.abs(fields) <= ZERO) & (slopes == 0)):
                # The target lies on the very edge of its own region, so one side may lead away.
                rest = flows.Equilibrium(x, rest.eigenvalues, "degenerate")
            found[key] = rest
        return [found[key] for key in sorted(found)]

    def period(self, start: Array, horizon: float) -> float | None:
        x, elapsed, span = start, 0.0, 50.0
        while elapsed < horizon:
            times = np.linspace(0, min(span, horizon - elapsed), round(100 * span) + 1)
            path = self.trajectory(x, times)
            late = slice(len(times) // 2, None)
            if np.ptp(path[late], axis=0).max() < 1e-8:
                return None
            if found := self._recurrence(times[late], path[late]):
                return found
            x, elapsed, span = path[-1], elapsed + times[-1], min(2 * span, 400)
        return None

    def _recurrence(self, times: Array, path: Array) -> float | None:
        """The time between the last passage through a section and an earlier one at that spot."""
        axis, extent = np.ptp(path, axis=0).argmax(), np.ptp(path, axis=0).max()
        level = path[:, axis].min() + 0.6 * extent
        step = times[1] - times[0]

        def passage(row: int) -> tuple[float, Array]:
            def after(delay: float) -> Array:
                return self.trajectory(path[row], np.array(delay))

            if not after(0)[axis] < level < after(step)[axis]:  # a sample lies on the section
                row += int(level - path[row, axis] > path[row + 1, axis] - level)
                return times[row], path[row]
            delay = optimize.brentq(lambda delay: after(delay)[axis] - level, 0, step)
            return times[row] + delay, after(delay)

        rows = np.flatnonzero((path[:-1, axis] < level) & (path[1:, axis] >= level))[::-1]
        passages = map(passage, rows[:9])
        last, spot = next(passages, (0.0, path[-1]))
        for time, place in passages:
            if np.abs(place - spot).max() < 1e-6 * extent:
                return float(last - time)
        return None
