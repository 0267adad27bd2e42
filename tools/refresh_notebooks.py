"""Run notebooks from top to bottom and save them cleanly: all of them, or those named.

The map, the links and the tables of lessons are brought up to date first, wherever they are.
"""

import argparse
import base64
import io
import sys
import time
from collections import Counter
from pathlib import Path

import course_map
import nbformat
from lesson_times import restate
from nbclient import NotebookClient
from PIL import Image

from hopfield_classroom._fingerprints import FINGERPRINTS, fingerprint
from hopfield_classroom._outputs import is_progress_bar
from hopfield_classroom.course._editions import edition_of, record_line
from hopfield_classroom.course._saving import keep_stills

ROOT = Path(__file__).resolve().parents[1]
KEPT = ("tags", "slideshow")
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def derive(root: Path) -> list[Path]:
    """Rewrite the files whose derived parts are stale, and list them. Nothing is run."""
    stale = course_map.stale(root)
    for path, content in stale.items():
        if isinstance(content, str):
            path.write_text(content, "utf-8")
        else:
            save(content, path)
    return list(stale)


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": path.parent}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    keep_stills(notebook)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = [output for output in cell.outputs if not is_progress_bar(output)]
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = shrink(output.data["image/png"])
    save(notebook, path)


def save(notebook: nbformat.NotebookNode, path: Path) -> None:
    """Tidy the metadata, and record this edition so that `hopfield update` will know its text."""
    restate(notebook.cells)
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = fingerprint(cell.source, seen[cell.source])
        cell.metadata = {key: cell.metadata[key] for key in KEPT if cell.metadata.get(key)}
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    own = {key: value for key, value in notebook.metadata.items() if key == "hopfield"}
    notebook.metadata = nbformat.from_dict(
        {**METADATA, **own, "hopfield_edition": edition_of(notebook)}
    )
    notebook.nbformat_minor = 5
    nbformat.write(notebook, path)
    known = {*FINGERPRINTS.read_text("ascii").splitlines(), record_line(notebook)}
    FINGERPRINTS.write_text("".join(f"{line}\n" for line in sorted(known)), "ascii")


def shrink(png: str) -> str:
    """The same picture in 256 colours, at a third of the size."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    file = io.BytesIO()
    reduced = image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    reduced.save(file, "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def main() -> None:
    parser = argparse.ArgumentParser("make notebooks ARGS=…", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    parser.add_argument(
        "--no-run", action="store_true", help="keep the saved outputs, if no code has changed"
    )
    given = parser.parse_args()
    for path in given.notebooks:
        if not path.is_file():
            parser.error(f"there is no notebook {path}")
    try:
        for path in derive(ROOT):
            print(f"{path.name}: derived parts rewritten")
    except ValueError as error:
        sys.exit(f"Nothing was changed. {error}")
    for path in given.notebooks or sorted(ROOT.glob("notebooks/*.ipynb")):
        if given.no_run:
            save(nbformat.read(path, as_version=4), path)
        else:
            began = time.perf_counter()
            refresh(path)
            print(f"{path.name}: {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()
