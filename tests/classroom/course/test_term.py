"""A teacher's term, from built wheels and with real nbgrader. `make term` runs it."""

import csv
import shutil
import subprocess
import sys

import lab
import learners
import nbformat
import pytest
from learners import ROOT, read

from hopfield_classroom.course._exercises import exercises

UV = shutil.which("uv")
LESSON = "03_capacity.ipynb"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not UV, reason="no uv on PATH to build the wheels with: run `make term`"),
    lab.needs_browser,
]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(project, scratch, environment, extras=""):
    run(UV, "build", "-q", "--wheel", "-o", scratch, cwd=project)
    (wheel,) = scratch.glob("*.whl")
    pins = ["-c", ROOT / "requirements.txt"]
    run(UV, "pip", "install", "-q", "--python", environment, *pins, f"{wheel}{extras}")


def test_a_term(tmp_path, monkeypatch):
    environment, course = tmp_path / "env", tmp_path / "my course"
    hopfield = environment / "bin" / "hopfield"
    run(UV, "venv", "-q", "--python", sys.executable, environment)
    monkeypatch.setenv("PATH", str(hopfield.parent), prepend=":")
    monkeypatch.setattr(lab, "HOPFIELD", hopfield)

    def run_and_save():
        run(hopfield.with_name("jupyter"), "execute", "--inplace", course / LESSON)

    install(learners.from_git("", tmp_path / "release"), tmp_path / "old", environment)
    run(hopfield, "copy", course)
    typed = learners.answer(course / LESSON, most=2)
    run_and_save()

    install(ROOT, tmp_path / "new", environment, "[present,homework]")
    assert run(hopfield, "--version").split()[1] in next((tmp_path / "new").glob("*.whl")).name
    assert "Solved 2 of" in run(hopfield, "progress", course)
    with lab.served(tmp_path, "lab", course, "--no-browser"):
        assert "An update is waiting" in (tmp_path / "server.log").read_text()
    assert f"{LESSON}: updated, with your 2 answers" in run(hopfield, "update", course)
    assert set(typed.values()) <= {cell.source for cell in read(course / LESSON).cells}
    assert "Solved 2 of" in run(hopfield, "progress", course)
    run(hopfield, "check", course, "-k", LESSON)
    run_and_save()
    assert "Solved 2 of" in run(hopfield, "progress", course)

    with lab.served(tmp_path, "slides", "00", course, "--no-browser") as address:
        lab.lecture(address)

    work, title = tmp_path / "homework", LESSON.removesuffix(".ipynb")
    advice = run(hopfield, "assign", "03", work)
    (handed_out,) = (work / "students").iterdir()
    solutions = {each.name: each.solution for each in exercises(read(course / LESSON).cells)}
    for student, most in {"all": 4, "half": 2, "blank": 0, "wrong": 4}.items():
        path = work / "submitted" / student / title / handed_out.name
        path.parent.mkdir(parents=True)
        shutil.copy(handed_out, path)
        learners.answer(
            path, dict.fromkeys(solutions, "1 / 0") if student == "wrong" else solutions, most
        )
    cheat = work / "submitted" / "wrong" / title / handed_out.name
    notebook = read(cheat)
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("grade"):
            cell.source = "pass"
    nbformat.write(notebook, cheat)
    untidy = read(work / "submitted" / "all" / title / handed_out.name)
    untidy.cells = [c for c in untidy.cells if not c.metadata.get("nbgrader", {}).get("grade")]
    untidy.cells += [c for c in read(handed_out).cells if "cr.check" in c.source]  # as if split
    pasted = read(handed_out).cells[-1]
    pasted.metadata.nbgrader.grade_id = "from-last-week"
    untidy.cells.append(pasted)
    for number, cell in enumerate(untidy.cells):
        cell.id = str(number)
    (work / "submitted" / "a mess" / title).mkdir(parents=True)
    nbformat.write(untidy, work / "submitted" / "a mess" / title / handed_out.name)
    for line in advice.splitlines():
        if line.startswith("    nbgrader"):
            run(*line.split(), cwd=work)
    with (work / "grades.csv").open() as file:
        marks = {
            row["student_id"]: (row["score"], row["max_score"]) for row in csv.DictReader(file)
        }
    scores = {"a mess": "4.0", "all": "4.0", "half": "2.0", "blank": "0.0", "wrong": "0.0"}
    assert marks == {student: (score, "4.0") for student, score in scores.items()}
    table = run(hopfield, "progress", work / "autograded").splitlines()[2:]
    assert [line.split()[-1] for line in table] == ["4", "4", "0", "2", "0"]


def test_working_in_a_clone_does_not_stop_git_pull(tmp_path, monkeypatch):
    upstream, clone = tmp_path / "upstream", tmp_path / "clone"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        (upstream / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, upstream / name)
    commit = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qam."]
    run("git", "init", "-q", cwd=upstream)
    run("git", "add", ".", cwd=upstream)
    run(*commit, cwd=upstream)
    run("git", "clone", "-q", upstream, clone)
    monkeypatch.chdir(clone)
    monkeypatch.setenv("PYTHONPATH", str(clone))
    with lab.served(tmp_path, "lab", "--no-browser"):
        typed = learners.answer(clone / "hopfield-course" / LESSON)
    assert not run("git", "status", "--porcelain")

    lesson = upstream / "notebooks" / LESSON
    lesson.write_text(
        lesson.read_text("utf-8").replace("famous limit", "well-known limit"), "utf-8"
    )
    monkeypatch.setenv("PYTHONPATH", str(upstream))
    run(sys.executable, upstream / "tools" / "refresh_notebooks.py", lesson, cwd=upstream)
    run(*commit, cwd=upstream)
    monkeypatch.setenv("PYTHONPATH", str(clone))
    run("git", "pull", "-q")
    assert run(lab.HOPFIELD, "update").count(".ipynb") == 1
    texts = [cell.source for cell in read(clone / "hopfield-course" / LESSON).cells]
    assert set(typed.values()) <= set(texts) and "well-known limit" in "".join(texts)
    assert "famous limit" not in "".join(texts)
