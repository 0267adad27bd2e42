"""A quick way to write a PNG."""

import struct

import numpy as np

from hopfield_core._checks import Array

try:
    from isal import isal_zlib as zlib
except ImportError:  # it is six times quicker, but is not made for every processor
    import zlib  # type: ignore[no-redef]


def quick_png(pixels: Array) -> bytes:
    """RGBA pixels as a PNG. Pillow tries every filter on every row, but the row above will do."""
    height, width, _ = pixels.shape
    rows, filtered = pixels.reshape(height, -1), np.empty((height, 1 + 4 * width), np.uint8)
    filtered[:, 0], filtered[0, 1:] = 2, rows[0]  # 2 says that the row above is subtracted
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),  # 8 bits each of RGBA
        b"IDAT" + zlib.compress(filtered.data, 1),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
