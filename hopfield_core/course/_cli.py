"""The `hopfield` command."""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path

from . import _copies

_FOLDER_HELP = (
    "your copy of the course (default: this folder if it is one, else a checkout's notebooks, "
    f"else ./{_copies.DEFAULT_FOLDER})"
)
_WHAT_WAS_CHECKED = (
    "This tests that the notebooks run, and that the course's own solutions pass their checks.\n"
    "It does not mark your answers. To have one marked, run its cell in JupyterLab."
)


def main() -> None:
    parser = _parser()
    ours, options = _split(sys.argv[1:])
    arguments = parser.parse_args(ours)
    named = Path(arguments.folder).expanduser().resolve() if arguments.folder else None
    folder = named or _copies.usual_folder()
    try:
        if arguments.command == "copy":
            print(_copies.copy_course(folder))
        elif arguments.command == "lab":
            _lab(folder, options)
        elif arguments.command == "check":
            _check(named or _existing(folder), options)
        else:
            _present(_copies.find_lesson(arguments.lesson, named or _existing(folder)), options)
    except (ValueError, OSError) as error:
        sys.exit(f"hopfield: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("hopfield", description="A course on Hopfield networks.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary, further in [
        ("lab", "copy any missing lessons into FOLDER and open it in JupyterLab", "JupyterLab"),
        ("copy", "copy any missing lessons into FOLDER, overwriting nothing", None),
        (
            "check",
            "test the notebooks in FOLDER, with the course's solutions and not yours",
            "pytest",
        ),
        ("present", "show one lesson with live sliders and no code", "Voila"),
    ]:
        epilog = further and f"Further options go to {further}."
        command = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
        if name == "present":
            command.add_argument("lesson", metavar="LESSON", help="a number such as 03, or a file")
        if further:
            command.add_argument("folder", metavar="FOLDER", nargs="?", help=_FOLDER_HELP)
        else:
            command.add_argument("folder", metavar="FOLDER", help="where to put the course")
    return parser


def _split(words: list[str]) -> tuple[list[str], list[str]]:
    """Our own arguments, and the options to pass on together with their values."""
    if not words or words[0] not in ("lab", "check", "present"):
        return words, []
    ours, options = words[:1], list[str]()
    switches = _switches(words[0])
    wants_value = False
    for word in words[1:]:
        is_option = word.startswith("-") and word not in ("-h", "--help")
        (options if is_option or (wants_value and word[:1] != "-") else ours).append(word)
        has_value = "=" in word or (word[1:2] != "-" and len(word) > 2)  # as in -n2
        wants_value = is_option and not has_value and word.lstrip("-") not in switches
    return ours, options


def _switches(command: str) -> Collection[str]:
    """The options of the program behind a command that take no value."""
    if command == "check":
        return (*"qvxsl", "quiet", "verbose", "exitfirst", "collect-only", "co", "no-header")
    from jupyter_server.serverapp import flags
    from jupyterlab.labapp import LabApp

    return {*flags, *LabApp.flags}


def _existing(folder: Path) -> Path:
    """The learner's copy if there is one, else the notebooks that came with the package."""
    return folder if folder.is_dir() else _copies.ORIGINALS


def _lab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import main as jupyterlab

    if folder != _copies.ORIGINALS:
        print(_copies.copy_course(folder), flush=True)
    given = " ".join(options)
    if "root_dir" not in given and "--notebook-dir" not in given:
        options = [f"--ServerApp.root_dir={folder}", *options]
    if "default_url" not in given:
        options = [f"--LabApp.default_url=/lab/tree/{_copies.FIRST}", *options]
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "allow_root" not in given.replace("-", "_"):
        options = ["--allow-root", *options]
    # No prompt for news or for a restart comes between a lesson's first instruction and its figure.
    configs = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, configs))
    jupyterlab(options)


def _check(folder: Path, options: list[str]) -> None:
    if not any(folder.glob("*.ipynb")):
        raise ValueError(
            f"There are no notebooks in {folder}. Name the folder that holds them, or get them "
            f"with: hopfield copy {shlex.quote(str(folder))}"
        )
    # Ignore any pytest settings around the copy, write nothing there, and take only notebooks.
    alone = ["-c", os.devnull, f"--rootdir={folder}", "--noconftest", "-p", "no:cacheprovider"]
    only = ["-o", "python_files=", "-o", "norecursedirs=*", "-p", "no:doctest"]
    validation = ["--nbval", "--nbval-current-env", "-p", f"{__package__}._validation"]
    command = [sys.executable, "-P", "-m", "pytest", *alone, *only, *validation, *options]
    status = subprocess.call(command, cwd=folder)
    print(_WHAT_WAS_CHECKED)
    sys.exit(status)


def _present(lesson: Path, options: list[str]) -> None:
    if not find_spec("voila"):
        raise ValueError(
            "Presenting needs Voila. In a checkout, run `make present ARGS=03`; "
            "elsewhere, run `pip install voila` in the course's environment."
        )
    from voila.app import Voila

    from ._presenting import write_for_projector

    if "token" not in " ".join(options):
        options = ["--Voila.auto_token=True", *options]
    with tempfile.TemporaryDirectory() as scratch:
        write_for_projector(lesson, Path(scratch, lesson.name))
        Voila.launch_instance([str(Path(scratch, lesson.name)), *options])
