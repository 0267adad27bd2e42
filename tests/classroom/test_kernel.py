"""What the course arranges in a real kernel: threads, and progress bars that nobody asked for."""

import os

import kernel
import pytest

UNSET = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
THREADS = """
import scipy.linalg, threadpoolctl
{pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"}
"""
BARS = """
from hopfield_core import _progress
from hopfield_classroom.figures import _progress as bars
import itertools
_progress.monotonic, shown = itertools.count(step=0.25).__next__, []
bars.show_widget = lambda *_: shown.append(1)
"""


@pytest.mark.parametrize(
    ("first", "env"),
    [
        ("cr.protect_lesson()", {}),
        ("with cr.figure('As in the oldest copies.'): pass", {}),
        ("cr.protect_lesson()", {"OPENBLAS_NUM_THREADS": "2"}),
    ],
)
def test_a_lesson_has_one_thread_of_linear_algebra_unless_its_user_has_chosen(first, env):
    with kernel.kernel(env=UNSET | env) as run:
        before = run(THREADS)
        run(kernel.SET_UP + "hc.Network([[0]]).run([1])")
        assert run(THREADS) == before
        run(first)
        assert run(THREADS) == (before if env or before == "set()" else "{1}")


def test_a_long_call_gets_a_bar_and_a_short_one_does_not():
    with kernel.kernel() as run:
        run(kernel.SET_UP + "cr.protect_lesson()")
        run(BARS)
        learn = "hc.Network.from_patterns(hc.random_patterns(2, {}, 0), 'perceptron'); len(shown)"
        assert run(learn.format(7)) == "0"
        assert run(learn.format(40)) == "1"
        assert run(f"with hc.showing_progress(None): {learn.format(40)}\nlen(shown)") == "1"


def test_a_learners_thread_can_move_a_slider_while_her_cell_waits_for_it():
    with kernel.kernel() as run:
        run(kernel.SET_UP + "import threading\nx, drawn = cr.slider('x', 0, 9, 1), []")
        run("@cr.live('alt', x=x)\ndef line(ax, x): drawn.append(x)")
        moving = "threading.Thread(target=setattr, args=(x.source, 'value', 5))"
        assert run(f"mover = {moving}; mover.start(); mover.join(60); drawn") == "[1, 5]"
