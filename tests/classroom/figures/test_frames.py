"""Whatever came before it, a frame is what a new matplotlib figure would show, or says why not."""

import datetime
import io
import warnings

import matplotlib.artist
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from pixels import mismatch

import hopfield_classroom as cr
from hopfield_classroom._style import DPI, styled
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure

SQUARE = np.array([[1, -1], [-1, 1]])
QUICK = {
    "line": lambda ax: ax.plot([0, 1, 2], [1, 3, 2]),
    "nothing": lambda ax: None,
    "labels": lambda ax: ax.set(title="A\nB", xlabel="across", ylabel="up"),
    "limits": lambda ax: ax.set(xlim=(5, -5), ylim=(0, 9)),
    "ticks": lambda ax: ax.set_xticks([0, 0.3], ["a", "b"]),
    "log": lambda ax: ax.semilogy([0, 1, 2], [0, 1, 1e3]),
    "tiny log": lambda ax: ax.semilogy([0, 1, 2], [0, 1e-9, 1]),
    "base 2": lambda ax: (ax.semilogy([0, 1], [1, 900], base=2), ax.set_ylim(1, 900)),
    "base 10": lambda ax: (ax.semilogy([0, 1], [1, 900]), ax.set_ylim(1, 900)),
    "few minor ticks": lambda ax: (ax.semilogy([0, 1], [1, 900], subs=[5]), ax.set_ylim(1, 900)),
    "no minor ticks": lambda ax: (ax.semilogy([0, 1, 2], [0, 1, 1e3]), ax.minorticks_off()),
    "image": lambda ax: ax.imshow(np.eye(3)),
    "off": lambda ax: ax.set_axis_off(),
    "no frame": lambda ax: ax.set_frame_on(False),
    "legend": lambda ax: ax.legend(ax.plot([0, 1]), ["a line"]),
    "pattern": lambda ax: cr.draw_pattern(ax, SQUARE, "$2"),
    "matrix": lambda ax: cr.draw_matrix(ax, SQUARE, numbers="g"),
}
UNUSUAL = {
    "grid": lambda ax: ax.grid(True),
    "face": lambda ax: ax.set_facecolor("pink"),
    "face by set": lambda ax: ax.set(facecolor="pink"),
    "face by setp": lambda ax: matplotlib.artist.setp(ax, facecolor="pink"),
    "face by a label": lambda ax: ax.bar_label(
        ax.bar([1], [1]), fmt=lambda _: ax.set_facecolor("pink") or "x"
    ),
    "left title": lambda ax: ax.set_title("left", loc="left"),
    "red title": lambda ax: ax.set_title("red", {"color": "red"}),
    "label made red": lambda ax: ax.set_xlabel("across").set_color("red"),
    "suptitle": lambda ax: ax.figure.suptitle("above"),
    "suptitle through a line": lambda ax: ax.plot([0, 1])[0].figure.suptitle("above"),
    "paper through a line": lambda ax: ax.plot([0, 1])[0].figure.set_facecolor("pink"),
    "turned ticks": lambda ax: ax.set_xticks([0, 0.3], ["a", "b"], rotation=60),
    "spine": lambda ax: ax.spines["left"].set_position("center"),
    "categories": lambda ax: ax.bar(["p", "q"], [1, 2]),
    "other categories": lambda ax: ax.bar(["r", "p"], [1, 2]),
    "dates": lambda ax: ax.plot([datetime.date(1982, 4, day) for day in (1, 3)], [1, 2]),
    "twin": lambda ax: ax.twinx().plot([5, 0]),
    "colour bar": lambda ax: ax.figure.colorbar(ax.imshow(SQUARE)),
    "pie": lambda ax: ax.pie([1, 2]),
    "cleared": lambda ax: ax.clear(),
}
WAYS = QUICK | UNUSUAL


def make(draw, panels=1, **options):
    cr.live("alt", panels, height=2.25, width=4, **options)(draw)
    return on_page(LiveFigure)[-1]


def wrong_pixels(figure, draw):
    """Against a new, stock figure, whose axes are put where the sheet has its own."""
    with styled():
        fresh = Figure((4, 2.25), dpi=DPI, layout="constrained")
        draw(fresh.subplots())
        canvas = FigureCanvasAgg(fresh)
        canvas.draw()
        fresh.set_layout_engine("none")
        for new, ours in zip(fresh.axes, figure.sheet.figure.axes, strict=True):
            new.set_position(ours.get_position(original=True))
        canvas.draw()
        assert figure.sheet.fits()
    shown = np.asarray(Image.open(io.BytesIO(figure.picture.png)), dtype=int)
    return np.count_nonzero(mismatch(shown, canvas) > 40)


@pytest.mark.parametrize("name", WAYS)
def test_a_way_of_drawing_shows_and_leaves_nothing_behind(name):
    figure = make(lambda ax, way: way(ax), way=cr.choice("way", WAYS, "line"))
    for way in (name, "line"):
        figure.set({"way": way})
        assert not figure.picture.problem and figure.sheet.unusual == (way in UNUSUAL)
        assert wrong_pixels(figure, WAYS[way]) < 40
    assert figure.picture.png == figure.first_frame


def test_frames_in_any_order():
    order = np.random.default_rng(0).choice([*QUICK, *QUICK, *UNUSUAL], 40).tolist()
    order += ["tiny log", "log", "no minor ticks", "ticks", "categories", "other categories"]
    order += ["base 10", "base 2", "base 10", "few minor ticks"]
    figure = make(lambda ax, way: way(ax), way=cr.choice("way", WAYS, "grid"))
    for way in order:
        figure.set({"way": way})
        assert wrong_pixels(figure, WAYS[way]) < 40, way
    figure.set({"way": "grid"})
    assert figure.picture.png == figure.first_frame


@pytest.mark.parametrize("change", ["twin", "line", "legend"])
def test_a_frame_may_change_what_its_backdrop_made(change):
    made = {}

    def backdrop(ax):
        made["line"] = ax.plot([0, 2], color="black", label="kept")[0]
        made["twin"] = ax.twinx() if change == "twin" else ax.legend()

    def draw(ax, x):
        if x and change == "twin":
            made["twin"].plot([x, 0])
        elif x and change == "line":
            made["line"].set_ydata([1, x])
        elif x:
            ax.legend(["new"], loc="lower right")

    figure = make(draw, backdrop=backdrop, x=cr.slider("x", 0, 2, 0))
    for x in (1, 2, 0):
        figure.set({"x": x})
        ours = dict(made)
        assert wrong_pixels(figure, lambda ax, x=x: (backdrop(ax), draw(ax, x))) < 40
        made.update(ours)


def test_labels_that_appear_later_get_room_between_the_panels():
    def draw(axes, labelled):
        if labelled:
            axes[1].set(ylabel="a label\nof three\nlines")

    figure = make(draw, 2, labelled=cr.toggle("labelled"))
    figure.set({"labelled": True})
    left, right = figure.sheet.panels
    assert right.yaxis.label.get_window_extent().x0 > left.bbox.x1


@pytest.mark.parametrize("fault", [KeyboardInterrupt, ZeroDivisionError, SystemExit])
def test_an_old_picture_says_what_it_is_a_picture_of(fault):
    def draw(ax, cities, size):
        if cities > 4:
            raise fault
        cr.offer_table("tour.csv", ["city"], [[1]])

    maps = cr.upload("map", lambda file: len(file["content"]), {"square.csv": 4})
    figure = make(draw, cities=maps, size=cr.slider("size", 0, 1, 0.5))
    maps.source.add([("country.csv", 400)])
    assert "anything saved from it, is still that of square.csv." in figure.picture.problem
    figure.set({"size": 1.0})
    assert "still that of square.csv, size = 0.5." in figure.picture.problem


def test_a_warning_stands_beneath_the_frames_that_raise_it():
    with warnings.catch_warnings(action="default"):
        figure = make(lambda ax, x: ax.plot(1 / np.array([x, 1.0])), x=cr.slider("x", 0, 1, 1))
        for x in (0, 1, 0):
            figure.set({"x": x})
            assert ("RuntimeWarning: divide by zero" in figure.picture.problem) == (x == 0)


@pytest.mark.parametrize(
    "write",
    [
        lambda ax, name: ax.text(0, 0, name),
        lambda ax, name: ax.set_yticks([0], [name]),
        lambda ax, name: ax.figure.suptitle(name),
    ],
)
def test_letters_that_no_font_has_are_named(write):
    names = cr.choice("name", ["Zürich ξ", "𓂀"])  # a hieroglyph
    figure = make(write, name=names)
    for name in ("𓂀", "Zürich ξ", "𓂀"):
        figure.set({"name": name})
        assert ("can draw 𓂀, so the picture has boxes" in figure.picture.problem) == (name == "𓂀")


LESSON = """
import functools, numpy as np, hopfield_core as hc
N, moves, xi = 25, 0, hc.random_patterns(2, 9, seed=0)
net = hc.Network.from_patterns(xi)
@functools.cache
def share(count): return count / N
"""
DRAW = """
def draw(ax, x):
    global moves
    moves += 1
    ax.plot(share(x) * net.weights[0], xi[0])
"""


@pytest.mark.parametrize(
    ("cell", "changed"),
    [
        ("N = 101", "N"),
        ("def share(count): return count", "share"),
        ("xi = -xi; net = hc.Network.from_patterns(xi[:1])", "net, xi"),
        (LESSON.replace("N, moves, xi = 25, 0,", "N, xi = 25,"), ""),
        ("mine = 101", ""),
    ],
)
def test_a_figure_that_still_works_names_what_another_cell_has_set(cell, changed):
    notebook = {"__name__": "__main__"}
    exec(LESSON + DRAW, notebook)
    figure = make(notebook["draw"], x=cr.slider("x", 0, 9, 1))
    exec(cell, notebook)
    for x in (2, 3):
        figure.set({"x": x})
        assert not figure.error
        said = figure.picture.problem
        assert f"another cell has set {changed}." in said if changed else not said
