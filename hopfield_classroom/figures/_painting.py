"""Quicker ways to the picture that matplotlib would make.

Left to it, lettering and images take about half of a frame.
"""

import math
from collections import OrderedDict
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib import axes, rcParams
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import findfont
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.offsetbox import OffsetBox
from matplotlib.patches import Patch, StepPatch

from hopfield_core._checks import Array

_TEXT_CACHE_SIZE = 1000  # about 20 MB
_SHAPING = "get_fontfeatures", "get_language"  # which older matplotlibs lack


class _TextBitmap(NamedTuple):
    """A line of text as pixels, bottom row first, and their corner's place from its anchor."""

    pixels: Array
    right: int
    up: int


_TEXT_CACHE: OrderedDict[Any, _TextBitmap] = OrderedDict()


class Axes(axes.Axes):
    def _update_patch_limits(self, patch: Patch) -> None:
        """matplotlib would search every step of a histogram for the bulge of a curve.

        The name is private. Should it change, this is never called, and histograms are slower.
        """
        if isinstance(patch, StepPatch) and patch.get_data_transform() is self.transData:
            self.update_datalim(patch.get_path().vertices)
        else:
            super()._update_patch_limits(patch)  # type: ignore[misc]


class Canvas(FigureCanvasAgg):
    """Remembers the lines of text that it has drawn."""

    def get_renderer(self) -> RendererAgg:
        shape = *self.get_width_height(physical=True), self.figure.dpi
        old = getattr(self, "renderer", None)
        if old is None or (old.width, old.height, old.dpi) != shape:
            self.renderer = _Renderer(*shape)
        return self.renderer


class _Renderer(RendererAgg):
    _measured: Any = None, None

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        """A new line is measured to place it, and at once again by `_rasterise`."""
        if self._measured[0] != (line := (s, hash(prop), ismath)):
            self._measured = line, super().get_text_width_height_descent(s, prop, ismath)
        return self._measured[1]

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        shaping: list[Any] = [getattr(mtext, getter, tuple)() for getter in _SHAPING]
        huge = len(s) * prop.get_size_in_points() > 1000
        if angle % 90 or huge or any(shaping) or gc.get_clip_rectangle() is not None:
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        # matplotlib 3.10 rounds a half to the even pixel, so the anchor moves by even steps only.
        across, down = x % 2, y % 2
        left, top = round(x - across), round(y - down)
        line = s, prop, angle, ismath
        font = hash(prop), findfont(prop), rcParams["text.hinting"], rcParams["mathtext.default"]
        key = s, font, angle, ismath, across, down, gc.get_rgb(), gc.get_antialiased(), self.dpi
        bitmap = (
            _TEXT_CACHE.pop(key) if key in _TEXT_CACHE else self._rasterise(gc, across, down, *line)
        )
        _TEXT_CACHE[key] = bitmap
        if len(_TEXT_CACHE) > _TEXT_CACHE_SIZE:
            _TEXT_CACHE.popitem(last=False)
        if bitmap.pixels.size:
            corner = left + bitmap.right, self.height - top + bitmap.up
            self.draw_image(self.new_gc(), *corner, bitmap.pixels)

    def _rasterise(
        self, gc: Any, across: float, down: float, s: str, prop: Any, angle: float, ismath: Any
    ) -> _TextBitmap:
        """Have matplotlib draw the line on a clear canvas that is sure to be large enough."""
        width, height, _ = self.get_text_width_height_descent(s, prop, ismath)
        margin = math.ceil(height + self.points_to_pixels(prop.get_size_in_points()))
        # A line's leading spaces may not be counted in its width.
        length = width + margin * (len(s) - len(s.lstrip()))
        reach = np.rint(length * np.exp(1j * math.radians(angle)))
        x, y = margin + int(max(-reach.real, 0)), margin + int(max(reach.imag, 0))
        x, y = x + x % 2, y + y % 2
        wide, tall = (2 * margin + 4 + int(abs(part)) for part in (reach.real, reach.imag))
        scratch = RendererAgg(wide, tall, self.dpi)
        if hasattr(self, "mathtext_parser"):  # which has this line's formula in its cache
            scratch.mathtext_parser = self.mathtext_parser
        scratch.clear()
        ink = scratch.new_gc()
        ink.set_foreground(gc.get_rgb(), isRGBA=True)
        ink.set_antialiased(gc.get_antialiased())
        scratch.draw_text(ink, x + across, y + down, s, prop, angle, ismath)
        pixels = np.asarray(scratch.buffer_rgba())
        rows, columns = (np.flatnonzero(pixels[..., 3].any(axis)) for axis in (1, 0))
        if not rows.size:
            return _TextBitmap(pixels[:0].copy(), 0, 0)
        inked = pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return _TextBitmap(inked[::-1].copy(), columns[0] - x, y - rows[-1] - 1)


def paint(artist: Artist, renderer: RendererAgg) -> None:
    """Draw an artist. An upright image of plain squares is only a matter of repeating pixels."""
    if isinstance(artist, Legend):  # which would measure each of its labels five times
        for label in artist.findobj(OffsetBox):
            label.get_bbox = cache(label.get_bbox)  # type: ignore[method-assign]
    if type(artist) is not AxesImage or not _is_plain(artist):
        return artist.draw(renderer)
    left, right, bottom, top = artist.get_extent()
    first, last = (top, bottom) if artist.origin == "upper" else (bottom, top)
    corners = artist.get_transform().transform([(left, first), (right, last)])
    entries: Any = artist.get_array()
    clip: Any = artist.get_clip_box()
    (x, columns), (y, rows) = (
        _nearest(corners[:, axis], entries.shape[1 - axis], clip.get_points()[:, axis])
        for axis in (0, 1)
    )
    if rows.size and columns.size:
        colours = np.ascontiguousarray(artist.to_rgba(entries, bytes=True)).view(np.uint32)
        pixels = colours[..., 0].take(columns, axis=1).take(rows, axis=0)
        gc = renderer.new_gc()
        gc.set_clip_rectangle(clip)
        renderer.draw_image(gc, x, y, pixels[..., None].view(np.uint8))


def _is_plain(image: AxesImage) -> bool:
    placing = image.get_transform()
    entries: Any = image.get_array()
    return bool(
        image.get_interpolation() == "nearest"
        and image.get_alpha() is None
        and image.get_clip_on()
        and image.get_clip_box() is not None
        and image.get_clip_path() is None
        and image.get_agg_filter() is None
        and entries.size
        and (entries.ndim == 2 or (entries.dtype != bool and not np.ma.is_masked(entries)))
        and placing.is_affine
        and placing.get_matrix()[0, 1] == placing.get_matrix()[1, 0] == 0
    )


def _nearest(edges: Array, count: int, window: Array) -> tuple[int, Array]:
    """The first pixel within `edges` and `window`, and which of `count` squares each one is in."""
    (start, end), (low, high) = edges.tolist(), sorted(window.tolist())
    first, stop = (
        math.floor(edge + 0.5) for edge in (max(min(start, end), low), min(max(start, end), high))
    )
    places = (np.arange(first, stop) + 0.5 - start) * count / (end - start)
    return first, places.astype(np.intp).clip(0, count - 1)
