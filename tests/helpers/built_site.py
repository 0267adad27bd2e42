"""The site that `make site` has built, opened from the disk in a Chromium that is offline."""

import json
import re
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from lab import chromium
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SITE = ROOT / "site"
LESSONS = [path.stem for path in sorted((ROOT / "notebooks").glob("[0-9A]*_*.ipynb"))]
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


def sampled(lessons):
    """As parameters, of which QUICK=1 keeps every third lesson, the workshops and the primer."""
    kept = {*LESSONS[::3], *LESSONS[18:20], LESSONS[-1]}
    return [pytest.param(x, marks=() if x in kept else pytest.mark.thorough) for x in lessons]


def address(name):
    path = SITE / ("index.html" if name == "index" else f"notebooks/{name}.html")
    assert path.exists(), "Run `make site-check`, which builds the site first."
    return path.as_uri()


def figures(lesson):
    """What a page knows of each of its live figures."""
    html = (SITE / "notebooks" / f"{lesson}.html").read_text("utf-8")
    found = re.findall(r'(?s)<figure class="live".*?json">(.*?)</script>', html)
    return list(map(json.loads, found))


@contextmanager
def opened(name, script=None, **options):
    """A page, whose `loaded` lists its requests. A script's error or a network call fails it."""
    options = {"viewport": {"width": 1366, "height": 768}, "offline": True} | options
    with chromium().new_page(**options) as page:
        page.set_default_timeout(30_000)
        expect.set_options(timeout=30_000)
        errors, page.loaded = [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: page.loaded.append(request.url))
        if script:
            page.add_init_script(script)
        page.goto(address(name))
        yield page
    assert errors == []
    assert [url for url in page.loaded if not url.startswith(("file:", "data:"))] == []


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@cache
def _server():
    """As `python -m http.server`, with the site in a folder and not at the root."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=ROOT))
    Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/site/"


@contextmanager
def served(lesson, **options):
    """A page from a server on this machine. No other host can be reached, or may be asked for."""
    home, errors, requests = _server(), [], []
    nowhere = {"server": "http://127.0.0.1:9", "bypass": "127.0.0.1"}  # which binds workers too
    options = {"viewport": {"width": 1366, "height": 768}, "proxy": nowhere} | options
    with chromium().new_context(**options) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        page.loaded = []
        page.on("pageerror", lambda error: errors.append(error))
        page.context.on("request", lambda request: page.loaded.append(request.url))
        page.context.on("request", lambda request: requests.append(request))
        page.goto(f"{home}notebooks/{lesson}.html")
        yield page
    assert errors == []
    assert [url for url in page.loaded if not url.startswith((home, "data:", "blob:"))] == []
    assert {request.method for request in requests} == {"GET"}


def picture(figure):
    """The name of the frame on the screen, once nothing is awaited."""
    expect(figure).not_to_have_attribute("aria-busy", "true")
    image = figure.locator(".picture img")
    assert image.evaluate("async image => (await image.decode(), image.naturalWidth)") > 0
    return Path(image.get_attribute("src")).stem
