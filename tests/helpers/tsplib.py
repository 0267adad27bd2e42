"""TSPLIB's files, which are not distributed with the course: see docs/tours.md."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("HOPFIELD_TSPLIB", ""))
needed = pytest.mark.skipif(
    not os.environ.get("HOPFIELD_TSPLIB"), reason="HOPFIELD_TSPLIB does not name TSPLIB's folder"
)
