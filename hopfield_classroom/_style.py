"""The one look that all figures share."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

from ._colours import BLUE, CYCLE, GREY, INK, RED

SIGNED = LinearSegmentedColormap.from_list("signed", [BLUE, "white", RED])

WIDTH = 9.0  # inches, which fill a notebook in a window 1280 pixels wide
DPI = 144
SCREEN_DPI = 96  # a figure has more pixels than it is shown with, to stay sharp when enlarged

# matplotlib's own font has no Chinese, Japanese or Korean. It tries these next, if they are there.
_FALLBACKS = (
    "Noto Sans CJK JP,Hiragino Sans,PingFang SC,Arial Unicode MS,Yu Gothic,Microsoft YaHei,"
    "Malgun Gothic"
)
_FONTS = ["DejaVu Sans", *sorted({*_FALLBACKS.split(",")} & {*fontManager.get_font_names()})]

# Some JupyterLabs run a slider in a thread beside the cells, and matplotlib can serve only one.
_DRAWING = RLock()
_SETTINGS: dict[Any, Any] = {
    "font.family": _FONTS,
    "font.size": 11.5,
    "text.color": INK,
    "text.hinting": "no_hinting",  # it is slow, and fits letters to pixels that are then rescaled
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=CYCLE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 12,
    "axes.titley": 1.0,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 10.5,
    "ytick.labelsize": 10.5,
    "lines.linewidth": 2.0,
    "lines.markersize": 5.5,
    "errorbar.capsize": 2.5,
    "legend.fontsize": 10.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "image.interpolation": "nearest",
    "image.cmap": "cividis",
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.06,
}


@contextmanager
def styled() -> Iterator[None]:
    """The course's settings, leaving the learner's own plots as they were."""
    with _DRAWING, matplotlib.rc_context(_SETTINGS):
        yield


def missing_glyphs(text: str) -> str:
    """A notice of the characters in `text` that a figure would show as boxes, if there are any."""
    missing = [letter for letter in dict.fromkeys(text) if not _can_draw(letter)]
    if not missing:
        return ""
    return (
        f"No font that matplotlib has found here can draw {' '.join(missing[:8])}"
        f"{' …' * (len(missing) > 8)}, so the picture has boxes in their place."
    )


@cache
def _can_draw(letter: str) -> bool:
    fonts = (get_font(findfont(FontProperties(family=[name]))) for name in _FONTS)
    return not letter.isprintable() or any(font.get_char_index(ord(letter)) for font in fonts)
