"""A file as bytes, unpacked within limits."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from typing import IO, Any, NamedTuple

from _planarsp.errors import InputError
from _planarsp.memory import require_memory

MOST_BYTES = 4 << 30
"""The limit on a file's size after unpacking."""

MOST_EXPANSION = 200
"""The limit on how many times its own size a file unpacks to, once that passes `_ANY_EXPANSION`."""

_ANY_EXPANSION = 256 << 20
_BLOCK = 16 << 20
_MEMORY_PER_BYTE = 4
_BINARY_STARTS = (b"\x93NUMPY", b"ply")
_MOST_BARE_BINARY = 64 << 20  # bytes; a raster without a header is smaller
_UNPACKING_ERRORS = (
    EOFError,
    OSError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,
)


class Raw(NamedTuple):
    name: str
    data: bytearray

    def error(self, line: int | None, message: str) -> InputError:
        return file_error(self.name, line, message)


def file_error(name: str, line: int | None, message: str) -> InputError:
    """An error that names a file, and the line if there is one."""
    return InputError(f"{name}{f', line {line}' if line else ''}: {message}")


def suffix_of(name: str) -> str:
    """The suffix in lower case, behind any of compression."""
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz|zip)$", "", name.lower()))[1]


def read_raw(path: Any) -> Raw:
    """Read a plain, gzip, bzip2, xz or zip file, which is told by its content."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    raw = Raw(os.fsdecode(path), bytearray())
    try:
        with open(path, "rb") as file:
            _unpack(file, raw)
    except (OSError, UnicodeError) as error:
        raise raw.error(None, getattr(error, "strerror", None) or str(error)) from None
    return raw


def _unpack(file: io.BufferedReader, raw: Raw) -> None:
    too_large = f"it holds more than the limit of {MOST_BYTES >> 30} GiB"
    if os.fstat(file.fileno()).st_size > MOST_BYTES:
        raise raw.error(None, too_large)
    data = raw.data
    try:
        stream = _open_packed(file, raw)
        while block := stream.read(_BLOCK):
            data += block
            if len(data) > MOST_BYTES:
                raise raw.error(None, too_large)
            if file.seekable() and len(data) > max(MOST_EXPANSION * file.tell(), _ANY_EXPANSION):
                limit = f"the limit of {MOST_EXPANSION} times its size"
                raise raw.error(None, f"it unpacks to more than {limit}; unpack it first")
            is_bare = len(data) > _MOST_BARE_BINARY and not data.startswith(_BINARY_STARTS)
            if is_bare and b"\0" * 8 in block:
                raise raw.error(None, "this is not a text file")
            require_memory(_MEMORY_PER_BYTE * len(data), f"reading {raw.name}")
    except InputError:
        raise
    except (*_UNPACKING_ERRORS, ValueError) as error:
        raise raw.error(None, f"the file is damaged or cut short: {error}") from None


def _open_packed(file: io.BufferedReader, raw: Raw) -> IO[bytes] | io.BufferedIOBase:
    start = file.peek(10)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2File(file)
    if start.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(file)
    if start.startswith(b"\x28\xb5\x2f\xfd"):
        raise raw.error(None, "Zstandard files are not read; unpack it first")
    if not start.startswith(b"PK\x03\x04"):
        return file
    archive = zipfile.ZipFile(file)
    names = [name for name in archive.namelist() if name[-1:] != "/" and "__MACOSX" not in name]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise raw.error(None, "this is a workbook; save the sheet as CSV")
    if len(names) != 1:
        raise raw.error(None, f"the archive holds {len(names)} files; it must hold one")
    return archive.open(names[0])
