"""A trial of recall, shown as pictures."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from numpy.typing import ArrayLike

from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .._colours import INK, PAPER, colour

_SHOWN = 6


def draw_recall(
    ax: Axes, stored: ArrayLike, cues: ArrayLike, ends: ArrayLike, names: Sequence[str]
) -> None:
    """Draw the first six patterns, with their cues below them and the runs' ends below those.

    Each is an array of pictures, or of vectors, which are folded to be as square as they can.
    An end is coloured if it is exactly right. `names` are plain text.
    """
    rows = [_folded(check.two_valued("patterns", each)[:_SHOWN]) for each in (stored, cues, ends)]
    height, width = rows[0].shape[1:]
    pitch = math.ceil(max(height, width) / 0.9)  # pixels from one picture to the next
    across, down = width / pitch / 2, height / pitch / 2
    for mu, (pattern, cue, end) in enumerate(zip(*rows, strict=True)):
        wrong = np.sum(end != pattern)
        column = np.zeros((2 * pitch + height, width, 4), np.uint8)  # one image draws faster
        for y, state in enumerate((pattern, cue, end)):
            ink = INK if y == 2 and wrong else colour(mu)
            column[y * pitch :][:height] = 255 * to_rgba_array([PAPER, ink])[(state > 0) * 1]
        ax.imshow(column, extent=(mu - across, mu + across, 2 + down, -down))
        name = re.sub(r"(?i)(?<=.{11})\.(png|jpe?g|gif|bmp|tiff?|webp)$", "", str(names[mu]))
        name = name if len(name) <= 15 else f"{name[:6]}…{name[-8:]}"
        ax.text(mu, -0.52, name, ha="center", size=9.5, parse_math=False)
        ax.text(mu, 2.52, f"{wrong:,} wrong" if wrong else "recalled", ha="center", va="top")
    for y, label in enumerate(("stored", "cue", "end")):
        ax.text(-0.55, y, label, ha="right", va="center", rotation=90)
    ax.set(xlim=(-0.8, _SHOWN - 0.4), ylim=(2.75, -0.7))
    ax.set_axis_off()


def _folded(patterns: Array) -> Array:
    if patterns.ndim == 3:
        return patterns
    size = patterns.shape[1]
    width = max(k for k in range(1, math.isqrt(size) + 1) if size % k == 0)
    return patterns.reshape(len(patterns), -1, width)
