"""Lesson 13 as a learner uses it, in real JupyterLab with its default limit on messages."""

import csv
import io
from pathlib import Path

import lab
import numpy as np
import pytest
import savers
from PIL import Image
from playwright.sync_api import expect

import hopfield_classroom as cr
import hopfield_core as hc

pytestmark = lab.needs_browser

PHOTOGRAPHS = ["<b>me.jpg", "$5 & $x^.jpg", "IMG_0003.jpg", "IMG_0004.jpg", "50 megapixels.jpg"]
SPREADSHEET = """Our trip;;;
Nr.;Stadt;Longitude;Latitude
1;München;11,58;48,14
2;<b>Köln;6,96;50,94

3;$Berlin^$;13,40;52,52
4;Freiburg;7,85;47,99
5;Hamburg;9,99;53,55
6;Bad Tölz;11,56;47,76
"""


def photographs(folder):
    """Five views of one man, stored sideways as a phone does. The last is very large."""
    original = Image.open(hc.data.picture_files()["photographer"])
    exif = Image.Exif()
    exif[0x0112] = 6
    for k, name in enumerate(PHOTOGRAPHS):
        size = (8192, 6144) if k == 4 else (1600, 1200)
        view = original.crop((4 * k, 3 * (k % 3), 170 + 4 * k, 180)).rotate(90, expand=True)
        grain = np.random.default_rng(k).integers(24, size=size[::-1], dtype=np.uint8)
        levels = np.minimum(view.resize(size, Image.Resampling.BILINEAR), 230) + grain
        Image.fromarray(levels).save(folder / name, quality=92, exif=exif)
    return [folder / name for name in PHOTOGRAPHS]


def upload(figure, files):
    button = figure.get_by_role("button", name="Upload")
    with figure.page.expect_file_chooser() as chooser:
        button.click()
    chooser.value.set_files(files)


def text_file(name, text, encoding="utf-8"):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode(encoding)}


def binary_file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def read_again(bench, options):
    box = bench.get_by_label("Options for")
    box.clear()
    box.press_sequentially(options)
    box.press("Enter")


def save(figure):
    with figure.page.expect_download() as download:
        figure.get_by_role("button", name="Save").click()
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.slow
def test_own_pictures_patterns_and_cities(tmp_path):
    files = photographs(tmp_path)
    assert files[-1].stat().st_size > 10 * 2**20
    with lab.jupyterlab(tmp_path, "13_your_own_data", height=16_000) as page:
        lab.run_all(page)
        try_pictures(lab.live_figure(page, 1), files)
        try_patterns(lab.live_figure(page, 3))
        try_cities(lab.live_figure(page, 4))


def try_pictures(bench, files):
    names, verdict = bench.locator("li span"), bench.locator(".hopfield-caption")
    with lab.picture_changes(bench):
        upload(bench, files)
    expect(names).to_have_text(PHOTOGRAPHS)
    expect(verdict).to_contain_text("Recalled exactly: 0 of 5")
    expect(verdict).to_contain_text("Too alike")
    bench.get_by_role("button", name="projection").click()
    expect(verdict).to_contain_text("Recalled exactly: 5 of 5")

    upload(bench, [text_file("<i>$notes$.jpg", "not a picture")])
    expect(bench.locator(".hopfield-report")).to_contain_text("<i>$notes$.jpg: this is not a PNG")
    expect(names).to_have_text(PHOTOGRAPHS)
    expect(verdict).to_contain_text("5 of 5")

    bench.get_by_label("File to save").select_option(index=2)
    name, png = save(bench)
    assert "IMG_0003" in name and name.endswith(".png")
    assert np.array_equal(cr.read_picture(png, (64, 64)), cr.read_picture(files[2], (64, 64)))

    upload(bench, [binary_file("IMG_1.HEIC", savers.heic(Image.open(files[0])))])
    expect(verdict).to_contain_text("of 6")
    bench.get_by_role("button", name="Remove IMG_1.HEIC").click()

    bench.get_by_text("Draw a picture").click()
    bench.get_by_role("button", name="Add this drawing").click()
    expect(verdict).to_contain_text("Blank: “drawing”")
    bench.get_by_role("button", name="Remove drawing").click()
    expect(verdict).to_contain_text("5 of 5")


def try_patterns(bench):
    upload(bench, [text_file("bars.txt", "####\n....\n####\n....\n\n#.#.\n#.#.\n#.#.\n#.#.\n")])
    expect(bench.locator(".hopfield-caption")).to_contain_text("2 of 2, with N = 16")
    assert cr.read_patterns(save(bench)[1]).tolist() == [([1] * 4 + [-1] * 4) * 2, [1, -1] * 8]

    report, verdict = bench.locator(".hopfield-report"), bench.locator(".hopfield-caption")
    stacked = hc.random_patterns(15, 4, seed=0)
    upload(bench, [binary_file("two.npz", savers.npz(labels=np.arange(3), letters=stacked))])
    expect(report).to_contain_text("'letters' and 'labels', as in array='letters'")
    read_again(bench, "letters")
    expect(report).to_contain_text("name=value")
    read_again(bench, "array='letters', shape=(5, 4)")
    expect(verdict).to_contain_text("of 3, with N = 20")
    expect(report).to_be_hidden()
    upload(bench, [binary_file("one.mat", savers.mat(xi=stacked[:2]))])
    expect(verdict).to_contain_text("of 2, with N = 4")
    expect(bench.get_by_label("Options for one.mat")).to_have_value("")


def try_cities(bench):
    verdict = bench.locator(".hopfield-caption")
    with lab.picture_changes(bench):
        upload(bench, [text_file("trip.csv", SPREADSHEET.replace("\n", "\r\n"), "cp1252")])
    expect(verdict).to_contain_text("A tour of 6 cities")
    upload(bench, [text_file("bad.csv", SPREADSHEET.replace("7,85", "?"))])
    expect(bench.locator(".hopfield-report")).to_contain_text("bad.csv, line 7: longitude is '?'")
    expect(bench.locator("li span")).to_have_text(["trip.csv"])

    cities = cr.read_cities(SPREADSHEET.encode())
    stops = list(csv.DictReader(io.StringIO(save(bench)[1].decode("utf-8-sig"))))
    assert sorted(stop["city"] for stop in stops) == sorted(cities.names)
    length = sum(float(stop["distance to the next"]) for stop in stops)
    assert length == pytest.approx(hc.tsp.exact(cities.distances).length, rel=0.02)

    roads = [["", "=1+1", "B", "C", "D"], ["=1+1", 0, 5, 9, 4], ["B", 5, 0, 3, 7]]
    roads += [["C", 9, 3, 0, 6], ["D", 4, 7, 6, 0]]
    upload(bench, [binary_file("roads.xlsx", savers.xlsx({"About": [["Hello"]], "km": roads}))])
    expect(bench.locator(".hopfield-report")).to_contain_text("as in sheet='km'")
    read_again(bench, "sheet='km'")
    expect(verdict).to_contain_text("A tour of 4 cities, with length 18")
    assert "'=1+1" in save(bench)[1].decode()
