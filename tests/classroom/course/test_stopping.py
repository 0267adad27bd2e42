"""JupyterLab stops when it is told to, whatever it was doing."""

import threading
import time
import urllib.request
from contextlib import suppress
from urllib.parse import urlsplit

import lab
import pytest

SLOW_DISK = """
import pathlib, time
from anyio import to_thread
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

class SlowDisk(AsyncLargeFileManager):
    async def get(self, path, *arguments, **options):
        if path.endswith("slow.txt"):
            pathlib.Path(self.root_dir, "asked").touch()
            for _ in range(10_000):
                await to_thread.run_sync(time.sleep, 0.1)
        return await super().get(path, *arguments, **options)

c.ServerApp.contents_manager_class = SlowDisk
"""


def ask(address):
    with suppress(OSError):
        urllib.request.urlopen(address).close()


@pytest.mark.slow
def test_lab_stops_in_the_middle_of_a_request(tmp_path):
    config, course = tmp_path / "config.py", tmp_path / "course"
    config.write_text(SLOW_DISK)
    with lab.served(tmp_path, "lab", "--no-browser", course, f"--config={config}") as address:
        slow = urlsplit(address)._replace(path="/api/contents/slow.txt").geturl()
        reader = threading.Thread(target=ask, args=[slow], daemon=True)
        reader.start()
        while reader.is_alive() and not (course / "asked").exists():
            time.sleep(0.1)
        assert reader.is_alive()
    log = (tmp_path / "server.log").read_text()
    assert "Traceback" not in log.partition("stopping")[2]
