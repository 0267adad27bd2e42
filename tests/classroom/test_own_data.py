"""The workbench's parts, without a browser: the uploads, the diagnosis and the map."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import hopfield_classroom as cr
import hopfield_core as hc

HORSE = hc.data.picture_files()["horse"].read_bytes()


def send(control, *files, piece=1000):
    """Play the browser's part in an upload of (name, content) pairs."""
    uploads = control.source
    if uploads._handle({"action": "begin", "count": len(files)}, []):
        for name, content in files:
            message = {"action": "piece", "name": name, "size": len(content), "offset": 0}
            while uploads._handle(message, [content[message["offset"] :][:piece]]):
                message["offset"] += piece
    uploads._handle({"action": "end"}, [])
    return uploads.report


def test_an_album_keeps_the_good_files_and_reports_the_bad():
    album = cr.album("Upload", {"examples": {"blank": -np.ones((16, 16))}})
    assert "a.png: " in send(album, ("a.png", b"junk")) and list(album.read()) == ["blank"]
    report = send(album, ("h.png", HORSE), ("b.png", HORSE[:900]), ("h.png", HORSE), ("c", b""))
    assert [line.split(":")[0] for line in report.splitlines()] == ["b.png", "c"]
    assert list(album.read()) == ["h.png", "h.png (2)"]
    assert np.array_equal(album.read()["h.png"], cr.read_picture(HORSE, (16, 16)))
    assert "limit is 100" in send(album, *[("h.png", HORSE)] * 101) and len(album.read()) == 2
    assert "limit is 100" in send(album, *[("h.png", HORSE)] * 99) and len(album.read()) == 100


def test_an_upload_shows_warnings_and_refuses_a_vast_file_at_its_first_piece():
    control = cr.upload("Upload", cr.read_cities, {"none": None})
    assert "read as x, y" in send(control, ("a.csv", b"48.9,2.4\n41.9,12.5"))
    uploads, message = control.source, {"action": "piece", "name": "b", "size": 10**9, "offset": 0}
    assert not uploads._handle(message, [b"1,2"])
    uploads._handle({"action": "end"}, [])
    assert "500 MB" in uploads.report and len(control.read()) == 2


def verdict(xi, rule="hebb", damage=0.05):
    net = hc.Network.from_patterns(xi, rule)
    cues = [hc.corrupt(pattern, damage, seed=mu) for mu, pattern in enumerate(xi)]
    ends = [net.run(cue, seed=0).state for cue in cues]
    text = cr.diagnose(xi, rule, cues, ends, [f"p{mu}" for mu in range(len(xi))])
    causes = ("Too many", "Too alike", "Too much damage", "Blank", "Repeated")
    return {cause for cause in causes if cause in text}


@pytest.mark.parametrize("seed", range(5))
def test_the_diagnosis_names_the_cause_that_was_planted(seed):
    xi = hc.random_patterns(200, 400, seed)
    family = np.array([hc.corrupt(xi[0], 0.1, seed=100 + mu) for mu in range(5)])
    assert verdict(xi[:5]) == verdict(xi[:1]) == verdict(family, "projection") == set()
    assert verdict(xi) == {"Too many"}
    assert "Too alike" not in verdict(xi[:60, :100], "storkey")
    assert verdict(family) == {"Too alike"}
    assert verdict(xi[:5], damage=0.5) == {"Too much damage"}
    assert verdict(np.array([xi[0], -np.ones(400)])) == {"Blank"}
    assert verdict(np.array([xi[0], -xi[0]])) == {"Repeated"}
    assert "Too alike" in verdict(np.array([xi[0], hc.corrupt(xi[0], 1 / 400, 0)]), "projection")


def drawn(content):
    ax, cities = Figure().subplots(), cr.read_cities(content)
    cr.draw_cities(ax, cities, range(len(cities)))
    points = ax.lines[0].get_xydata()
    return cdist(points, points), cities.distances


def test_maps_keep_distances_in_proportion():
    head = b"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    assert np.allclose(*drawn(head + b"EDGE_WEIGHT_SECTION\n3 5 4 4 5 3"))
    degrees, kilometres = drawn(b"lat,lon\n60,179\n60,-179\n61,180")  # across the date line
    assert np.allclose(111.2 * degrees, kilometres, rtol=0.03)


def test_the_names_of_two_close_cities_do_not_collide():
    rows = "name,x,y\nNorth,5,10\nWesterland,4.5,5\nSouth,5,0\nEastbourne,5.5,5\n"
    ax = Figure().subplots()
    cr.draw_cities(ax, cr.read_cities(rows.encode()), None)
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 4
