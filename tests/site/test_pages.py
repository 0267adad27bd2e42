"""Every page of the built site, used as a reader would use it."""

import base64
import io
import json
import re
import wave
from pathlib import Path

import nbformat
import numpy as np
import pytest
from built_site import LESSONS, PHONE, ROOT, SITE, figures, opened, picture, sampled
from lab import needs_browser
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, needs_browser]
each_lesson = pytest.mark.parametrize("lesson", LESSONS)

# What each control says: its readout, or the option that is chosen.
SAID = """figure => [...figure.querySelectorAll('[data-control]')].map(view => {
  const box = view.querySelector('[type=checkbox]');
  if (box) return box.checked ? 'yes' : 'no';
  return view.querySelector('output, option:checked, :checked + span').textContent;
})"""
HURRY = "const wait = setTimeout; setTimeout = (f, ms, ...a) => wait(f, ms / 50, ...a)"
START_AGAIN = "figure => figure.live.show(figure.live.grid.start, [])"
UNFOLD = "document.querySelectorAll('details').forEach(fold => fold.open = true)"


def drawn(figure, described):
    """The frame on the screen, which must be the one for the values that the controls show."""
    name, said = picture(figure), figure.evaluate(SAID)
    (row,) = [
        (file, described["captions"][caption])
        for setting, file, caption, last in described["frames"]
        if said
        == [
            control["texts"][stop] if control["texts"] else f"{stop} of {last}"
            for control, stop in zip(described["controls"], setting, strict=True)
        ]
    ]
    assert (name, figure.locator("figcaption").text_content()) == row
    return name


def moves(view):
    """Takes a control to its ends, or through its options, with the keyboard."""
    if view.locator("[type=radio]").count():
        for _ in range(view.locator("[type=radio]").count()):
            yield view.locator(":checked").press("ArrowRight")
    elif view.locator("[type=checkbox]").count():
        for _ in range(2):
            yield view.locator("input").press(" ")
    else:
        for key in ("Home", "ArrowDown" if view.locator("select").count() else "ArrowRight", "End"):
            yield view.locator("select, input").press(key)


def play_to_the_end(figure, described, k):
    figure.locator(".player [type=range]").press("Home")
    first = drawn(figure, described)
    figure.get_by_role("button", name="Play").click()
    expect(figure.locator(".player output")).to_have_text(re.compile(r"^(\d+) of \1$"))
    expect(figure.get_by_role("button", name="Play")).to_be_visible()
    assert drawn(figure, described) != first
    end = figure.evaluate(SAID)[k]
    figure.get_by_label("One step back").click()
    assert drawn(figure, described) and figure.evaluate(SAID)[k] != end


def click_two_corners(figure, described, click):
    image, read = figure.locator(".picture img"), []
    for share in (0.03, 0.97):
        x, y = (low + share * (high - low) for low, high in click["panel"])
        box = image.bounding_box()
        image.click(position={"x": x * box["width"], "y": (1 - y) * box["height"]})
        assert drawn(figure, described)
        said = figure.evaluate(SAID)
        read.append([float(said[k].replace("−", "-")) for k in click["controls"]])
    assert np.less(*read).all(), described["name"]


@pytest.mark.parametrize("lesson", sampled(LESSONS))
def test_every_control_changes_its_picture_to_the_one_that_it_names(lesson):
    cells = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4).cells
    assert len(figures(lesson)) == sum(cell.source.count("@cr.live(") for cell in cells) >= 2
    with opened(lesson, HURRY) as page:
        for described in figures(lesson):
            assert all((SITE / "frames" / f"{row[1]}.webp").exists() for row in described["frames"])
            figure = page.locator(f"#figure-{described['name']}")
            figure.scroll_into_view_if_needed()
            for k, control in enumerate(described["controls"]):
                figure.evaluate(START_AGAIN)
                view = figure.locator(f"[data-control='{control['name']}']")
                expect(figure.get_by_label(control["label"], exact=True)).to_be_visible()
                seen = {drawn(figure, described), *(drawn(figure, described) for _ in moves(view))}
                assert len(seen) > 1, f"{described['name']}: {control['name']} does nothing"
                if control["kind"] == "play":
                    play_to_the_end(figure, described, k)
            if described["click"]:
                figure.evaluate(START_AGAIN)
                click_two_corners(figure, described, described["click"])


@each_lesson
def test_a_page_is_light_whole_and_unclipped(lesson):
    cells = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4).cells
    saved = [out for cell in cells for out in cell.get("outputs", [])]
    with opened(lesson) as page:
        expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
        images = page.locator("article .picture img").all()
        assert len(images) == sum("image/png" in out.get("data", {}) for out in saved)
        for image in images:
            image.scroll_into_view_if_needed()
            image.evaluate("image => image.decode()")
            page.wait_for_timeout(100)
            assert len(image.get_attribute("alt")) > 15
        names = {Path(url).name for url in page.loaded if "/frames/" in url}
        assert len(names) > len(figures(lesson))
        assert sum((SITE / "frames" / name).stat().st_size for name in names) < 1e6

        expect(page.locator("article details[open], mjx-merror")).to_have_count(0)
        page.evaluate(UNFOLD)
        clipped = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
        assert page.locator("article :is(pre, .controls, .picture)").evaluate_all(clipped) == []
        page.set_viewport_size(PHONE["viewport"])
        assert page.locator("html, article :is(.controls, form)").evaluate_all(clipped) == []
    offered = SITE / "notebooks" / f"{lesson}.ipynb"
    assert offered.read_bytes() == (ROOT / "notebooks" / offered.name).read_bytes()


def test_no_other_page_scrolls_sideways_on_a_small_phone():
    others = [*SITE.glob("*.html"), *SITE.glob("api/*.html"), *SITE.glob("docs/*.html")]
    with opened("index", **PHONE | {"viewport": {"width": 320, "height": 640}}) as page:
        widths = {}
        for path in others:
            page.goto(path.as_uri())
            widths[path.name] = page.evaluate("document.documentElement.scrollWidth")
    assert len(widths) > 20 and {name: w for name, w in widths.items() if w > 320} == {}


def test_a_phones_drawers_close_on_a_choice():
    with opened("06_phase_diagram", **PHONE) as page:
        drawer = page.locator("dialog[open]")
        for heading in ("Sources", "3. The equations"):
            page.locator(".secondary-toggle").tap()
            drawer.get_by_role("link", name=heading).tap()
            expect(drawer).to_have_count(0)
            expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()
        page.locator(".primary-toggle").tap()
        drawer.locator("a.current").tap()
        expect(drawer).to_have_count(0)


def test_a_notebook_is_saved_from_a_disk():
    with opened("07_sequences") as page:
        for link in page.locator("a[download]").all() * 2:
            with page.expect_download() as saved:
                link.click()
            offered = SITE / "notebooks" / link.get_attribute("href")
            assert saved.value.suggested_filename == "07_sequences.ipynb"
            assert saved.value.path().read_bytes() == offered.read_bytes()
        assert page.url.endswith(".html") and saved.value.failure() is None


def test_the_melodies_sound():
    with opened("07_sequences") as page:
        players = page.locator("audio").all()
        assert len(players) == 2
        for player in players:
            player.click(position={"x": 20, "y": 27})
            page.wait_for_function("audio => audio.currentTime > 0.2", arg=player.element_handle())
            sound = base64.b64decode(player.get_attribute("src").partition(",")[2])
            with wave.open(io.BytesIO(sound)) as file:
                assert len(set(file.readframes(file.getframerate()))) > 50


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_finger_drags_a_slider_and_the_labels_stand_out(theme):
    with opened("00_start_here", color_scheme=theme, **PHONE) as page:
        figure, described = page.locator("figure.live").first, figures("00_start_here")[0]
        slider = figure.get_by_role("slider", name="damage")
        slider.scroll_into_view_if_needed()
        before, box = drawn(figure, described), slider.bounding_box()
        share = int(slider.input_value()) / int(slider.get_attribute("max"))
        touch = page.context.new_cdp_session(page)
        for step, x in enumerate(np.linspace(8 + share * (box["width"] - 16), box["width"], 8)):
            points = [{"x": box["x"] + x, "y": box["y"] + box["height"] / 2}]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(figure.locator("output")).to_have_text("1.00")
        assert drawn(figure, described) != before

        image = figure.locator(".picture img")
        figure.get_by_role("button", name="Enlarge").tap()
        assert image.bounding_box()["width"] == described["width"]

        def lightness(selector, part):
            colour = page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{part}")
            return np.mean([float(x) for x in re.findall(r"[\d.]+", colour)[:3]])

        assert (lightness("body", "backgroundColor") < 60) == (theme == "dark")
        for text, ground in [(".live output", "body"), (".live select", ".live select")]:
            assert abs(lightness(text, "color") - lightness(ground, "backgroundColor")) > 140


def test_a_slow_or_lost_frame_leaves_the_last_picture_and_its_value():
    with opened("00_start_here") as page:
        held, host = [], "https://course.invalid/some/folder/"

        def serve(route):
            route.fulfill(path=SITE / route.request.url.removeprefix(host).partition("?")[0])

        page.route(f"{host}**", serve)
        page.goto(f"{host}notebooks/00_start_here.html")
        figure, described = page.locator("figure.live").first, figures("00_start_here")[0]
        before = drawn(figure, described)
        page.wait_for_load_state("networkidle")
        page.route("**/frames/*", hold := lambda route: held.append(route))
        figure.evaluate("figure => fetcher.images.clear()")
        figure.get_by_label("picture").select_option("coffee")
        figure.get_by_role("slider").press("End")
        page.wait_for_timeout(500)
        expect(figure).to_have_attribute("aria-busy", "true")
        expect(figure.locator("output")).to_have_text("0.30")
        while figure.get_attribute("aria-busy") or page.evaluate("fetcher.busy"):
            while held:
                held.pop().abort()
        expect(figure.locator(".notice")).to_contain_text("could not be loaded")
        assert drawn(figure, described) and figure.evaluate(SAID)[1] == "0.30"

        page.unroute("**/frames/*", hold)
        figure.get_by_role("slider").press("End")
        assert drawn(figure, described) != before and figure.evaluate(SAID)[1] == "1.00"
        expect(figure.locator(".notice")).to_be_empty()
        page.loaded[:] = [url for url in page.loaded if not url.startswith(host)]


def test_a_control_that_had_to_move_is_named():
    with opened("08_graded_neurons") as page:
        figure = page.locator("#figure-landscape")
        figure.locator("[data-control=gain] input").press("End")
        figure.locator("[data-control=v1] input").press("End")
        picture(figure)
        said = figure.evaluate(SAID)
        notice = figure.locator(".notice").text_content()
        assert (said[1] == "2.0" and "gain λ to 2.0" in notice) and said[3] == "0.85"


def test_a_slider_skips_missing_stops_rather_than_undo_a_click():
    with opened("10_mean_field_flows") as page:
        figure = page.locator("#figure-portrait")
        figure.locator("[data-control=q1] input").press("End")
        temperatures = set()
        for key in ("End", "ArrowLeft", "Home", "ArrowRight"):
            figure.locator("[data-control=T] input").press(key)
            picture(figure)
            _, temperature, _, q1, _ = figure.evaluate(SAID)
            temperatures.add(temperature)
            assert q1 == "0.60"
        assert len(temperatures) > 1 and "2.00" not in temperatures
        figure.get_by_role("button", name="Start again").click()
        picture(figure)
        assert figure.evaluate(SAID) == ["chase", "0.50", "1000", "0.20", "0.10"]


def test_after_back_the_controls_and_verdicts_agree_with_what_is_shown():
    with opened("06_phase_diagram") as page:
        figure, form = page.locator("figure.live").first, page.locator("[data-name='phases.read']")
        menus, slider = form.locator("select"), figure.get_by_role("slider").first
        for k, phase in enumerate(["retrieval", "spin glass", "spin glass", "paramagnet"]):
            menus.nth(k).select_option(phase)
        form.get_by_role("button", name="Check").click()
        menus.first.select_option("paramagnet")
        start = slider.input_value()
        slider.press("End")
        page.locator("a.right-next").click()
        page.go_back()
        page.wait_for_timeout(500)
        expect(form.get_by_role("status")).to_contain_text("Correct")
        assert (menus.first.input_value(), slider.input_value()) == ("retrieval", start)
        expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
        expect(page.locator("p mjx-container[tabindex='0']")).to_have_count(0)


def test_the_site_is_small_enough():
    """A coarse site is judged by what the whole grids would weigh."""
    total = sum(p.stat().st_size for p in SITE.rglob("*") if p.is_file() and p.suffix != ".webp")
    for lesson in LESSONS:
        for each in figures(lesson):
            sizes = [(SITE / "frames" / f"{row[1]}.webp").stat().st_size for row in each["frames"]]
            kept = json.loads((ROOT / ".site_cache" / f"{lesson}.{each['name']}.json").read_bytes())
            total += np.mean(sizes) * len(kept["survey"]["settings"])
    assert total < 250e6
