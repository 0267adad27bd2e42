"""Tables for a spreadsheet, in which people's text stays text."""

import csv
import io
import re
from collections.abc import Iterable

# Where the decimal mark is a comma, a spreadsheet starts a new cell at each semicolon.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]{0,99}[-=+@＝＋－＠])|^(?=\s+[-=+@])")
_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """A CSV file, with an apostrophe before any text that would be run as a formula."""
    file = io.StringIO()
    csv.writer(file).writerows(map(_escape_formula, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")  # Excel needs the mark to recognise UTF-8


def _escape_formula(cell: object) -> str:
    text = "" if cell is None else str(cell)
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub("'", text)
