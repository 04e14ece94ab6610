"""A cache keyed by content, which can save time but never change a result.

Each entry is one file: the SHA-256 of its key and payload, then the payload. An entry that is
missing, damaged or cannot be written is simply computed again. Nothing is pickled.
"""

import dataclasses
import functools
import hashlib
import importlib.util
import io
import os
import re
import sys
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import platformdirs

from ingest.errors import InputError
from ingest.sources import MIB, checksum
from ingest.writing import write_whole

__all__ = ["cached_arrays", "cached_bytes", "cached_frame", "fingerprint", "folder", "key"]

MAX_SIZE = 1024 * MIB  # the entries used longest ago go first
_FORMAT = 1
_ENTRY = re.compile(r"[0-9a-f]{64}\.entry")


def folder() -> Path | None:
    """Where entries are kept, or None if ALIQUOTA_CACHE is "off"."""
    chosen = os.environ.get("ALIQUOTA_CACHE", "")
    if chosen.lower() == "off":
        return None
    return Path(chosen) if chosen else platformdirs.user_cache_path("aliquota", appauthor=False)


def key(*parts: object) -> str:
    """A digest of values. A `Path` stands for its file's content, not its name."""
    digest = hashlib.sha256()
    for part in parts:
        content = _content(part)
        digest.update(f"{type(part).__name__}:{len(content)}:".encode())
        digest.update(content)
    return digest.hexdigest()


def _content(part: object) -> bytes:
    if isinstance(part, bytes):
        return part
    if part is None or isinstance(part, str | int | float | np.generic):
        return repr(part).encode()
    if isinstance(part, Path):
        return checksum(part).encode()
    return key(*_pieces(part)).encode()


def _pieces(part: object) -> list[object]:
    if isinstance(part, np.ndarray):
        values = repr(part.tolist()) if part.dtype.hasobject else part.tobytes()
        return [str(part.dtype), part.shape, values]
    if isinstance(part, pd.DataFrame):
        return [part.index, part.columns, *(column.array for _, column in part.items())]
    if isinstance(part, pd.Series):
        return [part.index, part.array]
    if isinstance(part, pd.Categorical):
        return [part.categories, part.codes]
    if isinstance(part, pd.Index | pd.api.extensions.ExtensionArray):
        return [str(part.dtype), np.asarray(part)]
    if dataclasses.is_dataclass(part):
        return [(field.name, getattr(part, field.name)) for field in dataclasses.fields(part)]
    if isinstance(part, Mapping):
        return list(part.items())
    if isinstance(part, Set):
        return [*sorted(map(key, part))]
    if isinstance(part, list | tuple | range):
        return list(part)
    raise TypeError(f"A {type(part).__name__} cannot be part of a cache key.")


@functools.cache
def fingerprint(*packages: str) -> str:
    """A digest of these packages' source and data files, and of the libraries under them."""
    parts: list[object] = [sys.version, np.__version__, pd.__version__]
    for package in packages:
        spec = importlib.util.find_spec(package)
        if spec is None or not spec.submodule_search_locations:
            raise ModuleNotFoundError(f"{package} is not a package.")
        root = Path(spec.submodule_search_locations[0])
        for file in sorted(root.rglob("*")):
            if file.is_file() and "__pycache__" not in file.parts:
                parts += [file.relative_to(root).as_posix(), file]
    return key(*parts)


def _seal(name: str, payload: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(name.encode())
    digest.update(payload)
    return digest.digest()


def _trim(home: Path) -> None:
    entries = [(file.stat(), file) for file in home.iterdir() if _ENTRY.fullmatch(file.name)]
    size = 0
    for status, file in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
        size += status.st_size
        if size > MAX_SIZE:
            file.unlink()


def cached_bytes(name: str, make: Callable[[], bytes]) -> bytes:
    """The bytes stored under this key, or else those that `make` returns."""
    return cached_buffer(name, make).tobytes()


def cached_buffer(name: str, make: Callable[[], bytes]) -> np.ndarray:
    """The same as an array, in which the caller may write."""
    home = folder()
    if home is None:
        return np.frombuffer(make(), np.uint8).copy()
    entry = home / f"{key(_FORMAT, name)}.entry"
    with suppress(OSError), entry.open("rb") as stream:
        seal, stored = stream.read(32), np.fromfile(stream, np.uint8)
        if seal == _seal(name, stored.data):
            with suppress(OSError):
                os.utime(entry)
            return stored
    payload = make()
    if len(payload) < MAX_SIZE:
        with suppress(OSError, InputError):
            write_whole(entry, _seal(name, payload) + payload)
            _trim(home)
    return np.frombuffer(payload, np.uint8).copy()


# The two functions below always return what they read back from the stored bytes, so that a
# first run and a later one cannot differ.


def cached_arrays(name: str, make: Callable[[], Mapping[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """Named arrays of numbers or fixed-width text, stored under this key."""

    def pack() -> bytes:
        arrays, stream = make(), io.BytesIO()
        for array in (np.array(list(arrays), dtype=str), *arrays.values()):
            np.save(stream, array, allow_pickle=False)
        return stream.getvalue()

    stored = io.BytesIO(cached_bytes(key("arrays", name), pack))
    return {label: np.load(stored) for label in np.load(stored).tolist()}


def cached_frame(name: str, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """A table, with its index and types, stored under this key."""
    import pyarrow as pa

    def pack() -> bytes:
        table, stream = pa.Table.from_pandas(make()), io.BytesIO()
        with pa.ipc.new_stream(stream, table.schema) as writer:
            writer.write_table(table)
        return stream.getvalue()

    stored = cached_bytes(key("frame", pa.__version__, name), pack)
    return pa.ipc.open_stream(stored).read_all().to_pandas().copy()
