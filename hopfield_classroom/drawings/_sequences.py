"""Pictures of a network that moves through its patterns."""

from __future__ import annotations

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hopfield_core import _checks as check

from .._colours import colour

_DASHES = ("-", (0, (4, 1)), (0, (1, 0.8)), (0, (4, 1, 1, 1)))


def draw_sequence(
    ax: Axes, times: ArrayLike, overlaps: ArrayLike, title: str = "", *, low: float = -0.3
) -> None:
    """Draw each column of `overlaps` against `times`, labelled and coloured by its pattern.

    Up to four patterns also differ in their dashes. The overlap axis runs from `low` to just
    above 1. `title` is plain text.
    """
    t, m = check.finite("times", times), check.finite("overlaps", overlaps)
    if m.ndim != 2 or t.shape != m.shape[:1] or m.size == 0:
        raise ValueError(f"overlaps must have a row for each of {t.size} times, not {m.shape}.")
    for mu, column in enumerate(m.T):
        dashes = _DASHES[mu] if m.shape[1] <= len(_DASHES) else "-"
        ax.plot(t, column, color=colour(mu), linestyle=dashes, linewidth=1.8, label=f"pattern {mu}")
    ax.set(xlim=(t[0], max(t[-1], t[0] + 1e-9)), ylim=(low, 1.08))
    ax.set_title(title, parse_math=False)
