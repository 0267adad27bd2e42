"""Every check rejects its typical mistakes with the right hint. The printed solutions are tried
in the notebooks' own kernels, by the plugin in course/_validation.py."""

import numpy as np
import pytest

from hopfield_core import classroom as cr
from hopfield_core.classroom.exercises import exercises_of, find, lessons
from hopfield_core.classroom.exercises._kinds import Function

NAMES = [name for lesson in lessons() for name in exercises_of(lesson)]


@pytest.mark.parametrize("name", NAMES)
def test_each_typical_mistake_gets_its_own_hint(name):
    exercise = find(name)
    assert exercise.mistakes
    for hint, mistake in exercise.mistakes.items():
        verdict = exercise.mark(mistake)
        assert verdict.status == "Not yet"
        assert hint in verdict.remark


@pytest.mark.parametrize("name", NAMES)
def test_nonsense_fails_calmly_and_a_blank_is_not_attempted(name):
    exercise = find(name)
    for nonsense in ("nonsense", -12345.6, np.nan, [], np.full((3, 7), 0.37), lambda *_: -12345.6):
        assert exercise.mark(nonsense).status == "Not yet"
    assert exercise.mark(...).status == "Not attempted"
    if isinstance(exercise, Function):
        assert exercise.mark(lambda *_: None).status == "Not attempted"


def test_a_function_that_raises_or_changes_its_input_is_told_so():
    def flips_in_place(w, theta, s, i):
        s[i] *= -1
        return -2 * s[i] * (w[i] @ s - theta[i])

    assert "Work on a copy" in find("energy.flip_cost").mark(flips_in_place).remark
    assert "ZeroDivisionError" in find("energy.flip_cost").mark(lambda *_: 1 / 0).remark


def test_a_misspelt_exercise_is_an_error():
    with pytest.raises(ValueError, match=r"Did you mean 'energy\.basin'"):
        cr.check("energy.basins", 1)


@pytest.mark.parametrize("name", [name for name in NAMES if isinstance(find(name), Function)])
def test_a_function_that_prints_is_told_to_return(name):
    exercise = find(name)

    def untouched(*_):
        """A docstring is no attempt."""

    verdict = exercise.mark(lambda *case: print(exercise.right(*case)))
    assert verdict.status == "Not yet" and "return" in verdict.remark
    assert exercise.mark(lambda *case: exercise.right(*case)).status == "Correct"
    assert exercise.mark(untouched) == exercise.mark(...)


def test_other_slips_of_form_are_named():
    assert "return" in find("modern.reader").mark(lambda *images: print(len(images))).remark
    assert "None" in find("energy.basin").mark(print(49)).remark
    assert "Call it" in find("energy.basin").mark(lambda: 49).remark
