"""Pictures in the forms that people have them."""

import io
import struct
import zlib
from datetime import datetime

import ipywidgets
import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

import hopfield_classroom as cr
import hopfield_core as hc

PATTERN = hc.random_patterns(12, 16, seed=0)
DARK = np.kron(PATTERN > 0, np.ones((10, 10), bool))
GREY = Image.fromarray(np.where(DARK, 40, 215).astype(np.uint8))


def saved(image, form="PNG", **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def two_colours(ink, paper):
    return Image.fromarray(np.where(DARK[..., None], ink, paper).astype(np.uint8))


def deep(ink, paper, dtype):
    return Image.fromarray(np.where(DARK, ink, paper).astype(dtype))


def palette_with_clear_black_paper():
    image = Image.frombytes("P", GREY.size, DARK.astype(np.uint8).tobytes())
    image.putpalette([0, 0, 0, 10, 10, 90])
    image.info["transparency"] = 0
    return image


COLOUR = two_colours((150, 20, 30), (250, 240, 180))
FORMS = {
    "grey": (GREY, "PNG JPEG GIF BMP TIFF WEBP"),
    "colour": (COLOUR, "PNG JPEG GIF BMP TIFF WEBP"),
    "palette": (COLOUR.quantize(), "PNG GIF BMP TIFF"),
    "CMYK": (COLOUR.convert("CMYK"), "JPEG TIFF"),
    "1-bit": (Image.fromarray(~DARK), "PNG BMP TIFF"),
    "16-bit": (deep(9000, 60000, "<u2"), "PNG TIFF"),
    "16-bit big-endian": (deep(9000, 60000, ">u2"), "TIFF"),
    "12 of 16 bits": (deep(300, 3900, "<u2"), "PNG TIFF"),
    "float": (deep(0.1, 0.8, "f4"), "TIFF"),
    "dim": (deep(3, 12, "u1"), "PNG"),
    "faint": (deep(225, 250, "u1"), "PNG JPEG"),
    "black on clear black": (two_colours((0, 0, 0, 255), (0, 0, 0, 0)), "PNG TIFF WEBP"),
    "white on clear": (two_colours((255, 255, 255, 255), (0, 0, 0, 0)), "PNG"),
    "grey on clear": (two_colours((0, 255), (0, 0)), "PNG"),
    "palette on clear": (palette_with_clear_black_paper(), "PNG GIF"),
}


@pytest.mark.parametrize(
    "kind, form", [(kind, form) for kind, (_, forms) in FORMS.items() for form in forms.split()]
)
def test_every_form_gives_the_same_pattern(kind, form):
    assert np.array_equal(cr.read_picture(saved(FORMS[kind][0], form), (12, 16)), PATTERN)


@pytest.mark.parametrize("name", ["photographer", "astronaut", "cat", "horse", "coffee"])
def test_a_photograph_survives_other_forms_and_dim_light(name):
    path = hc.data.picture_files()[name]
    image, pattern = Image.open(path), cr.read_picture(path)
    grey = np.asarray(image)
    assert 0.2 < np.mean(pattern > 0) < 0.8
    for same in (image.convert("CMYK"), Image.fromarray(grey.astype(np.uint16) * 257)):
        assert np.array_equal(cr.read_picture(saved(same, "TIFF")), pattern)
    lamp = grey // 6
    lamp[5:20, 5:20] = 255
    dithered = image.resize((768, 768)).convert("1")
    alike = [saved(image, "JPEG"), saved(dithered)]
    alike += [saved(Image.fromarray(levels)) for levels in (grey // 8, lamp)]
    for file in alike:
        assert np.mean(cr.read_picture(file) == pattern) > 0.93


@pytest.mark.parametrize("form", ["JPEG", "PNG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation(orientation, form):
    upright = np.asarray(GREY)
    stored = [upright, upright[:, ::-1], upright[::-1, ::-1], upright[::-1], upright.T]
    stored += [np.rot90(upright), upright[::-1, ::-1].T, np.rot90(upright, -1)]
    exif = Image.Exif()
    exif[0x0112] = orientation
    file = saved(Image.fromarray(stored[orientation - 1].copy()), form, exif=exif)
    assert np.array_equal(cr.read_picture(file, (12, 16)), PATTERN)


def test_any_aspect_ratio_is_kept_whole_unless_cropping_is_asked_for():
    strip = np.full((100, 400), 255, np.uint8)
    strip[:, :50] = strip[:, 150:200] = 0
    file = saved(Image.fromarray(strip))
    row = [1, -1, -1, 1, -1, -1, -1, -1]
    assert cr.read_picture(file, (8, 8)).tolist() == [row] * 8
    padded = [[-1] * 8] * 3 + [row] * 2 + [[-1] * 8] * 3
    assert cr.read_picture(file, (8, 8), fit="pad").tolist() == padded
    assert cr.read_picture(file, (2, 2), fit="crop").tolist() == [[1, -1]] * 2
    for size in ((3000, 1), (1, 3000), (1, 1)):
        for fit in ("stretch", "pad", "crop"):
            assert cr.read_picture(saved(GREY.resize(size)), fit=fit).shape == (32, 32)


@pytest.mark.parametrize("width", [1, 4, 20, 35])
@pytest.mark.parametrize("kind", ["ink", "chalk", "uneven light"])
def test_thin_lines_stay_unbroken_beside_a_solid_shape(kind, width):
    image = Image.new("L", (1600, 1300), 255)
    pen = ImageDraw.Draw(image)
    pen.ellipse((160, 130, 1430, 1160), outline=0, width=width)
    pen.ellipse((650, 500, 950, 800), fill=0)
    pen.line((800, 650, 1599, 900), fill=0, width=width)
    grey = np.asarray(image)
    if kind == "uneven light":
        noise = np.random.default_rng(0).normal(0, 3, grey.shape)
        grey = ((50 + 0.7 * grey) * np.linspace(0.5, 1, 1600) + noise).astype(np.uint8)
    sign = -1 if kind == "chalk" else 1
    ink = sign * cr.read_picture(saved(Image.fromarray(grey if sign > 0 else ~grey), "BMP")) > 0
    assert ndimage.label(ink, np.ones((3, 3)))[1] == 1
    assert ndimage.label(~ink)[1] == 2  # inside the ring and outside it
    assert ink[:, -1].any() and ink.mean() < 0.25


def test_a_16_bit_tiff_in_which_zero_is_white():
    tag = struct.pack("<HHI", 262, 3, 1)
    file = saved(deep(60000, 9000, "<u2"), "TIFF").replace(tag + b"\1", tag + b"\0")
    assert np.array_equal(cr.read_picture(file, (12, 16)), PATTERN)


def test_a_mask_of_zeros_and_ones():
    mask = Image.fromarray((~DARK).astype(np.uint8))
    assert np.array_equal(cr.read_picture(saved(mask), PATTERN.shape), PATTERN)


def test_blank_pictures_are_uniform():
    assert (cr.read_picture(saved(Image.new("L", (50, 50), 250), "JPEG")) == -1).all()
    assert (cr.read_picture(saved(Image.new("L", (50, 50), 5))) == 1).all()
    assert (cr.read_picture(saved(Image.new("RGBA", (50, 50)))) == -1).all()


def test_fifty_megapixels():
    file = saved(GREY.resize((8192, 6144), Image.Resampling.NEAREST), "JPEG")
    assert np.array_equal(cr.read_picture(file, (12, 16)), PATTERN)


def test_paths_uploads_and_file_objects(tmp_path):
    path = tmp_path / "wrong ending.jpg"
    path.write_bytes(saved(GREY))
    upload = {"name": "a.png", "content": memoryview(saved(GREY))}
    button = ipywidgets.FileUpload()
    with pytest.raises(ValueError, match="holds 0 files"):
        cr.read_picture(button)
    button.value = (upload | {"type": "image/png", "size": 0, "last_modified": datetime.now()},)
    with path.open("rb") as stream:
        for file in (path, str(path), upload, button, button.value, upload["content"], stream):
            assert np.array_equal(cr.read_picture(file, (12, 16)), PATTERN)
        assert not stream.closed
    with path.open() as text, pytest.raises(TypeError, match="rb"):
        cr.read_picture(text)
    with pytest.raises(FileNotFoundError):
        cr.read_picture(tmp_path / "absent.png")


def test_further_frames_are_not_dropped_silently():
    file = saved(GREY, "GIF", save_all=True, append_images=[GREY.rotate(180)])
    with pytest.warns(UserWarning, match="only the first"):
        assert np.array_equal(cr.read_picture(file, (12, 16)), PATTERN)


def claiming(side):
    """A PNG whose header promises `side` × `side` pixels that are not there."""
    png = saved(GREY)
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"", "empty"),
        (b"x,y\n1,2", "not a PNG"),
        (b"\0\0\0\x18ftypheic" + bytes(50), "HEIC"),
        (saved(GREY, "JPEG")[:-900], "damaged or incomplete"),
        (claiming(11_000), "120 megapixels"),
        (claiming(100_000), "120 megapixels"),
    ],
    ids=["empty", "text", "HEIC", "cut short", "large", "vast"],
)
def test_a_bad_file_is_named_with_its_fault(content, cause):
    with pytest.raises(ValueError, match=rf"^me\.png: .*{cause}"):
        cr.read_picture({"name": "me.png", "content": content})


def test_limits_on_the_file_and_the_shape(tmp_path):
    with (tmp_path / "vast.tif").open("wb") as file:
        file.truncate(501_000_000)
    with pytest.raises(ValueError, match=r"vast\.tif.*500 MB"):
        cr.read_picture(tmp_path / "vast.tif")
    for shape in (32, (0, 4), (2.5, 4), (3, 3, 3), (10**5, 10**5)):
        with pytest.raises((TypeError, ValueError), match="shape"):
            cr.read_picture(saved(GREY), shape)
