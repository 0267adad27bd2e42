"""Diagrams of small networks, and of all their states."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from numpy.typing import ArrayLike

from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .._colours import BLUE, GREY, INK, ORANGE, PAPER, RED, colour
from ._plots import signed

if TYPE_CHECKING:
    from hopfield_core.statespace import StateGraph

_MAX_GRAPH_NEURONS = 5


def draw_network(ax: Axes, weights: ArrayLike, state: ArrayLike, visit: int | None = None) -> None:
    """Draw a few neurons on a ring, dark if on and numbered from 1, with their symmetric weights.

    The neuron with index `visit` is circled, and the weights that feed it are brought forward.
    """
    w = check.square("weights", weights)
    if not np.allclose(w, w.T):
        raise ValueError("draw_network shows one line for each pair, so weights must be symmetric.")
    on = check.per_neuron("state", state, len(w)) > 0
    angles = np.pi / 2 + np.pi / len(w) - 2 * np.pi * np.arange(len(w)) / len(w)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    for i, j in np.argwhere(np.triu(w, 1)):
        alpha = 1.0 if visit in (None, i, j) else 0.2
        shade, dashes = (RED, "-") if w[i, j] > 0 else (BLUE, "--")
        ax.plot(*places[[i, j]].T, color=shade, linestyle=dashes, alpha=alpha, zorder=1)
        along = 0.5 if j - i in (1, len(w) - 1) else 0.3  # keep clear of where diagonals cross
        x, y = places[i] + along * (places[j] - places[i])
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        text = signed(w[i, j], "+.3g")
        ax.text(x, y, text, color=shade, alpha=alpha, ha="center", va="center", bbox=box)
    if visit is not None:
        ax.scatter(places[visit, 0], places[visit, 1], s=1350, color=ORANGE, zorder=2)
    ax.scatter(
        places[:, 0], places[:, 1], s=750, c=np.where(on, INK, PAPER), edgecolors=INK, zorder=3
    )
    for i, (x, y) in enumerate(places):
        ax.text(x, y, str(i + 1), color="white" if on[i] else INK, ha="center", va="center")
    low, high = places.min(axis=0) - 0.3, places.max(axis=0) + 0.3
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()


def draw_state_graph(ax: Axes, graph: StateGraph, follow: ArrayLike | None = None) -> None:
    """Draw every state at the height of its energy, with an arrow for each move.

    An attractor's states are boxed in bold. A state that is sure to end there has a tint of the
    same colour, and a state whose end depends on chance is white. Level moves are dashed. With a
    state to `follow`, only the moves that can come after it are drawn.
    """
    if graph.states.shape[1] > _MAX_GRAPH_NEURONS:
        raise ValueError(f"A state graph can be drawn for at most {_MAX_GRAPH_NEURONS} neurons.")
    span = float(np.ptp(graph.energies)) or 1.0
    by_energy = np.argsort(graph.energies, kind="stable")
    rows = np.split(by_energy, np.flatnonzero(np.diff(graph.energies[by_energy]) > 0.09 * span) + 1)
    places = np.column_stack([_spread(graph, rows), graph.energies])
    edges = graph.edges
    if follow is not None:
        reached = np.array([graph.index(follow)])
        for _ in graph.states:
            reached = np.union1d(reached, edges[np.isin(edges[:, 0], reached), 1])
        edges = edges[np.isin(edges[:, 0], reached)]
    _draw_moves(ax, places[edges[:, 0]], places[edges[:, 1]], span)

    symbols = "01" if graph.states.min() == 0 else "−+"
    final = np.concatenate(graph.attractors)
    size = min(11.5, 105 / max(map(len, rows)))
    for k, (state, chances) in enumerate(zip(graph.states, graph.basins, strict=True)):
        sure = chances.max() > 1 - 1e-9
        edge = to_rgba_array(colour(int(chances.argmax())) if sure else GREY)[0]
        tint = sure * (0.45 if k in final else 0.16)
        box = {
            "boxstyle": "round,pad=0.25",
            "facecolor": 1 + tint * (edge - 1),
            "edgecolor": edge,
            "linewidth": 2.5 if k in final else 0.8,
        }
        name = "".join(symbols[int(value > 0)] for value in state)
        weight = "bold" if k in final else "normal"
        x, y = places[k]
        ax.text(x, y, name, ha="center", va="center", size=size, weight=weight, bbox=box)
    limits = graph.energies.min() - 0.1 * span, graph.energies.max() + 0.2 * span
    ax.set(xlim=(0, 1), ylim=limits, xticks=[], ylabel="energy $E$")
    ax.spines["bottom"].set_visible(False)


def _spread(graph: StateGraph, rows: list[Array]) -> Array:
    """Horizontal places along each row of similar energies, each state near its neighbours."""
    linked = np.eye(len(graph.states))
    linked[tuple(graph.edges.T)] = linked[tuple(graph.edges.T[::-1])] = 1
    side = graph.basins @ np.linspace(0, 1, len(graph.attractors))
    x = np.linspace(0, 1, len(graph.states))
    for _ in range(6):
        for row in rows:
            pull = np.round(3 * side[row] + linked[row] @ x / linked[row].sum(axis=1), 9)
            x[row[np.argsort(pull, kind="stable")]] = (np.arange(len(row)) + 0.5) / len(row)
    return x


def _draw_moves(ax: Axes, starts: Array, ends: Array, span: float) -> None:
    """Gentle curves, with an arrowhead part of the way along where no label hides it."""
    if not len(starts):
        return
    dx, dy = ((ends - starts) / (1, span)).T
    level = np.abs(dy) < 0.09
    bulge = np.column_stack(
        [
            (0.05 + 0.2 * (np.abs(dx) < 0.01) * (np.abs(dy) > 0.5)) * dy,
            level * np.sign(dx) * span * (0.12 + 0.3 * np.abs(dx)),
        ]
    )
    t = np.linspace(0, 1, 21)[:, None, None]
    curves = starts + t * (ends - starts) + 2 * t * (1 - t) * bulge
    lines = LineCollection(list(curves.swapaxes(0, 1)), colors=GREY, linewidths=1, clip_on=False)
    lines.set_linestyle(["--" if abs(rise) < 1e-9 else "-" for rise in dy])
    ax.add_collection(lines)
    heading = curves[14] - curves[12]
    heading /= np.hypot(*heading.T)[:, None]
    ax.quiver(
        *curves[13].T,
        *heading.T,
        angles="xy",
        pivot="mid",
        units="inches",
        scale=9,
        width=0.016,
        headwidth=5,
        headlength=7,
        headaxislength=6,
        color=INK,
        zorder=2.5,
    )
