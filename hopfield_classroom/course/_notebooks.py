"""Opening a notebook that may be damaged, and saving a file whole or not at all."""

import os
import shutil
import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode

MAX_BYTES = 200_000_000


def read(path: Path) -> NotebookNode:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"{path.name} is larger than the limit of {MAX_BYTES // 10**6} MB.")
        if not path.is_file():
            raise ValueError(f"{path.name} is not a file.")
        return parse(path.read_bytes(), path.name)
    except OSError as error:
        raise ValueError(f"{path.name} cannot be read: {error.strerror}.") from None


def parse(content: bytes, name: str) -> NotebookNode:
    """The notebook, in which each cell is sure to have its text, metadata and any outputs."""
    try:
        with warnings.catch_warnings(action="ignore"):
            notebook = nbformat.convert(nbformat.reader.reads(content.decode("utf-8-sig")), 4)
        for cell in notebook.cells:
            cell.source.encode()
            outputs = cell.setdefault("outputs", []) if cell.cell_type == "code" else []
            if not all(isinstance(each, dict) for each in [cell.metadata, *outputs]):
                raise TypeError
    except Exception:  # JSON of the wrong shape fails in many ways
        merged = b"\n<<<<<<< " in content
        cause = "it holds the marks of a git conflict" if merged else "it is not a whole notebook"
        raise ValueError(f"{name} is damaged: {cause}.") from None
    return notebook


def as_bytes(notebook: NotebookNode) -> bytes:
    return (nbformat.v4.writes_json(notebook) + "\n").encode("utf-8", "backslashreplace")


def save(path: Path, content: bytes) -> None:
    """Write under another name first, so that an interruption or a full disk leaves no half."""
    path = path.resolve()
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
