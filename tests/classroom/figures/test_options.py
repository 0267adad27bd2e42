"""The arguments that a learner types beside an upload."""

import pytest

from hopfield_classroom.figures._options import parse_options


@pytest.mark.parametrize(
    "text, options",
    [
        (" ", {}),
        ("shape=(7, 5), header=true.", {"shape": (7, 5), "header": True}),
        ("sheet=“My towns”", {"sheet": "My towns"}),
        ("layout=rows, columns=range(1, 4)", {"layout": "rows", "columns": range(1, 4)}),
        ('columns={"x": 1, "y": -1}', {"columns": {"x": 1, "y": -1}}),
    ],
)
def test_options(text, options):
    assert parse_options(text) == options


@pytest.mark.parametrize(
    "text", ["rows", "a=1 b=2", "a=print(1)", "a=1)(b=2", "**{}", "a=" + "(" * 999]
)
def test_anything_else_is_refused_and_not_run(text, capsys):
    with pytest.raises(ValueError, match="name=value"):
        parse_options(text)
    assert not capsys.readouterr().out
