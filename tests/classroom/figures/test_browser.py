"""The course as a learner meets it."""

import lab
from playwright.sync_api import expect

pytestmark = lab.needs_browser


def test_run_all_slide_draw_save_and_reopen(tmp_path):
    with lab.jupyterlab(tmp_path) as page:
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
        expect(page.locator(".jp-RenderedImage img").first).to_be_visible()
        lab.run_all(page)

        recall = lab.live_figure(page, 0)
        with lab.picture_changes(recall):
            recall.locator(".noUi-handle").press("ArrowRight")
        expect(recall.locator(".widget-readout")).to_have_text("0.31")

        scribble = lab.live_figure(page, 1)
        box = scribble.locator("canvas").bounding_box()
        with lab.picture_changes(scribble):
            page.mouse.move(box["x"] + 20, box["y"] + 20)
            page.mouse.down()
            page.mouse.move(box["x"] + 170, box["y"] + 170, steps=8)
            page.mouse.up()

        with page.expect_response(lambda r: r.request.method == "PUT" and ".ipynb" in r.url):
            lab.menu(page, "File", "Save Notebook")
        saved = (tmp_path / "course" / "00_start_here.ipynb").read_text("utf-8")
        assert "image/png" in saved and "widget-view" not in saved
        page.reload()
        expect(page.locator(".jp-RenderedImage img").first).to_be_visible()
        expect(page.get_by_text("model not found")).to_have_count(0)


def test_play_through_a_table_and_edit_the_weights(tmp_path):
    with lab.jupyterlab(tmp_path, "02_four_neurons", height=12_000) as page:
        lab.run_all(page)
        stepper = lab.live_figure(page, 1)
        with lab.picture_changes(stepper):
            stepper.get_by_role("button", name="Play").click()
            expect(stepper.locator("output")).to_have_text("8 of 8")

        graph = lab.live_figure(page, 2)
        with lab.picture_changes(graph):
            graph.locator("input[type=number]").nth(1).fill("5")
            page.keyboard.press("Enter")
        expect(graph.locator("input[type=number]").nth(4)).to_have_value("5")
