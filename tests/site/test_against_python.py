"""What the site shows and computes, beside what a real kernel and hopfield_core give."""

import base64
import io
import json

import nbformat
import numpy as np
import pytest
from built_site import LESSONS, PHONE, ROOT, SITE, figures, opened
from lab import needs_browser
from nbclient import NotebookClient
from PIL import Image
from playwright.sync_api import expect

import hopfield_core as hc
from hopfield_classroom.course._exercises import exercises
from hopfield_classroom.exercises._finding import find
from hopfield_classroom.exercises._kinds import Value
from hopfield_classroom.exercises._reading import TRIMMINGS
from tools.site import front

pytestmark = [pytest.mark.slow, needs_browser]

SAMPLED = ["00_start_here", "02_four_neurons", "12_modern_hopfield", "13_your_own_data"]
# After the whole lesson has run, this moves its widgets one by one to what the site's controls say.
IN_THE_KERNEL = """
def _draw(jobs, folder):
    from pathlib import Path
    from hopfield_classroom.figures._cells import on_page
    from hopfield_classroom.figures._live import LiveFigure
    from tools.site.controls import dial
    live = {figure.draw.__name__: figure for figure in on_page(LiveFigure)}
    dials = {n: {k: dial(c) for k, c in figure.controls.items()} for n, figure in live.items()}
    for number, (name, said) in enumerate(jobs):
        for control, kind, text in sorted(said, key=lambda each: each[1] == "play"):
            offered = dials[name][control]
            if kind in ("slider", "play"):
                value = __import__("json").loads(text.replace("−", "-").replace(",", ""))
            else:
                value = offered.values[offered.texts.index(text)]
            live[name].controls[control].source.value = value
        if live[name].button:
            live[name].button.click()
        picture = live[name].picture
        Path(folder, f"{number}.png").write_bytes(picture.png)
        Path(folder, f"{number}.txt").write_text(picture.caption + picture.printed, "utf-8")
"""
SUBMIT_EACH = """(form, answers) => answers.map((parts) => {
  form.querySelectorAll("input, select").forEach((field, k) => (field.value = parts[k]));
  form.querySelector("button").click();
  return form.querySelector("[role=status]").textContent;
})"""


def share_unlike(one, other):
    one, other = (np.asarray(Image.open(path).convert("RGB"), int) for path in (one, other))
    return np.mean(np.abs(one - other).max(axis=-1) > 40)


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_figure_starts_as_it_did_when_its_whole_lesson_was_run(lesson):
    """The builder runs only the cells that a figure seems to need."""
    cells = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4).cells
    live = [cell for cell in cells if cell.cell_type == "code" and "@cr.live(" in cell.source]
    for cell, figure in zip(live, figures(lesson), strict=True):
        shown = [output.data for output in cell.outputs if output.output_type == "display_data"]
        still = io.BytesIO(base64.b64decode(shown[-1]["image/png"]))
        (file,) = [file for setting, file, _, _ in figure["frames"] if setting == figure["start"]]
        # The still may come from a processor that rounds differently.
        assert share_unlike(still, SITE / "frames" / f"{file}.webp") < 1e-3, figure["name"]


def test_the_sampled_lessons_have_every_kind_of_control():
    def kinds(lessons):
        controls = [c for lesson in lessons for each in figures(lesson) for c in each["controls"]]
        return {(control["kind"], "log" in control) for control in controls}

    assert kinds(SAMPLED) == kinds(LESSONS)


@pytest.mark.parametrize("lesson", SAMPLED)
def test_sampled_frames_are_what_the_kernel_draws(lesson, tmp_path):
    rng, jobs, wanted = np.random.default_rng(0), [], []
    for figure in figures(lesson):
        for k in rng.permutation(len(figure["frames"]))[:3]:
            setting, file, caption, _ = figure["frames"][k]
            said = [
                (each["name"], each["kind"], each["texts"][stop] if each["texts"] else str(stop))
                for each, stop in zip(figure["controls"], setting, strict=True)
            ]
            jobs.append((figure["name"], said))
            wanted.append((SITE / "frames" / f"{file}.webp", figure["captions"][caption]))
    notebook = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4)
    notebook.cells.append(
        nbformat.v4.new_code_cell(f"{IN_THE_KERNEL}_draw({jobs!r}, {str(tmp_path)!r})")
    )
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()

    for number, (frame, caption) in enumerate(wanted):
        assert share_unlike(frame, tmp_path / f"{number}.png") < 2e-5, jobs[number]
        assert (tmp_path / f"{number}.txt").read_text("utf-8").split() == caption.split()
    assert max(share_unlike(wanted[0][0], tmp_path / f"{k}.png") for k in (1, 2)) > 1e-3


def test_the_front_pages_network_is_hopfield_cores():
    xi = np.array([[1 if bit == "1" else -1 for bit in bits] for bits in front.pictures().values()])
    net, rng = hc.Network.from_patterns(xi, rule="projection"), np.random.default_rng(0)
    cues = [hc.corrupt(xi[k % 5], f, rng) for k, f in enumerate(np.linspace(0, 1, 11))]
    cues += [*hc.random_patterns(8, net.size, rng), -np.ones(net.size, int), np.sign(xi[:3].sum(0))]
    cues += [np.where(np.arange(net.size) < cut, xi[0], xi[3]) for cut in (3000, 4600, 6000)]
    run = """([patterns, cue, order]) => {
      const network = new Network(patterns);
      network.start(cue);
      network.visit(order);
      const early = [...network.state];
      while (network.visit(order));
      return JSON.stringify([early, [...network.state], network.overlaps()]);
    }"""
    kinds = set()
    with opened("index") as page:
        for cue in cues:
            order = rng.permutation(net.size)
            given = json.dumps([xi.tolist(), cue.tolist(), order.tolist()])
            early, end, overlaps = json.loads(page.evaluate(f"t => ({run})(JSON.parse(t))", given))
            assert early == net.recall(cue, update=order, max_sweeps=1).tolist()
            assert end == net.recall(cue, update=order).tolist()
            assert overlaps == pytest.approx(hc.overlaps(xi, end))
            kinds.add(max(map(abs, overlaps)) == 1)
    assert kinds == {True, False}


@pytest.mark.parametrize("options", [{}, PHONE], ids=["mouse", "phone"])
def test_a_scribble_on_the_front_page_is_mended(options):
    with opened("index", **options) as page:
        cue, answer = page.locator(".cue canvas"), page.locator(".recall canvas")
        status, pixels = page.locator(".recall [role=status]"), "canvas => canvas.toDataURL()"
        expect(cue).to_be_in_viewport(ratio=1)
        expect(status).to_contain_text("The horse, after")
        page.get_by_label("Start from a picture").select_option(label="cat")
        expect(status).to_have_text("The cat.")
        cat = cue.evaluate(pixels)
        for x in range(10, 160, 30):
            (cue.tap if options else cue.click)(position={"x": x, "y": x})
        assert cue.evaluate(pixels) != cat
        page.get_by_role("button", name="Add noise").click()
        expect(status).to_contain_text("The cat, after")
        assert answer.evaluate(pixels) == cat != cue.evaluate(pixels)


def test_the_arrow_keys_go_through_the_front_pages_pictures():
    with opened("index") as page:
        menu, names = page.get_by_label("Start from a picture"), list(front.pictures())
        status, chosen = page.locator(".recall [role=status]"), menu.locator("option:checked")
        steps = [
            *(("ArrowDown", name) for name in names),
            ("Home", names[0]),
            ("ArrowUp", names[0]),
        ]
        for key, name in steps:
            menu.press(key)
            expect(chosen).to_have_text(name)
            expect(status).to_have_text(f"The {name}.")
        page.get_by_role("button", name="Add noise").click()
        expect(chosen).to_have_text("Start from…")


def typed(value):
    return [str(part) for part in (value if isinstance(value, tuple | list) else [value])]


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_page_marks_each_exercise_as_the_notebook_does(lesson):
    cells = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4).cells
    named = {each.name: find(each.name).given() for each in exercises(cells)}
    values = {name: each for name, each in named.items() if isinstance(each, Value)}
    with opened(lesson) as page:
        in_code = page.locator(".needs-notebook, form.code[data-name]")
        expect(in_code).to_have_count(len(named) - len(values))
        expect(page.locator("form.exercise:not(.code)")).to_have_count(len(values))
        for name, exercise in values.items():
            form, right = page.locator(f"form[data-name='{name}']"), exercise.right()
            answers = list(exercise.mistakes.values())
            for factor in (0, -1, 0.9, 0.97, 0.999, 1.0001, 1.03, 100):
                parts = right if isinstance(right, tuple) else [right]
                scaled = [part if isinstance(part, str) else part * factor for part in parts]
                answers.append(tuple(scaled) if isinstance(right, tuple) else scaled[0])
            answers.append(right)
            verdicts = form.evaluate(SUBMIT_EACH, list(map(typed, answers)))
            assert verdicts == [". ".join(exercise.mark(answer)) for answer in answers]
        page.reload()
        expect(page.locator("[data-status=Correct]")).to_have_count(len(values))


def test_a_factor_may_be_written_as_one():
    with opened("12_modern_hopfield") as page:
        form, spellings = page.locator("[data-name='modern.doubling']"), ["×8", "8-fold", "×16"]
        verdicts = form.evaluate(SUBMIT_EACH, list(map(typed, spellings)))
    assert verdicts == [". ".join(find("modern.doubling").mark(text)) for text in spellings]
    assert [verdict.split(".")[0] for verdict in verdicts] == ["Correct", "Correct", "Not yet"]


def test_sums_are_worked_out_and_nothing_else_is_run():
    sums = {
        "3/4": 0.75, "−2": -2, "12 %": 0.12, "4,762": 4762, "0,25": 0.25, "0,125": 0.125,
        "42 462 720": 42462720, "4π/3": 4 * np.pi / 3, "1 - 2/pi": 1 - 2 / np.pi, "1.6e5": 160000,
        "-2^2": -4, "2**3**2": 512, "2^-1": 0.5, "np.arctanh(0.8)": np.arctanh(0.8), ".5": 0.5,
        "1/ln 10": 1 / np.log(10), "32 * log2(5)": 32 * np.log2(5), "9216*9215//2": 42462720,
        "2(1+5)": 12, "1/(1+e²)": 1 / (1 + np.e**2), "8 - 3 - 1": 4, "8/4/2": 1, "OFF": -1,
        "k = 49": 49, "≈0.43": 0.43, "56 km": 56, "3 x 4x2": 24, "1.6×10⁵": 160000, "¼": 0.25,
        "8x": 8, "160k": 160000, "cos(60°)": 0.5, "5//2": 2, "10⁻²": 0.01, "×8": 8, "X 8": 8,
        "8-fold": 8, "by a factor of 2^3": 8, "factor = ×8": 8, "about 56 km": 56, "exp(0)": 1,
    }  # fmt: skip
    nonsense = [
        "1 2",
        "(1",
        "1)",
        "3 +",
        "ten",
        "alert(1)",
        "constructor",
        "1..2",
        "1½",
        "(" * 9999,
    ]
    with opened("01_energy") as page:
        script = "([trimmings, ...texts]) => texts.map(text => calculate(text, trimmings))"
        found = page.evaluate(script, [TRIMMINGS, *sums, *nonsense])
    assert found == pytest.approx([*sums.values(), *[np.nan] * len(nonsense)], nan_ok=True)


@pytest.mark.parametrize(
    "script, remembered",
    [
        (None, True),
        (
            "sessionStorage.once ??= localStorage['hopfield-solved'] = '[{'",
            True,
        ),
        ("Storage.prototype.setItem = k => { if (k.includes('hopfield')) throw Error() }", False),
    ],
    ids=["fresh", "damaged", "forbidden"],
)
def test_a_solved_exercise_is_remembered_until_it_is_cleared(script, remembered):
    with opened("00_start_here", script) as page:
        field, verdict = page.get_by_label("your answer"), page.locator("form [role=status]")
        for text, said in [
            ("", "Not attempted"),
            ("<b>", "“<b>” is not"),
            ("96²(96²-1)/2", "Correct"),
        ]:
            field.fill(text)
            field.press("Enter")
            expect(verdict).to_contain_text(said)
        page.reload()
        expect(page.locator(".tally")).to_have_text(["1 solved"] * remembered)
        page.get_by_role("button", name="Clear").click()
        page.reload()
        expect(page.locator(".tally")).to_have_count(0)
        expect(field).to_be_empty()
