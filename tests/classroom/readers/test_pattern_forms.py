"""Kinds of pattern file that public projects hold, and the arguments that settle doubtful ones."""

import numpy as np
import pytest

import hopfield_classroom as cr
import hopfield_core as hc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def bits(text, **options):
    patterns = cr.read_patterns(text.encode(), **options)
    return " ".join("".join("01"[int(value > 0)] for value in row) for row in patterns)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("up: 0,1,1,0\ndown: 1,0,0,0", "0110 1000"),
        ("up = [0, 1, 1]\ndown = [1, 0, 0]", "011 100"),
        ("[0 1 1; 1 0 0]", "011 100"),
        ("name,bits\nup,0 1 1 0\ndown,1 0 0 0", "0110 1000"),
        ("up;0,1,1,0\ndown;1,0,0,0", "0110 1000"),
        ("0 1 1 0,up\n1 0 0 0,down", "0110 1000"),
        ("0,1,1,0// up\n1,0,0,0; % down, down", "0110 1000"),
        ("0 1 1 0; % digit 0\n1 0 0 0; % digit 1", "0110 1000"),
        ("0: 0 1 1 0\n1: 1 0 0 0", "0110 1000"),
        ("     [,1] [,2] [,3]\n[1,]    0    1    1\n[2,]    1    0    0", "011 100"),
        (",0,1\n0,1,0\n1,0,1", "10 01"),
        ("# Created by Octave 8\n# name: P\n# type: matrix\n 0 1 1\n 1 0 0", "011 100"),
        ("Pattern 1\n1 0 1\n0 1 0\n\nPattern 2\n0 1 1\n1 1 0", "101010 011110"),
        ("x\t\tx\n\tx\t\n\nx\tx\tx\n\t\tx", "101010 111001"),
        ("name,bits\np,0010\nq,0000", "0010 0000"),
        ("1 1 1\n 1 1\n1 1 1", "101010101010101"),
        ("1 1\n111\n1 1\n\n111\n 1\n 1", "101111101 111010010"),
        ("   \n## \n#  \n\n## \n#  \n   \n", "000110100 110100000"),
        ("2 3\n#.#\n.##", "101011"),
        ("0\n###\n#.#\n\n1\n.#.\n.#.\n\n2\n##.\n.##", "111101 010010 110011"),
        ("[0]\n111\n101\n\n[1]\n010\n010", "111101 010010"),
        ("A\n1 1 1\n1 0 1\nB\n0 1 0\n0 1 0", "111101 010010"),
        ("1.0e+00\n-1.0e+00\n-1.0e+00\n1.0e+00\n1.0e+00\n", "10011"),
        ("% two\n1, 0, 1;\n0, 0, 1;", "101 001"),
        ("1,0,1 # the first\n0,0,1 # the second", "101 001"),
        ("#a,yes,no\n#b,no,no", "10 00"),
    ],
)
def test_forms_that_are_read_without_a_word(text, expected):
    assert bits(text) == expected


@pytest.mark.parametrize(
    "text, message, expected",
    [
        ("a1,a2,a3,target\n1,0,1,0\n0,0,1,1", "headed 'target'", "101 001"),
        ("0,1,2,y\n1,0,1,0\n0,0,1,1", "headed 'y'", "101 001"),
        ("r1c1,r1c2,y\n1,0,1\n0,0,1", "headed 'y'", "10 00"),
        ("a,b,output\n1,0,1\n0,0,1", "'output' unlike the rest", "101 001"),
        ("A 1,0,1,1\nB 0,1,1,0", "a name and a neuron", "1011 0110"),
        ("Set 0,0,1,1\nSet 1,1,0,0", "column 1 was left out", "011 100"),
        ("0\n1\n0\n1", "header=True", "0101"),
        ("* * *\n*   *\n* * *", r"shape=\(3, 3\)", "101011000110101"),
        ("a1,a2,a3,kind\n1,0,1,0\n0,0,1,1", "'kind' unlike the rest", "1010 0011"),
        ("LLL\n L\n L\n\n#.#\n.#.\n#.#", "line 1: this text was not read", "101010101"),
    ],
)
def test_what_is_left_out_or_doubtful_is_named(text, message, expected):
    with pytest.warns(UserWarning, match=message):
        assert bits(text) == expected


@pytest.mark.parametrize("ink, paper, gap", [("#", ".", ""), ("1", "0", ""), ("1", "-1", " ")])
def test_stacked_letters_need_their_shape(ink, paper, gap):
    xi = hc.random_patterns(26, 25, seed=1)
    text = "\n".join(map(gap.join, np.where(xi > 0, ink, paper).reshape(-1, 5))).encode()
    with pytest.warns(UserWarning, match=r"shape=\(5, 5\)"):
        cr.read_patterns(text)
    assert np.array_equal(cr.read_patterns(text, shape=(5, 5)), xi)
    with pytest.raises(ValueError, match="130 rows do not divide"):
        cr.read_patterns(text, shape=(7, 5))


def test_labels_and_grey_levels_are_refused_with_advice_that_works():
    text = "4,1,0,1\n9,0,0,1\n4,1,1,0"
    with pytest.raises(ValueError, match=r"first column looks like labels.*columns=range\(1, 4\)"):
        bits(text)
    assert bits(text, columns=range(1, 4)) == bits(text, columns=slice(1, None)) == "101 001 110"
    with pytest.raises(ValueError, match=r"grey levels.*x > 100"):
        bits("0,200,31\n180,0,90")


def test_columns_and_header():
    text = "a,b,class\n1,0,1\n0,0,1"
    assert bits(text, columns=["Class", "a"]) == bits(text, columns=[-1, 0]) == "11 10"
    assert bits("* * *\n*   *\n* * *", shape=(3, 3)) == "111101111"
    assert bits("0\n1\n0\n1", header=True) == "101"
    assert bits("0,1\n1,1\n0,0", header=True) == "11 00"
    faults = {"no one column": ["c"], "no column 3": [3], "only once": [0, "a"], "list of": "a"}
    for message, columns in faults.items():
        with pytest.raises((ValueError, TypeError), match=message):
            bits(text, columns=columns)
