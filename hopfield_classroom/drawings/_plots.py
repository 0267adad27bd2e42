"""Patterns and matrices as pictures."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from hopfield_core import _advice as advice
from hopfield_core import _checks as check

from .._colours import GREY, INK, PAPER
from .._style import SIGNED


def draw_pattern(ax: Axes, state: ArrayLike, title: str = "", colour: str = INK) -> None:
    """Draw a state as pixels: +1 in `colour`, −1 as paper, and graded values in between.

    A state of whole numbers 0 and 1 has 0 as paper. A vector is folded into a square. `title` is
    plain text.
    """
    given = check.numeric("state", state)
    pixels = check.finite("state", given)
    if given.dtype.kind != "f" and check.coding(given) == check.BINARY:
        pixels = 2 * pixels - 1
    elif pixels.size and pixels.min() >= 0 and pixels.max() >= 16:
        advice.warn(
            "draw_pattern shows values from −1 to 1, and these look like grey levels. Pass "
            "`cr.read_picture(state)`, or show them as they are with ax.imshow."
        )
    side = math.isqrt(pixels.size)
    if pixels.ndim == 1 and side**2 == pixels.size:
        pixels = pixels.reshape(side, side)
    if pixels.ndim != 2:
        raise ValueError(f"Cannot fold shape {pixels.shape} into a square. Reshape it to 2-D.")
    paper, ink = to_rgba_array([PAPER, colour])
    share = (np.clip(pixels, -1, 1)[..., None] + 1) / 2
    ax.imshow(np.rint(255 * (paper + share * (ink - paper))).astype(np.uint8))
    if max(pixels.shape) <= 12:
        _rule(ax, *pixels.shape)
    frame(ax, title)
    ax.set_xticks([])
    ax.set_yticks([])


def draw_matrix(
    ax: Axes, matrix: ArrayLike, title: str = "", limit: float | None = None, numbers: str = ""
) -> AxesImage:
    """Draw a matrix from blue at −`limit` through white to red at +`limit`.

    `numbers` is a format, such as ".2f", in which to write each entry on its square. `title` is
    plain text. The result can be given to `ax.figure.colorbar`.
    """
    entries = check.finite("matrix", matrix)
    if entries.ndim != 2:
        raise ValueError(f"matrix must have rows and columns, not shape {entries.shape}.")
    limit = limit or float(np.abs(entries).max()) or 1.0
    image = ax.imshow(entries, cmap=SIGNED, vmin=-limit, vmax=limit)
    if numbers:
        _rule(ax, *entries.shape)
        for (row, column), entry in np.ndenumerate(entries):
            shade = "white" if abs(entry) > 0.7 * limit else INK
            ax.text(column, row, signed(entry, numbers), ha="center", va="center", color=shade)
        ax.set_xticks(range(entries.shape[1]), map(str, range(1, entries.shape[1] + 1)))
        ax.set_yticks(range(entries.shape[0]), map(str, range(1, entries.shape[0] + 1)))
        ax.tick_params(length=0)
    frame(ax, title)
    return image


def signed(number: float, form: str = "g") -> str:
    """A number with a true minus sign, and none on zero."""
    return format(number + 0.0, form).replace("-", "−")


def _rule(ax: Axes, rows: int, columns: int) -> None:
    across = [[(-0.5, y + 0.5), (columns - 0.5, y + 0.5)] for y in range(rows - 1)]
    down = [[(x + 0.5, -0.5), (x + 0.5, rows - 0.5)] for x in range(columns - 1)]
    ax.add_collection(LineCollection(across + down, colors="white", linewidths=1), autolim=False)


def frame(ax: Axes, title: str) -> None:
    ax.set_title(title, parse_math=False)
    for spine in ax.spines.values():
        spine.set_visible(True)
        spine.set_edgecolor(GREY)
        spine.set_linewidth(0.6)
