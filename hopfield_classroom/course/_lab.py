"""Starting JupyterLab on a copy of the course, alone or as one student's server on a hub."""

import atexit
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from . import _copies, _shell, _stopping, _updating

_HERE = Path(__file__).parent


def open_lab(folder: Path, options: list[str], on_hub: bool) -> None:
    if on_hub and not (find_spec("jupyterhub") and "JUPYTERHUB_API_TOKEN" in os.environ):
        raise ValueError(
            "--hub is for JupyterHub to give, in an environment that has the package jupyterhub. "
            f"To open the course yourself, run: {_shell.command('hopfield', 'lab', folder)}"
        )
    _prepare(folder)
    given = " ".join(options)
    if "root_dir" not in given and "--notebook-dir" not in given:
        options = [f"--ServerApp.root_dir={folder}", *options]
    if "default_url" not in given:
        app = "ServerApp" if on_hub else "LabApp"
        options = [f"--{app}.default_url=/lab/tree/{_copies.FIRST}", *options]
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "allow_root" not in given.replace("-", "_"):
        options = ["--allow-root", *options]
    # No prompt for news or for a restart comes between a lesson's first instruction and its figure.
    configs = [os.environ.get("JUPYTER_CONFIG_PATH"), str(_HERE / "jupyter")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, configs))
    os.environ.setdefault("PYTHONSTARTUP", str(_HERE / "_kernel_start.py"))
    if on_hub:
        from jupyterhub.singleuser import main
    else:
        from jupyterlab.labapp import main

        _start_compiling()
    main(options)
    _stopping.end_requests()


def _start_compiling() -> None:
    quiet = subprocess.DEVNULL  # a lesson compiles for itself whatever this does not
    command = [sys.executable, "-P", "-m", f"{__package__}._compiling"]
    atexit.register(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet).kill)


def _prepare(folder: Path) -> None:
    if folder == _copies.CHECKOUTS_COPY:
        _shell.say(_updating.adopt_work(folder))
    if folder != _copies.ORIGINALS:
        _shell.say(_copies.copy_course(folder))
        _shell.say(notice := _updating.waiting(folder))
        atexit.register(_shell.say, notice)  # by then, the server's log has buried it
