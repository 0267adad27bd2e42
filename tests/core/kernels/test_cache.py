"""Whatever happens to the cache of compiled code, it costs a compilation and nothing more."""

import errno
import importlib.util
import shutil
import sys

import numba
import pytest
from numba.core import caching

from hopfield_core.kernels import _cache

SOURCE = """
from hopfield_core.kernels._cache import kernel

@kernel()
def double(x):
    return 2 * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Load a kernel afresh, as a new process does, and say how many compilations it needed."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "small.py").write_text(SOURCE)

    def start(*values):
        spec = importlib.util.spec_from_file_location("small", tmp_path / "small.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        for value in values or (21,):
            assert repr(module.double(value)) == repr(2 * value)
        return sum(module.double.stats.cache_misses.values())

    return start


def flip_a_byte(content):
    at = content.find(b"\x7fELF") + 80 if b"\x7fELF" in content else len(content) // 2
    return content[:at] + bytes([content[at] ^ 0xFF]) + content[at + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: bytes(len(b)), flip_a_byte]
)
def test_a_damaged_file_is_compiled_once_and_mended(start, tmp_path, suffix, damage):
    assert [start(), start()] == [1, 0]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [1, 0]


def test_code_for_other_types_or_older_sources_is_not_run(start, tmp_path, monkeypatch):
    assert start(21, 0.25) == 2
    shutil.copy(*sorted(tmp_path.rglob("*.nbc")))
    assert start(21, 0.25) == 1
    monkeypatch.setattr(_cache, "_SOURCES", b"edited")
    assert [start(), start()] == [1, 0]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_disk_that_takes_no_more_does_no_harm(start, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "planted")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert [start(), start()] == [1, 1]
    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)  # nowhere at all
    assert start() == 1


@pytest.mark.parametrize(
    "name",
    [
        "numba.core.caching.FunctionCache",
        "numba.core.caching.FunctionCache._impl_class",
        "numba.core.serialize.dumps",
    ],
)
def test_without_a_private_name_of_numbas_nothing_is_cached(start, monkeypatch, name):
    assert [start(), start()] == [1, 0]
    monkeypatch.delattr(name)
    monkeypatch.setattr(_cache, "_checked_cache", _cache._checked_cache.__wrapped__)
    assert [start(), start()] == [1, 1]


def test_a_folder_in_the_way_does_no_harm(start, tmp_path):
    start()
    (file,) = tmp_path.rglob("*.nbi")
    file.unlink()
    file.mkdir()
    assert start() == 1
