"""Pictures that are already in memory, as Pillow images or arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image

from hopfield_core import _advice as advice
from hopfield_core import _checks as check
from hopfield_core._checks import Array

from .levels import NARROW, stretched


def as_image(picture: Any) -> Image.Image | None:
    """The image that `picture` is, or None if it is something to be opened."""
    if isinstance(picture, Image.Image):
        return picture
    rows = isinstance(picture, list | tuple) and picture and not isinstance(picture[0], Mapping)
    if not rows and (isinstance(picture, str) or not hasattr(picture, "__array__")):
        return None
    pixels = _shaped(check.numeric("The picture", picture))
    if pixels.shape[2:] == (4,) and 0 < pixels[..., 3].min() == pixels.max() != 255:
        span = float(pixels[..., :3].max()) - float(pixels[..., :3].min())
        if 0 < 255 * span < NARROW * float(pixels.max()):  # full opacity would hide how narrow
            pixels = pixels[..., :3]
    low, high = float(pixels.min()), float(pixels.max())
    if not np.isfinite(high - low):
        raise ValueError("Some pixels are NaN or infinite. Replace them with numbers.")
    if -0.25 * high < low < 0:  # the overshoot of a filter or a resizing
        pixels, low = pixels.clip(0), 0
    if low < 0:
        if not np.isin(pixels, check.BIPOLAR).all():
            raise ValueError(
                "This array has levels below zero, so it is not plain which end is dark. Pass "
                "`np.subtract(x, np.min(x))` if the low end is, or else "
                "`np.subtract(np.max(x), x)`."
            )
        return Image.fromarray(_levels(pixels < 0, 1))
    if low < high == 1 and pixels.ndim == 2 and pixels.dtype.kind != "f":
        advice.warn(
            "In this 0/1 array, 0 was read as black, as in a picture file. If 1 stands for ink, "
            "pass `hc.to_bipolar(x)`; if not, pass `np.multiply(x, 255)`."
        )
    white = 255 if 32 <= high <= 255 else max(high, 1)
    inexact = pixels.dtype.kind == "f" or high > 255
    if inexact and pixels.shape[2:] in ((), (3,)) and 255 * (high - low) < NARROW * white:
        spread = stretched(pixels, pixels)
        if spread is not pixels:
            return Image.fromarray(spread if spread.ndim == 2 else _levels(spread, 255))
    if high > 255 and pixels.ndim == 2:
        return Image.fromarray(pixels.astype(np.float32))
    return Image.fromarray(_levels(pixels, white))


def _shaped(pixels: Array) -> Array:
    if pixels.ndim == 3 and pixels.shape[2] == 1:
        pixels = pixels[..., 0]
    if pixels.size and (pixels.ndim == 2 or (pixels.ndim == 3 and pixels.shape[2] <= 4)):
        return pixels
    mend = ""
    if pixels.ndim == 3:
        mend = " Read a stack of pictures one at a time."
        if len(pixels) <= 4:
            mend += " If the first axis is the colour, pass `np.moveaxis(x, 0, -1)`."
    elif pixels.ndim == 1 and pixels.size:
        mend = " Fold a vector with .reshape(rows, columns)."
    raise ValueError(
        f"A picture must have shape (rows, columns) or (rows, columns, 3 or 4), not {pixels.shape}."
        + mend
    )


def _levels(pixels: Array, white: float) -> Array:
    """Levels from 0 to 255."""
    if pixels.dtype == np.uint8 and white == 255:
        return pixels
    return np.rint(pixels * np.float32(255 / white)).astype(np.uint8)
