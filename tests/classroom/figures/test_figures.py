import io

import matplotlib
import numpy as np
import pytest
from PIL import Image

import hopfield_classroom as cr
from hopfield_classroom._remarks import as_text
from hopfield_classroom._style import styled
from hopfield_classroom.course._saving import MARK, WIDGET_VIEW, keep_stills
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure


def make(draw, **options):
    cr.live("alt", **options)(draw)
    return on_page(LiveFigure)[-1]


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)


def test_a_quick_redraw_looks_like_a_full_one():
    def draw(ax, size):
        ax.plot([0, 1], [0, size], label=f"size {size}")
        ax.bar([0.5], [size / 2], width=0.2)
        ax.set(title=str(size), xlabel=f"up to {size}")
        ax.legend()

    figure = make(draw, size=cr.slider("size", 1, 90_000, 5))
    for size in (90_000, 2, 5):
        figure.controls["size"].source.value = size
        with styled():
            full = figure.sheet.still()
            assert figure.sheet.fits()
        assert np.mean(np.abs(pixels(figure.picture.png) - pixels(full)) > 40) < 1e-3
        assert figure.sheet.axes.get_ylim()[1] == pytest.approx(1.05 * size)
        assert len(figure.sheet.axes.lines) == len(figure.sheet.axes.patches) == 1
    assert figure.picture.png == figure.first_frame
    assert matplotlib.rcParams["axes.spines.top"], "the learner's own settings must be untouched"


def test_a_failure_keeps_the_picture_and_says_why():
    figure = make(lambda ax, x: ax.plot([0, 1 / x]), x=cr.slider("x", 0, 2, 1))
    figure.set({"x": 0})
    assert "ZeroDivisionError" in figure.picture.problem
    assert figure.picture.png == figure.first_frame
    figure.set({"x": 2})
    assert not figure.picture.problem and figure.picture.png != figure.first_frame


def test_a_click_moves_two_sliders_to_the_place_clicked():
    figure = make(
        lambda ax, x, y: ax.plot(x, y, "o"),
        backdrop=lambda ax: ax.set(xlim=(0, 10), ylim=(-1, 1)),
        click=("x", "y"),
        x=cr.slider("x", 0, 10, 0),
        y=cr.slider("y", -1, 1, 0, 0.1),
    )
    to_picture = figure.sheet.axes.transData - figure.sheet.figure.transFigure
    figure.clicked(*to_picture.transform((7.2, -0.52)))
    assert [control.read() for control in figure.controls.values()] == [7, -0.5]


def test_a_button_figure_waits_for_its_button():
    calls = []
    figure = make(lambda ax, x: calls.append(x), button="Run", x=cr.slider("x", 0, 2, 1))
    figure.set({"x": 2})
    assert calls == [1] and "Run" in figure.picture.caption
    figure.button.click()
    assert calls == [1, 2] and not figure.picture.caption


def test_a_play_control_follows_the_length_of_its_trajectory():
    frames = []
    figure = make(
        lambda ax, n, t: frames.append(t), n=cr.slider("n", 1, 9, 4), t=cr.play("t", lambda n: n)
    )
    for values in ({"n": 7}, {"t": 3}, {"n": 9}, {"n": 2}):
        figure.set(values)
    assert frames == [4, 7, 3, 3, 2]


def test_a_play_control_can_rewind_when_its_trajectory_changes():
    frames = []
    control = cr.play("t", lambda n: n, rewind=True)
    figure = make(lambda ax, n, t: frames.append(t), n=cr.slider("n", 1, 9, 4), t=control)
    for values in ({"t": 3}, {"n": 7}, {"t": 1}):
        figure.set(values)
    assert frames == [4, 3, 0, 1]


def test_editing_a_symmetric_matrix_changes_both_entries():
    seen = []
    control = cr.matrix("w", {"none": np.zeros((2, 2))}, symmetric=True)
    make(lambda ax, w: seen.append(w.tolist()), w=control)
    control.source.boxes[0, 1].value = 3
    assert seen[1:] == [[[0, 3], [3, 0]]]


def test_saving_strips_only_the_courses_widgets():
    outputs = [
        {"data": {WIDGET_VIEW: {}, "image/png": "x"}, "metadata": {MARK: True}},
        {"data": {WIDGET_VIEW: {}}, "metadata": {}},
    ]
    keep_stills({"cells": [{"outputs": outputs}, {"cell_type": "markdown"}]})
    assert [list(output["data"]) for output in outputs] == [["image/png"], [WIDGET_VIEW]]


def test_text_stays_text():
    assert as_text("<b>$1") == "&lt;b&gt;<span>$</span>1"
    with cr.figure("alt") as ax:
        cr.draw_pattern(ax, [1, -1, -1, 1], r"$\nonsense$")
    assert not ax.title.get_parse_math()


def test_progress_passes_every_item_on():
    assert list(cr.progress(iter("abc"), total=3)) == ["a", "b", "c"]
