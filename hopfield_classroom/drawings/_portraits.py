"""Phase portraits: the flow in a plane, paths through it, and its equilibria."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .._colours import BLUE, GREY, INK, ORANGE, PAPER, RED

if TYPE_CHECKING:
    from hopfield_core._flows import Equilibrium

_MARKS: dict[str, dict[str, Any]] = {
    "stable": {"marker": "o", "mfc": INK, "mec": "white", "ms": 10},
    "unstable": {"marker": "o", "mfc": "white", "mec": INK, "ms": 8, "mew": 1.6},
    "saddle": {"marker": "X", "mfc": RED, "mec": "white", "ms": 10},
    "undecided": {"marker": "D", "mfc": ORANGE, "mec": INK, "ms": 7},
}


def draw_flow(
    ax: Axes, velocity: Callable[[Array], ArrayLike], limit: float = 1.0, count: int = 13
) -> None:
    """Fill the square from −`limit` to `limit` with `count` × `count` arrows that follow a flow.

    `velocity` takes points in rows, all within the square, and gives their velocities. The arrows
    show the direction of the flow and not its speed.
    """
    spacing = 2 * check.positive("limit", limit) / check.count("count", count)
    centres = (np.arange(count) - (count - 1) / 2) * spacing
    points = np.stack(np.meshgrid(centres, centres), axis=-1).reshape(-1, 2)

    def heading(x: Array) -> Array:
        return _unit(np.asarray(velocity(x.clip(-limit, limit))))

    def follow(step: float) -> list[Array]:
        trail = [points]
        for _ in range(3):
            first = heading(trail[-1])
            trail.append(trail[-1] + step * (first + heading(trail[-1] + step * first)) / 2)
        return trail

    trails = np.stack(follow(-spacing / 8)[:0:-1] + follow(spacing / 8), axis=1)
    gaps = np.full((len(trails), 1, 2), np.nan)
    ax.plot(*np.hstack([trails, gaps]).reshape(-1, 2).T, color=GREY, linewidth=0.7, zorder=1.5)
    _heads(ax, trails[:, -1], trails[:, -1] - trails[:, -3], 0.042 * limit, GREY, 1.5)
    edge = (-1.06 * limit, 1.06 * limit)
    ax.set(xlim=edge, ylim=edge, aspect="equal")


def draw_trajectory(
    ax: Axes, path: ArrayLike, colour: str = BLUE, *, start: bool = True, **style: Any
) -> None:
    """Draw a path in the plane, a point to a row, with an arrowhead and a square at its `start`.

    Set the limits of the axes first. Further keywords go to `ax.plot`.
    """
    points = check.finite("path", path)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise ValueError(f"path must have a row (x, y) for each point, not shape {points.shape}.")
    (line,) = ax.plot(*points.T, color=colour, **style)
    if start:
        ax.plot(*points[0], "s", color=colour, markeredgecolor="white", markersize=8, zorder=3)
    low, high = np.sort([ax.get_xlim(), ax.get_ylim()]).T
    visible = ((low <= points) & (points <= high)).all(axis=1)
    width, steps = high[0] - low[0], np.diff(points, axis=0)
    covered = (np.linalg.norm(steps, axis=1) * (visible[1:] & visible[:-1])).cumsum()
    if covered.size and covered[-1] > 0.08 * width:
        at = [np.searchsorted(covered, min(covered[-1] / 2, 0.16 * width))]
        size = width * (0.028 + 0.009 * line.get_linewidth())
        _heads(ax, points[at] + size / 2 * _unit(steps[at]), steps[at], size, colour, line.zorder)


def draw_equilibria(
    ax: Axes,
    equilibria: Iterable[Equilibrium],
    place: Callable[[Array], ArrayLike] | None = None,
) -> str:
    """Mark equilibria, and return a line of text that counts them and explains the marks.

    A stable one is a filled dot, an unstable one an open dot, a saddle a cross, and any other a
    diamond. `place` turns an equilibrium's point into its position on the axes.
    """
    groups: dict[str, list[ArrayLike]] = {}
    for rest in equilibria:
        groups.setdefault(rest.kind, []).append(place(rest.point) if place else rest.point)
    counts = []
    for kind, points in sorted(groups.items()):
        family = kind.split()[0] if kind.split()[0] in _MARKS else "undecided"
        ax.plot(*np.array(points).T, linestyle="", zorder=4, clip_on=False, **_MARKS[family])
        symbol = {"stable": "●", "unstable": "○", "saddle": "✕", "undecided": "◆"}[family]
        counts.append(f"{symbol} {kind} ({len(points)})")
    return ", ".join(counts) or "none"


def draw_stability_chart(ax: Axes) -> None:
    """Draw the kinds of equilibrium in a plane, by the trace and determinant of the Jacobian."""
    trace = np.linspace(-3.2, 3.2, 129)
    for side, colour in ((trace <= 0, BLUE), (trace >= 0, ORANGE)):
        x = trace[side]
        ax.fill_between(x, 0, x**2 / 4, color=colour, alpha=0.3, linewidth=0)
        ax.fill_between(x, x**2 / 4, 3, color=colour, alpha=0.12, linewidth=0)
    ax.axhspan(-2, 0, color=PAPER, zorder=0)
    ax.plot(trace, trace**2 / 4, trace, 0 * trace, color=GREY, linewidth=1)
    ax.plot([0, 0], [0, 2.15], color=INK, linewidth=1.5)
    names = {
        "stable\nnode": (-2.5, 0.42),
        "unstable\nnode": (2.45, 0.42),
        "stable\nfocus": (-1.2, 1.65),
        "unstable\nfocus": (1.2, 1.65),
        "centre": (0, 2.33),
        "saddle": (0, -0.6),
    }
    for name, place in names.items():
        ax.text(*place, name, ha="center", va="center", size=10.5)
    ax.set(xlim=(-3.2, 3.2), ylim=(-1.2, 2.7), xlabel="trace", ylabel="determinant")


def _unit(vectors: Array) -> Array:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.divide(vectors, lengths, out=np.zeros(vectors.shape), where=lengths > 1e-12)


def _heads(ax: Axes, tips: Array, ways: Array, size: float, colour: str, order: float) -> None:
    along = size * _unit(ways)
    across = 0.36 * along[:, ::-1] * [1, -1]
    corners: Any = np.stack([tips, tips - along + across, tips - along - across], axis=1)
    heads = PolyCollection(corners, facecolors=colour, linewidths=0, zorder=order)
    ax.add_collection(heads, autolim=False)
