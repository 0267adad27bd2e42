"""Exercises in code, typed into the built site in Chromium."""

import json
import re
import subprocess
import sys

import nbformat
import pytest
from built_site import LESSONS, PHONE, ROOT, opened, sampled, served
from lab import needs_browser
from playwright.sync_api import expect

from hopfield_classroom.course._exercises import exercises
from hopfield_classroom.exercises._finding import find
from hopfield_classroom.exercises._kinds import Value
from hopfield_classroom.exercises._steps import Step

pytestmark = [pytest.mark.slow, needs_browser]

VERDICT = re.compile(
    r"^(Correct|Not yet|Not attempted|Not checked|Stopped|Saved|Not saved|Nothing)"
)
FLIP_COST = "def flip_cost(W, theta, s, i):\n    return 2 * s[i] * (W[i] @ s - theta[i])\n"
# A step may not use the course's packages, so its mistake hides in a list.
MISTAKE = """
from hopfield_classroom.exercises._finding import find
slips = list(find({name!r}).mistakes.values())
"""


def set_in(lesson):
    """All of a lesson's exercises, and those that have a box."""
    notebook = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4)
    excused = notebook.metadata.hopfield.get("site", {}).get("notebook_only", {})
    every = list(exercises(notebook.cells))
    in_code = [each for each in every if not isinstance(find(each.name), Value)]
    return every, [each for each in in_code if each.name not in excused]


def box(page, name):
    return page.locator(f"form.exercise[data-name='{name}']")


def check(form, code):
    form.get_by_role("textbox").fill(code)
    form.get_by_role("button", name="Check").click()
    return verdict(form)


def verdict(form):
    expect(form.get_by_role("status")).to_have_text(VERDICT)
    return form.get_by_role("status").text_content()


def solve(page, exercise):
    """As a learner would, keep whatever the box gives her."""
    form = box(page, exercise.name)
    given = re.findall(r"(?m)^\w+ = (?!\.\.\.).*\n", form.get_by_role("textbox").text_content())
    return check(form, "".join(given) + exercise.solution)


def test_nearly_all_of_the_lessons_exercises_are_marked_on_the_site():
    found = [set_in(lesson) for lesson in LESSONS[:18]]
    values = sum(isinstance(find(each.name), Value) for every, _ in found for each in every)
    assert values + sum(len(boxed) for _, boxed in found) >= 60


@pytest.mark.parametrize("lesson", sampled(lesson for lesson in LESSONS if set_in(lesson)[1]))
def test_each_solution_and_a_mistake_get_the_notebooks_verdicts(lesson, tmp_path):
    with served(lesson) as page:
        boxed = set_in(lesson)[1]
        assert not [url for url in page.loaded if "python" in url.rpartition("site/")[2]]
        box(page, boxed[0].name).get_by_role("button", name="Check").click()
        assert verdict(box(page, boxed[0].name)).startswith("Not attempted")
        for each in boxed:
            exercise, form = find(each.name), box(page, each.name)
            wrong = f"{exercise.answer} = slips[0]"
            if isinstance(exercise, Step):
                wrong = f"def {exercise.answer}(*arguments): return slips[0](*arguments)"
            told = ". ".join(exercise.mark(next(iter(exercise.mistakes.values()))))
            assert told.startswith("Not yet")
            assert check(form, MISTAKE.format(name=each.name) + wrong).startswith(told)
            assert solve(page, each).startswith(f"Correct. {exercise.praise}".strip()), each.name
        expect(page.locator(".bd-sidenav .tally")).to_have_text(f"{len(boxed)} solved")
        if lesson[:2] in ("18", "19"):
            finish_workshop(page, boxed, tmp_path)


def finish_workshop(page, steps, folder):
    for each in steps:
        form = box(page, each.name)
        expect(form.get_by_role("button", name="Stop")).to_be_hidden()
        expect(form.locator(".sketch img").first).to_be_visible()
        assert form.locator(".sketch img").evaluate_all("all => all.every(i => i.naturalWidth)")
        said = form.locator(".output").text_content()
        assert "Made with your own" in said and " our " not in said and "Traceback" not in said
    page.reload()  # after which Python knows nothing of her steps
    with page.expect_download() as download:
        page.get_by_role("button", name="Download my_").click()
    assert "Every step in it is yours" in verdict(page.locator("form[data-file]"))
    download.value.save_as(file := folder / download.value.suggested_filename)
    assert all(each.solution.strip() in file.read_text("utf-8") for each in steps)
    assert subprocess.run([sys.executable, "-I", file], check=True, capture_output=True).stdout


def test_a_step_runs_on_her_earlier_ones_or_else_on_ours():
    steps = {each.name.partition(".")[2]: each for each in set_in(LESSONS[18])[1]}
    with served(LESSONS[18]) as page:
        assert "It ran on our sweep" in solve(page, steps["recall"])
        sweep = box(page, "classic.sweep")
        hers = "def sign(h):\n    return 1 if h >= 0 else -1\n" + steps["sweep"].solution
        assert check(sweep, hers).startswith("Correct")
        page.reload()
        recall = box(page, "classic.recall")
        expect(recall.get_by_role("status")).to_contain_text("It ran on our sweep")
        said = check(recall, steps["recall"].solution + "print(sign(-3))")
        assert said.startswith("Correct") and "our sweep" not in said
        expect(recall.locator(".output")).to_have_text(re.compile("^-1.*your sweep and", re.S))
        assert "our sweep stands in" in check(sweep, "def sweep(W, s, rng):\n    return s")
        assert "It ran on our sweep" in solve(page, steps["recall"])


def test_a_step_keeps_the_helper_with_which_it_passed_and_another_tab_keeps_up():
    steps = {each.name.partition(".")[2]: each for each in set_in(LESSONS[18])[1]}
    with served(LESSONS[18]) as page:
        other = page.context.new_page()
        other.goto(page.url)
        box(other, "classic.energy").get_by_role("textbox").focus()
        hebb, helper = box(page, "classic.hebb"), "def sign(h): return 1 if h >= 0 else -1\n"
        check(hebb, helper)
        hers = steps["sweep"].solution.replace("1 if h >= 0 else -1", "sign(h)")
        assert check(box(page, "classic.sweep"), hers).startswith("Correct")
        assert "SystemExit" in check(hebb, "def sign(h): return 1\nraise SystemExit")
        said = solve(page, steps["recall"])
        assert said.startswith("Correct") and "our sweep" not in said
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my_").click()
        assert helper in download.value.path().read_text("utf-8")
        expect(box(other, "classic.sweep").get_by_role("textbox")).to_have_value(hers)


@pytest.mark.parametrize(
    ("lesson", "name", "code", "shown"),
    [
        (2, "four_neurons.evict", "print(stable_states(W, 'on'))", "1010"),
        (13, "own_data.opposition", "print(five.shape, C[0, 0])", "(5, 4096) 1.0"),
    ],
)
def test_a_box_has_what_its_question_speaks_of(lesson, name, code, shown):
    with served(LESSONS[lesson]) as page:
        assert check(box(page, name), code).startswith("Not attempted. Give your answer the name")
        expect(box(page, name).locator(".output")).to_contain_text(shown)


def test_she_is_told_if_her_code_cannot_be_kept():
    full = "Storage.prototype.setItem = (key) => { if (key === 'hopfield-code') throw Error(); }"
    with opened("01_energy", full) as page:
        box(page, "energy.flip_cost").get_by_role("textbox").fill("x = 1")
        expect(page.get_by_text("will not keep this code").first).to_be_visible()


def test_whatever_her_code_does_the_page_goes_on_and_keeps_her_text():
    with served("01_energy") as page:
        form = box(page, "energy.flip_cost")
        area, output = form.get_by_role("textbox"), form.locator(".output")
        markup = "<img src=x onerror=alert(1)> $x$ </pre>"
        said = check(
            form, f"print({markup!r}, W.shape)\n\ndef f():\n    raise OSError({markup!r})\nf()"
        )
        assert said == f"Not yet. Your code raised OSError: {markup}"
        shown = output.text_content()
        assert shown.startswith(f"{markup} (25, 25)\nTraceback") and "line 4, in f" in shown
        assert "runner" not in shown and form.locator("img").count() == 0
        for code, cause in {
            "def flip_cost(:": "SyntaxError",
            "np.ones(200_000_000)": "MemoryError",
            "def f(): return f()\nf()": "RecursionError",
            "raise SystemExit": "SystemExit",
            "input()": "EOFError",
            "import matplotlib.pyplot as plt; plt.plot([1])": "needs the notebook",
            "flipcost = 1": "Give your answer the name flip_cost",
            "def flip_cost(W, theta, s, i):\n    return W[99]": "(at `return W[99]`)",
        }.items():
            assert cause in check(form, code)
        assert check(form, f"W[:] = 7\n{FLIP_COST}").startswith("Correct")
        assert check(form, f"assert W.max() < 1\n{FLIP_COST}").startswith("Correct")

        area.fill(endless := "while True:\n    print('again')")
        form.get_by_role("button", name="Check").click()
        expect(output).to_contain_text("… and more.")
        other = box(page, "energy.restless")
        other.get_by_role("textbox").fill("restless = [[0, 1], [-1, 0]]")
        other.get_by_role("button", name="Check").click()
        expect(other.get_by_role("status")).to_contain_text("Waiting")
        form.get_by_role("button", name="Stop").click()
        assert verdict(form).startswith("Stopped") and verdict(other).startswith("Correct")
        expect(area).to_have_value(endless)

        page.reload()
        expect(area).to_have_value(endless)
        assert verdict(other).startswith("Correct")
        other.get_by_role("button", name="Clear").click()
        page.reload()
        expect(area).to_have_value(endless)
        expect(other.get_by_role("textbox")).to_have_value("restless = ...")
        expect(page.locator(".bd-sidenav .tally")).to_have_text("1 solved")


def test_answers_that_an_older_site_kept_stay_beside_her_code():
    older = {"energy.neuron": {"page": "01_energy", "typed": ["-0.5", "-1"]}}
    with served("01_energy", **PHONE) as page:
        page.evaluate("kept => localStorage.setItem('hopfield-solved', kept)", json.dumps(older))
        page.reload()
        assert (
            check(box(page, "energy.flip_cost"), f"print('wide' * 99)\n{FLIP_COST}")[:7]
            == "Correct"
        )
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        kept = json.loads(page.evaluate("localStorage.getItem('hopfield-solved')"))
        assert kept.keys() == {*older, "energy.flip_cost"} and kept.items() >= older.items()
        expect(box(page, "energy.neuron").locator("input").first).to_have_value("-0.5")


def test_a_runtime_that_will_not_load_is_reported_and_tried_again():
    with served("01_energy") as page:
        page.context.route("**/numpy.zip", lambda route: route.fulfill(status=404))
        form = box(page, "energy.flip_cost")
        assert "Python did not load" in check(form, FLIP_COST)
        page.context.unroute("**/numpy.zip")
        assert check(form, FLIP_COST).startswith("Correct")


def test_the_box_indents_and_lets_the_keyboard_go_and_on_a_disk_says_how_to_serve():
    with opened("01_energy") as page:
        form, keys = box(page, "energy.flip_cost"), page.keyboard
        area = form.get_by_role("textbox")
        area.fill("")
        expect(form.get_by_role("button", name="Clear")).to_be_visible()
        keys.type("if x:\nif y:\nz\n")
        for key in ("Backspace", "w", "Control+["):
            keys.press(key)
        expect(area).to_have_value("if x:\n    if y:\n        z\nw")
        for key in ("Control+a", "Control+]", "Control+Enter"):
            keys.press(key)
        expect(area).to_have_value("    if x:\n        if y:\n            z\n    w")
        assert "python -m http.server" in verdict(form)
        keys.press("Tab")
        expect(form.get_by_role("button", name="Check")).to_be_focused()
