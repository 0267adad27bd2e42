"""The quick ways of drawing, against matplotlib and Pillow left to themselves."""

import io
import zlib

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D
from PIL import Image
from pixels import STRETCHES, mismatch

import hopfield_classroom as cr
from hopfield_classroom._style import styled
from hopfield_classroom.figures import _painting, _png
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure
from hopfield_classroom.figures._sheet import Sheet

GREYS = np.random.default_rng(0).random((7, 11))


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"), dtype=int)


def difference(draw):
    """For each pixel, between a sheet's second frame and stock matplotlib's picture of it."""
    with styled():
        sheet = Sheet(1, 3, 5, None, None)
        for _ in range(2):
            with sheet.wiped() as ax:
                draw(ax)
            quick = decoded(sheet.frame())
        stock = FigureCanvasAgg(sheet.figure)
        stock.draw()
    return mismatch(quick, stock)


@pytest.mark.parametrize("angle", [0, 90, 180, 270, 33])
@pytest.mark.parametrize(
    "text",
    [
        "Åjy, (q)",
        "   led",
        "trails  ",
        " ",
        "_",
        "two\nlines",
        r"$\sum_\mu^P \frac{\xi}{N}$",
        "W" * 39,
    ],
)
def test_text_is_as_matplotlib_draws_it(text, angle):
    def draw(ax):
        options = {"rotation": angle, "in_layout": False}
        ax.text(0.313, 0.5, text, **options)
        ax.text(0.313, 0.5, text, color="red", alpha=0.4, size=25, style="italic", **options)
        ax.text(0.97, 0.02, text, ha="center", va="center", clip_on=True, weight="bold", **options)

    assert difference(draw).max() <= 3


def test_remembered_text_follows_the_settings():
    for hinting in ("no_hinting", "force_autohint"):
        with matplotlib.rc_context({"text.hinting": hinting}):
            assert difference(lambda ax: ax.text(0, 0, "lll")).max() <= 3


IMAGES = {
    "mapped": lambda ax: ax.imshow(GREYS),
    "from below": lambda ax: ax.imshow(GREYS.T, origin="lower", aspect="auto"),
    "mirrored": lambda ax: ax.imshow(GREYS, extent=(3, -1, 0, 2), norm="log"),
    "with gaps": lambda ax: ax.imshow(np.where(GREYS < 0.3, np.nan, GREYS)),
    "coloured": lambda ax: ax.imshow(np.dstack([GREYS, 1 - GREYS, GREYS**2])),
    "see-through": lambda ax: ax.imshow((255 * np.dstack([GREYS] * 4)).astype(np.uint8)),
    "boolean": lambda ax: ax.imshow(GREYS > 0.5),
    "boolean colours": lambda ax: ax.imshow(np.dstack([GREYS > 0.5, GREYS > 0.2, GREYS < 0.7])),
    "masked colours": lambda ax: ax.imshow(np.ma.masked_less(np.dstack([GREYS] * 3), 0.3)),
    "cut off": lambda ax: (ax.imshow(GREYS), ax.set(xlim=(2.2, 14), ylim=(-3, 4.1))),
    "out of sight": lambda ax: (ax.imshow(GREYS), ax.set(xlim=(50, 60))),
    "shrunk": lambda ax: ax.imshow(np.kron(GREYS, np.ones((101, 101)))),
    "faint": lambda ax: ax.imshow(GREYS, alpha=0.3),
    "smooth": lambda ax: ax.imshow(GREYS, interpolation="bilinear"),
    "round": lambda ax: ax.imshow(GREYS).set_clip_path(Circle((5, 3), 3, transform=ax.transData)),
    "turned": lambda ax: ax.imshow(GREYS, transform=Affine2D().rotate(0.3) + ax.transData),
    "log axis": lambda ax: (ax.imshow(GREYS, extent=(1, 9, 1, 9)), ax.set(xscale="log")),
}


@pytest.mark.parametrize("name", IMAGES)
def test_images_are_as_matplotlib_draws_them(name):
    if STRETCHES and name == "boolean colours":
        pytest.skip("this matplotlib cannot draw it")
    # A row of pixels that lies just on the edge of two squares may go to either.
    assert np.mean(difference(IMAGES[name]) > 3) < 0.003


def test_a_legend_is_as_matplotlib_draws_it():
    def draw(ax):
        ax.plot([0, 1], label="$m$, short")
        ax.stairs([1, 0.5], label="a longer\nlabel")
        ax.legend(title="key", ncols=2)

    assert difference(draw).max() <= 3


@pytest.mark.parametrize("options", [{}, {"baseline": None}, {"orientation": "horizontal"}])
def test_a_histogram_sets_the_limits_that_matplotlib_does(options):
    limits = []
    for ax in (Sheet(1, 3, 5, None, None).axes, Figure().subplots()):
        ax.stairs([2, np.nan, 7, 3], [1, 2, 4, 8, 9], **options)
        limits.append((ax.get_xlim(), ax.get_ylim()))
    assert limits[0] == limits[1]


def test_matplotlibs_private_names_may_go(monkeypatch):
    def draw(ax):
        ax.stairs([2, 7, 3])
        ax.set_title("on the left", loc="left")

    monkeypatch.delattr(_painting.Axes, "_update_patch_limits")  # as if it were never called
    assert difference(draw).max() <= 3

    with styled():
        sheet = Sheet(1, 3, 5, None, None)
        sheet.axes.set(xticks=[], yticks=[], title="not yet in the cache")
        del sheet.canvas.get_renderer().mathtext_parser
        assert decoded(sheet.frame())[:50].min() < 100


@pytest.mark.parametrize("compressor", [zlib, _png.zlib])
@pytest.mark.parametrize("shape", [(1, 1, 4), (37, 50, 4)])
def test_a_png_loses_nothing(monkeypatch, compressor, shape):
    monkeypatch.setattr(_png, "zlib", compressor)
    pixels = np.random.default_rng(0).integers(256, size=shape, dtype=np.uint8)
    png = _png.quick_png(pixels)
    Image.open(io.BytesIO(png)).verify()
    assert np.array_equal(decoded(png), pixels)


def test_remembered_text_is_limited(monkeypatch):
    monkeypatch.setattr(_painting, "_TEXT_CACHE_SIZE", 5)
    monkeypatch.setattr(_painting, "_TEXT_CACHE", type(_painting._TEXT_CACHE)())
    assert difference(lambda ax: ax.set(title="many ticks")).max() <= 3
    assert len(_painting._TEXT_CACHE) == 5


def test_the_first_move_does_not_draw_the_ticks_again(monkeypatch):
    def draw(axes, x):
        for ax in axes:
            ax.plot([0, x])
            ax.set(xlim=(0, 1), ylim=(0, 9), xlabel="across", ylabel="up")

    cr.live("alt", 2, height=2.4, x=cr.slider("x", 0, 9, 1))(draw)
    figure, layouts = on_page(LiveFigure)[-1], []
    monkeypatch.setattr(figure.sheet, "_lay_out", lambda: layouts.append(1))
    figure.set({"x": 2})
    assert figure.picture.png != figure.first_frame and not layouts
