"""Which cells are exercises."""

import pytest

from hopfield_classroom._cell_code import checks

CALL = "cr.check('energy.basin', k)"


@pytest.mark.parametrize(
    "form",
    [
        "# {}",
        "# TODO {}",
        "k = 1  # {}",
        "# print({})",
        '"""\n{}\n"""',
        "r = %time {}",
        "%%time {}",
        "%%time\n%%capture\n{}",
        "k = (\n{}",
        "(1" + "+1" * 600 + ").real()\n{}",
    ],
    ids=lambda form: form[:20],
)
def test_a_check_that_cannot_be_run_as_it_stands_still_marks_an_exercise(form):
    assert checks(form.format(CALL)) == [("energy.basin", "")]


def test_the_live_check_is_the_last_and_a_remark_is_none():
    assert checks(f"{CALL}\n# {CALL}\n# cr.check('energy.neuron', 0)") == [
        ("energy.neuron", ""),
        ("energy.basin", CALL),
    ]
    assert checks("x = 1  # cr.check(...) comes later") == []
