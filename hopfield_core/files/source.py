"""Where a reader's bytes come from, and how it says what is wrong with them."""

import codecs
import io
import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, TypeAlias

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | bytes | Mapping[str, Any] | Sequence[Any]

MAX_FILE_BYTES = 500_000_000  # a 50-megapixel TIFF with four 16-bit channels takes 400 MB
MAX_TEXT_BYTES = 50_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): (
        "this is a workbook or an archive, not text. Save the sheet as CSV, or unpack the archive."
    ),
    (b"\x1f\x8b",): "this file is compressed. Unpack it first.",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"): "this is a picture, not a table.",
    (b"%PDF", b"{\\rtf"): "this is a formatted document. Save it as plain text or CSV.",
}


class FileError(ValueError):
    """A fault in a file, already described with the file's name."""


@dataclass
class Source:
    """An open file, with the name by which its owner knows it."""

    name: str
    stream: IO[bytes]
    size: int
    notes: list[str] = field(default_factory=list)

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(self._describe(cause, line))

    def note(self, choice: str, line: int | None = None) -> None:
        """Record a choice made for the owner, who gets it as a warning if the reading succeeds."""
        self.notes.append(self._describe(choice, line))

    def _describe(self, text: str, line: int | None) -> str:
        return f"{self.name}, line {line}: {text}" if line else f"{self.name}: {text}"

    def start(self, count: int = 16) -> bytes:
        """The first bytes, leaving the stream at its beginning."""
        self.stream.seek(0)
        head = self.stream.read(count)
        self.stream.seek(0)
        return head

    def refuse_above(self, limit: int, kind: str) -> None:
        if self.size > limit:
            raise self.error(
                f"the file is too large at {self.size / 1e6:,.1f} MB. "
                f"The limit for {kind} is {limit // 10**6} MB."
            )

    def lines(self) -> list[str]:
        """The text, whatever its encoding and line ends."""
        head = self.start(4096)
        for signatures, cause in _NOT_TEXT.items():
            if head.startswith(signatures):
                raise self.error(cause)
        self.refuse_above(MAX_TEXT_BYTES, "text")
        text = self._decode(self.stream.read(), head).replace("\ufeff", "").rstrip("\x1a")
        text = re.sub(r"\r*\n|[\r\f\x85\u2028]", "\n", text)
        if stray := re.search(r"[\x00-\x08\x0e-\x1f]", text):
            line = text.count("\n", 0, stray.start()) + 1
            raise self.error("this is binary data, not text. Save it as CSV or plain text.", line)
        if not text.strip():
            raise self.error("the file is empty.")
        return text.split("\n")

    def _decode(self, data: bytes, head: bytes) -> str:
        encodings = [name for mark, name in _MARKS.items() if head.startswith(mark)][:1]
        if not encodings and head.count(0) > len(head) / 4:  # UTF-16 without its mark
            encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
        encoding = encodings[0] if encodings else "utf-8"
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        # Windows-1252 seldom forms UTF-8 by accident, so mostly sound accents mean damaged UTF-8.
        sound = len(data.decode("utf-8", "ignore").encode())
        accents = sound - len(data.decode("ascii", "ignore"))
        if not encodings and accents <= len(data) - sound:
            text = data.decode("cp1252", "replace")
            if "\ufffd" not in text:
                if re.search(r"[^\x00-\x7f]{4}", text):
                    self.note("the text was read as Windows-1252. If that is wrong, use UTF-8.")
                return text
        raise self.error(
            "this is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV in UTF-8.", line
        )


@contextmanager
def opened(file: File) -> Iterator[Source]:
    """Open a path, an upload, a binary file object or bytes, and warn of its notes at the end."""
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        if path.is_dir():
            raise FileError(f"{file}: this is a folder. Name one of the files in it.")
        with path.open("rb") as stream:
            source = _from_stream(stream, path.name)
            yield _checked(source)
    else:
        source = _from_memory(file)
        yield _checked(source)
    for note in source.notes:
        warnings.warn(note, stacklevel=4)


def _checked(source: Source) -> Source:
    source.refuse_above(MAX_FILE_BYTES, "any file")
    if source.size == 0:
        raise source.error("the file is empty.")
    return source


def _from_memory(file: Any) -> Source:
    if hasattr(file, "accept"):  # an ipywidgets.FileUpload
        file = file.value
    if isinstance(file, tuple | list) and all(isinstance(each, Mapping) for each in file):
        if len(file) != 1:
            raise ValueError(
                f"The upload holds {len(file)} files. Choose a file first, and read one at a time."
            )
        file = file[0]
    if isinstance(file, Mapping) and "content" in file:
        return _from_stream(io.BytesIO(file["content"]), str(file.get("name", "The upload")))
    if isinstance(file, bytes | bytearray | memoryview):
        return _from_stream(io.BytesIO(file), "The file")
    if isinstance(file, io.TextIOBase):
        raise TypeError('The file is open as text. Open it with mode "rb", or give its path.')
    if hasattr(file, "read"):
        name = getattr(file, "name", None)
        return _from_stream(file, Path(name).name if isinstance(name, str) else "The file")
    mend = " Save a data frame with .to_csv first." * hasattr(file, "to_csv")
    raise TypeError(
        f"path must be a path, an upload or a binary file object, not {type(file).__name__}.{mend}"
    )


def _from_stream(stream: IO[bytes], name: str) -> Source:
    if not (hasattr(stream, "seekable") and stream.seekable()):
        stream = io.BytesIO(stream.read(MAX_FILE_BYTES + 1))
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return Source(name, stream, size)
