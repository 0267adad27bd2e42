"""Live figures in a real kernel: running their cells again, and careless drawing functions."""

import kernel
import pytest

EVERYTHING = """
@cr.live("alt", x=cr.slider("x", 0, 2, 1), t=cr.play("t", 3), w=cr.matrix("w", {"one": np.eye(2)}),
         c=cr.choice("c", "ab"), on=cr.toggle("on"), button="Go",
         album=cr.album("album", {"set": {"a": np.ones((3, 3))}}, draw=True))
def everything(ax, x, **others):
    for _ in cr.progress(range(2)):
        ax.plot([0, x])
    cr.offer_table("a.csv", [], [])
with cr.figure("alt") as ax:
    ax.plot(list(cr.progress(range(3))))
"""
CENSUS = """
import gc, ipywidgets, matplotlib.figure
gc.collect(); gc.unfreeze()
figures = sum(type(each) is matplotlib.figure.Figure for each in gc.get_objects())
len(ipywidgets.widgets.widget._instances), figures
"""
LAST = """
from hopfield_classroom.figures._cells import on_page
from hopfield_classroom.figures._live import LiveFigure
def last(name):
    return [figure for figure in on_page(LiveFigure) if figure.draw.__name__ == name][-1]
"""


@pytest.fixture(scope="module")
def run():
    with kernel.kernel() as run:
        run(kernel.SET_UP + LAST + "import matplotlib.pyplot as plt")
        yield run


@pytest.mark.parametrize("cell", ["an id", None])
def test_running_a_cell_again_lets_go_of_its_last_figure(run, cell):
    counts = []
    for turn in range(5):
        assert "Error" not in run(EVERYTHING + f"# {turn}" * bool(cell), cell)
        counts.append(eval(run(CENSUS)))
    assert counts[2] >= counts[3] >= counts[4] and counts[4][0] == counts[2][0]


def test_a_control_from_another_cell_outlives_the_figures_that_use_it(run):
    run("shared, calls = cr.slider('x', 0, 9, 1), []", "control")
    for cell in ("first", "second", "first"):
        run(f"@cr.live('alt', x=shared)\ndef {cell}(ax, x): calls.append('{cell}')", cell)
    said = run("calls.clear(); shared.source.value = 2; sorted(calls), bool(shared.view.comm)")
    assert said == "(['first', 'second'], True)"


def test_what_a_function_prints_follows_its_controls(run):
    cell = "@cr.live('alt', x=cr.slider('x', 0, 2, 1))\n"
    cell += "def talk(ax, x): print(x); cr.table('n', [[-x]])"
    assert run(cell) == "Figure: alt"
    assert (
        run("last('talk').set({'x': 2})\nlast('talk').picture.printed.split()")
        == "['2', 'n', '-2']"
    )


@pytest.mark.parametrize("body", ["plt.plot([0, x])", "plt.figure(); plt.plot([x]); plt.show()"])
def test_pyplot_gets_advice_that_works(run, body):
    cell = f"@cr.live('alt', x=cr.slider('x', 0, 2, 1))\ndef stray(ax, x): {body}"
    assert run(cell) == "Figure: alt"
    assert "write ax.plot(...) for plt.plot(...)" in run("last('stray').picture.problem")
    run(
        cell.replace("plt.plot", "ax.plot")
        .replace("plt.figure(); ", "")
        .replace("; plt.show()", "")
    )
    assert run("last('stray').picture.problem, len(last('stray').sheet.axes.lines)") == "('', 1)"


def test_a_function_with_the_wrong_arguments_is_shown_the_right_ones(run):
    said = run("@cr.live('alt', x=cr.slider('x', 0, 2, 1))\ndef wrong(x): pass")
    assert "`def wrong(ax, x):`" in said
    assert "describes the figure" in run("@cr.live\ndef bare(ax): pass")


@pytest.mark.parametrize(("panels", "first"), [(1, "axes"), (2, "axes[0]"), ((2, 2), "axes[0][0]")])
def test_that_advice_is_in_the_functions_own_words(run, panels, first):
    cell = f"@cr.live('alt', {panels}, x=cr.slider('x', 0, 2, 1))\ndef own(axes, x): plt.plot([x])"
    run(cell)
    assert f"write {first}.plot(...) for" in run("last('own').picture.problem")
    run(cell.replace("plt", first))
    assert run("len(last('own').sheet.panels[0].lines)") == "1"


def test_a_figure_that_another_cell_has_broken_names_what_was_changed(run):
    lesson = "row, n = np.ones(4), 2\ndef square(): return row.reshape(n, n)\n"
    lesson += "@cr.live('alt', x=cr.slider('x', 0, 2, 1))\ndef folded(ax, x): ax.imshow(square())"
    moved = "last('folded').set({'x': 2})\nlast('folded').picture.problem"
    run(lesson)
    run("row = np.ones(5)")
    assert "another cell has set row. If that cell is yours, use other names" in run(moved)
    run(lesson)
    run("my_row = np.ones(5)")
    assert run(moved) == "''"
