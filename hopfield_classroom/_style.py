"""The one look that all figures and messages share."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from threading import RLock
from typing import Any

import matplotlib
from cycler import cycler
from IPython.display import display
from matplotlib.colors import LinearSegmentedColormap

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY, RED = _CYCLE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
)
INK, GREY, PAPER = "#222831", "#8A9099", "#F3F1EC"
SIGNED = LinearSegmentedColormap.from_list("signed", [BLUE, "white", RED])

WIDTH = 9.0  # inches, which fill a notebook in a window 1280 pixels wide
DPI = 144
SCREEN_DPI = 96  # a figure has more pixels than it is shown with, to stay sharp when enlarged

# Some JupyterLabs run a slider in a thread beside the cells, and matplotlib can serve only one.
_DRAWING = RLock()
_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 11.5,
    "text.color": INK,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=_CYCLE),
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


def colour(index: int) -> str:
    """The colour of pattern number `index`. Six colours repeat."""
    return _CYCLE[index % len(_CYCLE)]


@contextmanager
def styled() -> Iterator[None]:
    """The course's settings, leaving the learner's own plots as they were."""
    with _DRAWING, matplotlib.rc_context(_SETTINGS):
        yield


def as_text(text: str) -> str:
    """HTML that shows `text` as typed. MathJax does not pair dollars across elements."""
    return escape(text).replace("$", "<span>$</span>")


def remark(heading: str, text: str, shade: str, metadata: dict[str, str] | None = None) -> None:
    """Show a line of plain text with a bold `heading`, and a bar of colour beside it."""
    style = f"border-left: 4px solid {shade}; padding: 4px 10px"
    html = f'<div style="{style}"><b>{heading}.</b> {as_text(text)}</div>'
    display({"text/html": html, "text/plain": f"{heading}. {text}"}, raw=True, metadata=metadata)
