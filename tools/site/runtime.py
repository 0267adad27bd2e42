"""Python for the pages: Pyodide and NumPy from the registries, and the course's own code."""

import hashlib
import io
import json
import os
import re
import tarfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urljoin
from urllib.request import urlopen

import numpy as np

import hopfield_classroom as cr
import hopfield_core as hc
from hopfield_classroom.course._notebooks import save

from .boxes import script

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
# The wheel must be built for this Pyodide's Python and platform.
PYODIDE = "pyodide-314.0.7.tgz"
NUMPY = "numpy-2.6.0-cp314-cp314-pyemscripten_2026_0_wasm32.whl"
SHA256 = {
    PYODIDE: "66b7949e5a0cba2250b586d7e368bf12fb482800748d182c4618254b685ffaa0",
    NUMPY: "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc",
}
_PARTS = "pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm python_stdlib.zip pyodide-lock.json"
_LOADS = np.linspace(0, 0.3, 3001)
_SHIPPED = (
    "hopfield_core/**/*.*",
    "hopfield_classroom/*.py",
    "hopfield_classroom/exercises/**/*.py",
    "hopfield_classroom/readers/*.py",
    "hopfield_classroom/figures/_png.py",
    "tools/site/needs.py",
    "tools/site/inpage/*.py",
)


def fetched(name: str, cache: Path) -> bytes:
    """A pinned file, from the cache if it is whole there."""
    path = cache / "runtime" / name
    if path.exists() and _is_pinned(name, content := path.read_bytes()):
        return content
    try:
        content = _get(_address(name))
    except OSError as error:
        raise ValueError(
            f"{name} could not be fetched ({error}). Without a network, put it in {path.parent}."
        ) from None
    if not _is_pinned(name, content):
        raise ValueError(f"The registry's {name} does not have the hash that is pinned for it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    save(path, content)
    return content


def _is_pinned(name: str, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == SHA256[name]


def _address(name: str) -> str:
    if name == PYODIDE:
        registry = os.environ.get("NPM_CONFIG_REGISTRY", "https://registry.npmjs.org")
        return f"{registry.rstrip('/')}/pyodide/-/{name}"
    index = f"{os.environ.get('PIP_INDEX_URL', 'https://pypi.org/simple').rstrip('/')}/numpy/"
    if link := re.search(rf'href="([^"#]*{re.escape(name)})["#]', _get(index).decode()):
        return urljoin(index, link[1])
    raise OSError("the index does not list it")


def _get(address: str) -> bytes:
    with urlopen(address, timeout=180) as response:
        return response.read()


def write(folder: Path, lessons: Mapping[Path, Any], cache: Path) -> None:
    folder.mkdir()
    with tarfile.open(fileobj=io.BytesIO(fetched(PYODIDE, cache))) as package:
        for name in _PARTS.split():
            part: Any = package.extractfile(f"package/{name}")
            (folder / name).write_bytes(part.read())
    (folder / "numpy.zip").write_bytes(fetched(NUMPY, cache))
    (folder / "course.zip").write_bytes(course(lessons))
    size = sum(path.stat().st_size for path in folder.iterdir() if path.suffix != ".mjs")
    worker = (HERE / "inpage" / "worker.js").read_text("utf-8")
    (folder / "worker.js").write_text(f"const SIZE = {size};\n{worker}", "utf-8")


def course(lessons: Mapping[Path, Any]) -> bytes:
    """The packages, each lesson's statements, and what those would need Pillow or SciPy for."""
    file, arrays = io.BytesIO(), io.BytesIO()
    code = " ".join(cell.source for lesson in lessons.values() for cell in lesson.cells)
    sizes = set(re.findall(r"read_picture\(.*?\((\d+), (\d+)\)\)", code))
    read: dict[str, Any] = {
        f"{name} {high} {wide}": cr.read_picture(path, (int(high), int(wide))).astype(np.int8)
        for name, path in hc.data.picture_files().items()
        for high, wide in sorted(sizes)
    }
    np.savez(arrays, theory=[_LOADS, hc.theory.retrieval_overlap(_LOADS)], **read)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for pattern in _SHIPPED for path in ROOT.glob(pattern)):
            if "__pycache__" not in path.parts:
                archive.write(path, path.relative_to(ROOT))
        archive.writestr("tools/site/inpage/computed.npz", arrays.getvalue())
        for path, lesson in lessons.items():
            archive.writestr(f"tools/site/inpage/{path.stem}.json", json.dumps(script(lesson)))
    return file.getvalue()
