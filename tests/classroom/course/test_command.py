"""The `hopfield` command, from the checkout and from an installed wheel."""

import shutil
import subprocess
import sys
from pathlib import Path

import lab
import pytest
from playwright.sync_api import expect

from hopfield_classroom.course._cli import _split, main
from hopfield_classroom.course._copies import FIRST, ORIGINALS, copy_course, find_lesson, lessons

UV = shutil.which("uv")


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    return result.returncode, result.stdout + result.stderr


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


@pytest.mark.skipif(not UV, reason="no uv on PATH to build the wheel with: run `make slow`")
@pytest.mark.slow
def test_the_wheel_copies_and_checks_the_course_far_from_the_checkout(tmp_path):
    root, home = Path(__file__).parents[3], tmp_path / "élève à l'école"
    environment = home / "env"
    subprocess.run([UV, "build", "-q", "-o", tmp_path], cwd=root, check=True)
    subprocess.run([UV, "venv", "-q", "--python", sys.executable, environment], check=True)
    install = [UV, "pip", "install", "-q", "--python", environment, "-c", root / "requirements.txt"]
    subprocess.run([*install, *tmp_path.glob("*.whl")], cwd=home, check=True)
    assert (environment / "etc/jupyter/jupyter_server_config.d/hopfield_core.json").exists()

    hopfield, course = environment / "bin" / "hopfield", home / "mon cours"
    assert run(hopfield, "copy", "mon cours", cwd=home)[0] == 0
    copies = [path.read_bytes() for path in lessons(course)]
    assert copies == [path.read_bytes() for path in lessons(ORIGINALS)]
    status, said = run(hopfield, "check", "mon cours", "-k", FIRST, cwd=home)
    assert status == 0 and " passed" in said, said

    text = (course / FIRST).read_text("utf-8")
    (course / FIRST).write_text(text.replace("holds 6 of the", "holds 5 of the"), "utf-8")
    status, said = run(hopfield, "check", "-k", FIRST, cwd=course)
    assert status == 1 and "Cell outputs differ" in said, said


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
