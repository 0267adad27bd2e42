"""A picture that is already loaded reads like its file."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import hopfield_classroom as cr
import hopfield_core as hc

FILES = hc.data.picture_files()


@pytest.mark.parametrize("name", FILES)
def test_every_usual_form_reads_like_the_file(name):
    image = Image.open(FILES[name])
    grey, colour = np.asarray(image.convert("L")), np.asarray(image.convert("RGB"))
    forms = [image, image.convert("RGBA"), grey, grey[..., None], grey.tolist(), grey / 255, colour]
    forms += [np.float32(colour / 255), colour.astype(int), np.asarray(image.convert("RGBA"))]
    for form in forms:
        assert_array_equal(cr.read_picture(form, (40, 24)), cr.read_picture(FILES[name], (40, 24)))


@pytest.mark.parametrize("name", FILES)
def test_levels_that_overshoot_their_range_change_little(name):
    colour = np.asarray(Image.open(FILES[name]).convert("RGB")) / 255
    for form in (1.1 * colour, 1.1 * colour - 0.03, 16 * colour):
        assert np.mean(cr.read_picture(form) == cr.read_picture(FILES[name])) > 0.95


def test_a_pattern_keeps_its_ink_when_it_is_resized():
    pattern = cr.read_picture(FILES["horse"])
    assert_array_equal(cr.read_picture(pattern), pattern)
    assert_array_equal(cr.read_picture(np.kron(pattern, np.ones((3, 3)))), pattern)


def test_a_photograph_is_turned_upright_and_the_callers_image_is_not():
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.open(FILES["horse"]).crop((0, 0, 120, 180)).save(file, "PNG", exif=exif)
    image = Image.open(io.BytesIO(file.getvalue()))
    assert_array_equal(cr.read_picture(image), cr.read_picture(file.getvalue()))
    assert image.size == (120, 180)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.zeros(16), "reshape"),
        (np.zeros((10, 8, 8)), "one at a time"),
        (np.zeros((0, 8)), "shape"),
        (np.full((4, 4), np.nan), "NaN"),
        (np.array([["a", "b"]]), "real numbers"),
    ],
)
def test_an_array_that_is_no_picture_is_refused(array, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cr.read_picture(array)
