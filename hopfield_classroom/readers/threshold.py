"""From many grey pixels to a few dark or light cells.

A cell is dark if its mean lies below Otsu's threshold. That suits a photograph, but a thin line
hardly changes the mean of a cell. So a picture with a plain background also has its strokes traced.
"""

from __future__ import annotations

import numpy as np
from PIL import Image

from hopfield_core._checks import Array

from .levels import is_coherent

_FINE = 4  # samples along a cell's side, when looking for strokes narrower than a cell
_THUMBNAIL = 64  # samples along the picture's side, when looking for its background


def dark_cells(grey: Array, rows: int, columns: int) -> Array:
    """Which cells of a `rows` × `columns` grid over levels from 0 to 255 count as dark."""
    darkest, lightest = float(grey.min()), float(grey.max())
    if lightest - darkest < 2:
        return np.full((rows, columns), lightest < 128)
    if grey.shape[0] <= rows and grey.shape[1] <= columns:
        return _below_threshold(_shrink(grey, rows, columns))

    thumbnail = _shrink(grey, *np.minimum(grey.shape, _THUMBNAIL))
    paper = float(np.median(thumbnail))
    if np.mean(np.abs(thumbnail - paper) <= 0.015 * (lightest - darkest)) < 0.5:
        evened = _evenly_lit(grey, thumbnail, 0, 1)
        if evened is None:  # black need not be stored as zero, nor white as 255
            evened = _evenly_lit(grey, thumbnail, darkest, 255 / (lightest - darkest))
        if evened is None:
            return _below_threshold(_shrink(grey, rows, columns))
        grey, paper, darkest, lightest = evened, 255.0, float(evened.min()), 255.0

    dark = _below_threshold(_shrink(grey, rows, columns))
    if paper - darkest >= lightest - paper:
        return dark | _strokes(grey < paper - 0.3 * (paper - darkest), rows, columns)
    return dark & ~_strokes(grey > paper + 0.3 * (lightest - paper), rows, columns)


def _shrink(levels: Array, rows: int, columns: int) -> Array:
    """The mean of the pixels in each cell."""
    image = Image.fromarray(np.ascontiguousarray(levels, np.float32))
    return np.asarray(image.resize((columns, rows), Image.Resampling.BOX), np.float64)


def _below_threshold(means: Array) -> Array:
    means = means.round(3)
    if means.min() == means.max():
        return means < 128
    dark = means <= _otsu(means)
    # In a dim photograph, Otsu's method may only separate one small lamp from everything else.
    darker = dark
    while darker.mean() > 0.97 and (spread := means[darker].std()) > 1.5 * np.ptp(means) / 255:
        darker = means <= _otsu(means[darker])
        if 0.1 < darker.mean() < 0.9:
            if spread <= 1.5 and not is_coherent(darker):  # only the camera's noise
                break
            return darker
    return dark


def _otsu(values: Array) -> float:
    """The top of the darker of two classes, chosen to leave the least variance within them."""
    levels, counts = np.unique(values, return_counts=True)
    below = np.cumsum(counts)[:-1]
    excess = np.cumsum(counts * (levels - values.mean()))[:-1]
    between = excess**2 / (below * (values.size - below))
    return float(levels[np.argmax(between >= between.max() * (1 - 1e-9))])


def _evenly_lit(grey: Array, thumbnail: Array, black: float, gain: float) -> Array | None:
    """A photograph of a drawing divided by the light on its paper, or None for anything else."""
    y, x = (np.indices(thumbnail.shape).reshape(2, -1).T / thumbnail.shape).T
    terms = np.transpose([x**0, x, y, x * x, x * y, y * y])
    levels = gain * (thumbnail.ravel() - black)
    blank = np.ones(levels.size, bool)
    for _ in range(5):
        light = terms @ np.linalg.lstsq(terms[blank], levels[blank])[0]
        blank = levels > 0.95 * light
    if light.min() < 30 or np.mean(np.abs(levels - light) < 0.05 * light) < 0.75:
        return None
    lighting = Image.fromarray(light.reshape(thumbnail.shape).astype(np.float32))
    evened = (grey - np.float32(black)) * np.float32(gain)
    evened /= np.asarray(lighting.resize(grey.shape[::-1], Image.Resampling.BILINEAR))
    return 255 * evened if evened.min() < 0.6 and np.mean(evened > 1.25) < 0.001 else None


def _strokes(ink: Array, rows: int, columns: int) -> Array:
    """The cells crossed by ink that is narrower than a cell."""
    from scipy import ndimage  # slow to import, and photographs do without it

    fine = _shrink(ink, _FINE * rows, _FINE * columns)
    narrow = fine - ndimage.grey_opening(fine, size=_FINE - 1)
    cover, thin = (a.reshape(rows, _FINE, columns, _FINE).mean(axis=(1, 3)) for a in (fine, narrow))
    least = 0.4 / max(ink.shape[0] / rows, ink.shape[1] / columns)  # a hairline part-way across
    if np.mean(cover < least) < 0.25:  # dithering or texture, which would fill every cell
        return np.zeros((rows, columns), bool)
    crossed = thin >= least
    # The tip of a solid shape is narrow too, but it is a small part of the ink in its cell.
    return crossed & ndimage.binary_dilation(crossed & (thin > cover / 2), np.ones((3, 3)))
