"""The `hopfield` command, from the checkout and from an installed wheel."""

import sys

import lab
import pytest
from playwright.sync_api import expect

from hopfield_classroom.course._cli import _split, main
from hopfield_classroom.course._copies import FIRST, ORIGINALS, copy_course, find_lesson, lessons


def test_copying_keeps_changes_restores_gaps_and_says_so(tmp_path):
    folder = tmp_path / "my cours é" / "inside"
    assert f"Copied {len(lessons(ORIGINALS))} lessons" in copy_course(folder)
    (folder / FIRST).write_text("my work")
    (folder / "notes.txt").write_text("my notes")
    (folder / "01_energy.ipynb").unlink()
    report = copy_course(folder)
    assert f"kept your {FIRST}" in report and "restored 01_energy.ipynb" in report
    assert (folder / FIRST).read_text() == "my work"
    assert (folder / "01_energy.ipynb").read_bytes() == (ORIGINALS / "01_energy.ipynb").read_bytes()
    assert len(list(folder.iterdir())) == len(lessons(ORIGINALS)) + 1


@pytest.mark.parametrize(
    ("line", "ours"),
    [
        ("lab", "lab"),
        ("lab mine --port 9000", "lab mine"),
        ("lab --port 9000", "lab"),
        ("lab --port=9000 mine", "lab mine"),
        ("lab --no-browser mine --ip 127.0.0.1", "lab mine"),
        ("lab --no-browser --help", "lab --help"),
        ("present --no-browser 03 mine", "present 03 mine"),
        ("check -q mine -k 01", "check mine"),
        ("check -n2 mine", "check mine"),
        ("check -n 2 -vv mine", "check mine"),
    ],
)
def test_a_folder_is_told_from_an_options_value(line, ours):
    kept, passed = _split(line.split())
    assert kept == ours.split()
    assert passed == [word for word in line.split() if word not in kept]


@pytest.mark.parametrize("name", ["1", "01", "energy", "01_energy", "01_energy.ipynb"])
def test_a_lesson_has_several_names(name):
    assert find_lesson(name, ORIGINALS).name == "01_energy.ipynb"


def test_mistakes_get_a_message_and_no_traceback(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    (tmp_path / ".odd.ipynb").touch()
    for arguments, message in [
        (["copy", tmp_path / "file"], "is a file"),
        (["check", tmp_path / "file"], "no notebooks"),
        (["update", tmp_path], "no lessons"),
        (["progress", tmp_path], "no notebooks"),
        (["assign", "03", tmp_path / "file"], "is a file"),
        (["slides", tmp_path / ".odd.ipynb"], "odd.ipynb is damaged"),
        (["present", "99"], "There is no lesson '99'"),
    ]:
        monkeypatch.setattr(sys, "argv", ["hopfield", *map(str, arguments)])
        with pytest.raises(SystemExit, match=f"^hopfield: .*{message}"):
            main()


@lab.needs_browser
@pytest.mark.slow
def test_presenting_shows_live_sliders_in_large_type_and_no_code(tmp_path):
    command = ["present", "00", "--no-browser"]
    with lab.served(tmp_path, *command) as address, lab.browser_page() as page:
        page.goto(address)
        recall = lab.live_figure(page, 0)
        with lab.picture_changes(recall):
            recall.locator(".noUi-handle").press("ArrowRight")
        value = recall.locator(".widget-readout").inner_text()
        page.keyboard.press("PageDown")
        expect(recall.locator(".widget-readout")).to_have_text(value)
        expect(page.locator("body")).not_to_contain_text("in the toolbar")
        expect(page.locator("body")).not_to_contain_text("import numpy")
        expect(page.locator("body")).not_to_contain_text("Not attempted")
        expect(page.locator(".jp-RenderedMarkdown p").first).to_have_css("font-size", "22px")
