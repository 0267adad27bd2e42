"""Tables of cities and patterns, as spreadsheets and people write them."""

import io
import itertools
import math
import pickle
import warnings

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hopfield_classroom as cr

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = ["Zürich", "New York", "<b>$5 & $6", "L’Haÿ"]
POINTS = [(1200.5, 3.25), (-40.0, 2500.0), (7.0, 0.5), (310.0, 12.0)]
XI = np.array([[1, -1, 1, 1, -1], [-1, -1, 1, -1, 1], [1, 1, -1, -1, -1]])
DIALECTS = [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")]
DIALECTS += [(" ", "."), (" ", ","), ("   ", ".")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def file(text, encoding="utf-8"):
    return {"name": "my.csv", "content": text.encode(encoding)}


def written(rows, separator=",", mark=".", end="\n"):
    def cell(value):
        return str(value).replace(".", mark) if isinstance(value, float) else str(value)

    return "".join(separator.join(map(cell, row)) + end for row in rows)


def layouts(header, rows):
    """The same table with each mixture of header, title, row numbers and blank rows."""
    for headed, titled, numbered, gaps in itertools.product([False, True], repeat=4):
        table = [[k] * numbered + list(row) for k, row in enumerate(rows, 1)]
        table = [["No"] * numbered + header] * headed + table
        if gaps:
            table = [[], *table[:2], [""] * len(table[0]), *table[2:], []]
        yield [["My data of 2024"]] * (titled and headed) + table


CITIES = [[name, *point] for name, point in zip(NAMES, POINTS, strict=True)]


def assert_our_cities(cities, names=NAMES):
    assert cities.names == names and cities.metric == "plane"
    assert np.array_equal(cities.coordinates, POINTS)
    assert np.allclose(cities.distances, cdist(POINTS, POINTS))


@pytest.mark.parametrize("separator, mark", DIALECTS)
def test_separators_headers_titles_row_numbers_and_blank_rows(separator, mark):
    for rows in layouts(["City", "X", "y"], CITIES):
        assert_our_cities(cr.read_cities(file(written(rows, separator, mark))))
    for rows in layouts(["x", "y"], POINTS):
        assert_our_cities(cr.read_cities(file(written(rows, separator, mark))), None)
    for values in (XI, (XI + 1) // 2, XI.astype(float), XI > 0):
        for rows in layouts(list("abcde"), values.tolist()):
            assert np.array_equal(cr.read_patterns(file(written(rows, separator, mark))), XI)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, end):
    table = written([["name", "x", "y"], *CITIES], end=end)
    assert_our_cities(cr.read_cities(file(table, encoding)))
    table = written([[name, *row] for name, row in zip(NAMES, XI, strict=False)], end=end)
    assert np.array_equal(cr.read_patterns(file(table, encoding)), XI)


@pytest.mark.parametrize("order", list(itertools.permutations(range(4))))
def test_columns_in_any_order(order):
    rows = [["NAME", "X (km)", "y_coord", "Population"], *([*row, 99] for row in CITIES)]
    assert_our_cities(cr.read_cities(file(written([[row[k] for k in order] for row in rows]))))
    rows = [["id", "P1", "p2", "p10"], *([k + 7, *row] for k, row in enumerate(XI[:, :3]))]
    text = written([[row[k] for k in order] for row in rows])
    assert np.array_equal(cr.read_patterns(file(text)), XI[:, :3])


@pytest.mark.parametrize(
    "text",
    [
        "# x y\n1200.5 3.25\n-4e1 2500\n# a remark\n7 .5\n310 12",
        ",x,y\n0,1200.5,3.25\n1,-40,2500\n2,7,0.5\n3,310,12",
        '"x" "y"\n"1" 1200.5 3.25\n"2" -40 2500\n"3" 7 0.5\n"4" 310 12',
        'x,y\n"1,200.5",3.25\n−40,"2,500"\n7,0.5\n310,12',
        'x,y\n"1200,5","3,25"\n-40,2500\n7,"0,5"\n310,12',
        "sep=;\nx;y;;\n1.200,5;3,25;;\n-40;2.500;;\n7;0,5;;\n310;12;;",
        "Plot of x and y\nx y\n1200.5 3.25\n-40 2500\n7 0.5\n310 12",
        "| x | y |\n|---|---|\n| 1200.5 | 3.25 |\n| -40 | 2500 |\n| 7 | 0.5 |\n| 310 | 12 |",
    ],
)
def test_what_other_programs_write(text):
    assert_our_cities(cr.read_cities(file(text)), None)


def test_quoted_names():
    text = 'name,x,y\n"Paris, Texas",0,0\n"The ""Big""\nApple",3,4\n"Stray,6,8\nD,9,12'
    cities = cr.read_cities(file(text))
    assert cities.names == ["Paris, Texas", 'The "Big" Apple', '"Stray', "D"]
    assert cities.distances[0].tolist() == [0, 5, 10, 15]


def test_great_circles():
    text = "Lng;LAT\n0;0\n90;0\n0;90\n180;0\n-179,5;0\n10;60\n11;60"
    cities = cr.read_cities(file(text))
    degrees = cities.distances / (6371.0088 * math.pi / 180)
    assert np.allclose(degrees[0, :5], [0, 90, 90, 180, 179.5]) and np.isclose(degrees[3, 4], 0.5)
    assert np.isclose(degrees[5, 6], 0.5, atol=1e-4) and np.array_equal(degrees, degrees.T)
    assert cities.coordinates[1].tolist() == [90, 0] and cities.metric == "great circle"
    compass = cr.read_cities(file("lat;lon\n33°52′12″S;151.2° E\nN 40,5;-0°30'"))
    assert np.allclose(compass.coordinates, [[151.2, -33.87], [-0.5, 40.5]])


@pytest.mark.parametrize(
    "text, message",
    [
        ("x,y\n1,2\n\n3,abc", "line 4: y is 'abc'"),
        ("x,y\n1,2\n3,\n5,6", "line 3: y is missing"),
        ("x,y\n1,2\nNaN,4", "line 3: x is 'NaN'"),
        ("#N/A,2\n3,4\n5,6", "line 1: x is '#N/A'"),
        ("A,1,\nB,3,4\nC,5,6", "line 1: y is missing"),
        ("x,y\n1,5,2,5\n3,4", "line 2: this row has 4 cells"),
        ("name x y\nA 1 2 3\nB 4 5", "line 2: this row has 4 cells"),
        ("lat,lon\n10,20\n100,20", "line 3: latitude is 100"),
        ("lat,lon\n10 E,20\n10,20", "line 2: latitude is '10 E'"),
        ("x,y,lat,lon\n1,2,3,4\n5,6,7,8", "line 1: there are both"),
        ("x,x,y\n1,2,3\n4,5,6", "line 1: two columns"),
        ("5,2,3\n9,5,6", "line 1: expected two columns"),
        ("a,b\n1,2\n3,4", "line 1: cannot tell"),
        ("x,1,5\ny,2,7", "line 1: the headings run down"),
        ('Place,Where\nA,"48.8, 2.3"\nB,"41.9, 12.5"', "line 1: .*a cell of its own"),
        ("lat,lon (°W)\n40,74\n34,-118", "line 3: -118 has a minus sign"),
        ("x,y\n1,2\n3,4\nx,y\n5,6\n7,8", "line 2: .*header is below"),
        ("x\ty\n1,200\t5\n3\t4", "line 2: '1,200' could mean"),
        ("x;y\n1.200;950\n3;4", "line 2: '1.200' could mean"),
        ("x;y\n1.5;2\n3,5;4", "line 3: .*comma and the point"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,4,6", "line 4: 'Total'"),
        ("x,y\n", "line 1: .*at least two"),
        ("x,y\n1,2\n\x003,4", "line 3: this is binary"),
        ("PK\x03\x04", "Save the sheet as CSV"),
        (" \n", "empty"),
        pytest.param("x,y\n" + "1,2\n" * 5001, "limit is 5,000", id="one too many"),
        pytest.param("1,2\n" * 100_000, "limit is 5,000", id="far too many"),
    ],
)
def test_a_bad_table_of_cities_is_named_with_its_line_and_fault(text, message):
    with pytest.raises(ValueError, match=rf"^my\.csv.*{message}"):
        cr.read_cities(file(text))


@pytest.mark.parametrize(
    "text",
    [
        "name,Lat (S),Longitude (°W)\nLima,12,77\nQuito,0°15′,78.5",
        "name,lat,NS,lon,EW\nLima,12,S,77,W\nQuito,0.25,s,78.5,w",
        "name,lat (+N/-S),lon (W negative)\nLima,-12,-77\nQuito,-0.25,-78.5",
        "name,lat,lon,coast\nLima,-12,-77,W\nQuito,-0.25,-78.5,E",
        "stop_id,stop_name,stop_lat,stop_lon\nL,Lima,-12,-77\nQ,Quito,-0.25,-78.5",
        "CountryName,CapitalName,CapitalLat,CapitalLong\nPE,Lima,-12,-77\nEC,Quito,-0.25,-78.5",
    ],
)
def test_hemispheres_and_compound_headings(text):
    cities = cr.read_cities(file(text))
    assert cities.names == ["Lima", "Quito"]
    assert cities.coordinates.tolist() == [[-77, -12], [-78.5, -0.25]]


@pytest.mark.parametrize(
    "text",
    [
        "No,a,b,c\n1,no,Yes,no\n2,yes,yes,no",
        "no,1,0\nyes,1,0",
        "Ann,no,yes,no\nBob,yes,yes,no",
        "FALSCH;WAHR;FALSCH\nWAHR;WAHR;FALSCH",
        "[[0, 1, 0], [1, 1, 0]]",
        "[[-1.  1.\n  -1.]\n [ 1.  1.\n  -1.]]",
    ],
)
def test_answers_in_words_and_printed_arrays(text):
    assert cr.read_patterns(file(text)).tolist() == [[-1, 1, -1], [1, 1, -1]]


def test_damaged_utf8_is_not_taken_for_windows_1252():
    content = "name,x,y\nZürich,1,2\nSão,3,4\n".encode() + b"\xe9,5,6"
    with pytest.raises(ValueError, match="line 4: this is not text"):
        cr.read_cities(content)


def test_too_much_text_is_refused():
    with pytest.raises(ValueError, match="50 MB"):
        cr.read_patterns(b"1,0\n" * 12_600_000)


@pytest.mark.parametrize(
    "read, text, message",
    [
        (cr.read_cities, "Paris,48.86,2.35\nRome,41.9,12.5", "read as x, y"),
        (cr.read_cities, "My towns\n1,2\n3,4", "line 1: 'My towns' was taken for a title"),
        (cr.read_patterns, "1 0\n0 1\n1 1\n\n0 0\n0 1\n1 0", "blocks are drawings"),
        (cr.read_patterns, "#.\n.#\n\nThe end", "line 4: this text"),
        (cr.read_patterns, "0110\n1001", "one drawing"),
        (cr.read_patterns, "+-+-\n--++", "each of the 2 rows"),
        (cr.read_patterns, "a,b,c\n1,y,1\n0,n,1\n0,y,0", "column 2 was left out"),
        (cr.read_cities, "x,y,z\n1,2,3\n4,5,6", "z was not used"),
        (cr.read_cities, "2\n10 20\n30 40", "line 1: .*count of cities"),
        (cr.read_patterns, "a,b,class\n1,0,1\n0,0,1", "column 3 was left out"),
    ],
)
def test_a_doubtful_choice_is_announced(read, text, message):
    with pytest.warns(UserWarning, match=message) as notes:
        read(file(text))
    assert notes[0].filename == __file__


@pytest.mark.parametrize(
    "text",
    [
        "#.#\n.#.\n\n###\n#..\n",
        "\n\nX.X\n.X.\n \n\n\nXXX\nX..",
        "# . #\n. # .\n\n# # #\n# . .",
        "* *\n *\n\n***\n*",
        "█·█\n·█·\n\n███\n█··",
        "⬛⬜⬛\n⬜⬛⬜\n\n⬛⬛⬛\n⬛⬜⬜",
        "101\n010\n\n111\n100",
        "+-+\n-+-\n\n+++\n+--",
        "My letters\n\nX\n#.#\n.#.\n\nLetter 1\n###\n#..",
        "  #.#\n  .#.\n\n  ###\n  #..",
    ],
)
def test_text_drawings(text):
    expected = [[1, -1, 1, -1, 1, -1], [1, 1, 1, 1, -1, -1]]
    assert cr.read_patterns(file(text)).tolist() == expected


def test_layout_settles_blocks_of_digits():
    spaced, packed = file("1 0\n0 1\n\n1 1\n0 0"), file("10\n01\n11\n00")
    rows = [[1, -1], [-1, 1], [1, 1], [-1, -1]]
    assert cr.read_patterns(spaced, layout="rows").tolist() == rows
    assert cr.read_patterns(packed, layout="rows").tolist() == rows
    assert cr.read_patterns(spaced, layout="drawings").tolist() == [[1, -1, -1, 1], [1, 1, -1, -1]]
    assert cr.read_patterns(packed, layout="drawings").shape == (1, 8)


def test_tables_from_savetxt_and_pandas(tmp_path):
    np.savetxt(tmp_path / "xi.txt", XI, header="three patterns")
    assert np.array_equal(cr.read_patterns(tmp_path / "xi.txt"), XI)
    assert cr.read_patterns(file(",0,1,2\n0,1,0,1\n1,0,0,1")).tolist() == [[1, -1, 1], [-1, -1, 1]]


@pytest.mark.parametrize(
    "text, message",
    [
        ("1,0,1\n0,1\n1,1,1", "line 2: this row has 2 entries"),
        ("1,0,1\n\n0,2,1\n1,1,1", "line 3: entry 2 of pattern 2 is 2"),
        ("1,-1,-1\n0,1,1", "line 2: .*mixes 0 and -1"),
        ("1,,1\n0,1,1", "line 1: entry 2 is empty"),
        ("#N/A,0,1\n0,1,1", "line 1: entry 1 is '#N/A'"),
        ("x 0 1\n0 1 1", "line 1: entry 1 is 'x'"),
        ("0.3,0.7\n0.1,0.9", "line 1: .* is 0.3"),
        ("a,b,c", "line 1: no row"),
        ("#.#\n.#\n", "line 2: this row is 2 wide"),
        ("#.#\n.?.\n", "line 2: '\\?' is neither"),
        ("###\n#.#\n\nXXX\n", "line 4: 'X' is neither"),
        ("#.#\n.#.\n\n###", "line 4: this drawing has 1 rows"),
    ],
)
def test_bad_patterns_are_named_with_their_line_and_fault(text, message):
    with pytest.raises(ValueError, match=rf"^my\.csv, {message}"):
        cr.read_patterns(file(text))


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def test_npy():
    forms = [XI, XI > 0, (XI > 0).astype("u1"), XI.astype(">f4"), np.asfortranarray(XI)]
    for array in (*forms, XI.astype("i1"), XI[:, :, None]):
        patterns = cr.read_patterns(npy(array))
        assert np.array_equal(patterns, XI) and patterns.dtype == np.int64
    assert np.array_equal(cr.read_patterns(npy(XI[0])), XI[:1])
    vast = npy(XI).replace(b"(3, 5), }" + b" " * 10, b"(300000, 500000), }")
    faults = {vast: "limit", npy(XI)[:-8]: "too short", npy(XI)[:20]: "damaged", npy(1): "shape"}
    for content, fault in (faults | {npy(XI * np.nan): "is nan"}).items():
        with pytest.raises(ValueError, match=fault):
            cr.read_patterns(content)


def test_nothing_is_ever_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    for content in (npy(np.array([Trap()])), pickle.dumps(Trap())):
        with pytest.raises(ValueError, match=r"pickled|not text"):
            cr.read_patterns(content)
    assert not (tmp_path / "sprung").exists()


def test_random_damage_gives_a_result_or_a_message_that_names_the_file():
    rng = np.random.default_rng(0)
    tsp = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF"
    samples = ["name,x,y\nA,1,2\nB,3,4\n", "1 2\n3 4\n", "a;b\n1;0\n0;1\n", "#.\n.#\n\n##\n..", tsp]
    for _ in range(600):
        text = list(samples[rng.integers(len(samples))])
        for place in rng.integers(len(text), size=3):
            text[place] = rng.choice([*'\n,; \t"#.-01xe:°', ""])
        for read in (cr.read_cities, cr.read_patterns):
            try:
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    assert len(read(file("".join(text)))) >= 1
            except ValueError as error:
                assert str(error).startswith("my.csv")
