"""A file as bytes, unpacked within limits."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from _planarsp.runtime import InputError, require_memory
from planarsp.opening import foreign

MOST_BYTES = 4 << 30
"""The limit on a file's size after unpacking."""

MOST_EXPANSION = 200
"""The limit on how many times its own size a file unpacks to, once that passes `_ANY_EXPANSION`."""

BLOCK = 1 << 20
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
COLUMNAR_STARTS = {"parquet": b"PAR1\x15", "feather": b"ARROW1\0"}

Source = IO[bytes] | io.BufferedIOBase

_ANY_EXPANSION = 256 << 20
_MEMORY_PER_BYTE = 4
_BINARY_STARTS = (b"\x93NUMPY", b"ply", *TIFF_STARTS, *COLUMNAR_STARTS.values())
_MOST_BARE_BINARY = 64 << 20  # bytes; a raster without a header is smaller
_DAMAGED = "the file is damaged or cut short"


class Raw(NamedTuple):
    name: str
    data: bytearray
    member: str = ""  # the name of the file in an archive
    is_whole: bool = True  # or else only the start
    unit: str = "line"  # what its errors count

    @property
    def suffix(self) -> str:
        return suffix_of(self.member) or suffix_of(self.name)

    def error(self, line: int | None, message: str) -> InputError:
        return file_error(self.name, line, message, self.unit)


class Stream(NamedTuple):
    name: str
    member: str
    blocks: Iterator[bytes]
    share_read: Callable[[], float]


def file_error(name: str, line: int | None, message: str, unit: str = "line") -> InputError:
    """An error that names a file, and the line if there is one."""
    return InputError(f"{name}{f', {unit} {line}' if line else ''}: {message}")


@contextlib.contextmanager
def naming(name: object, kinds: Any = InputError) -> Iterator[None]:
    """Errors of some `kinds` become an `InputError` that names the file."""
    try:
        yield
    except kinds as error:
        raise file_error(str(name), None, getattr(error, "strerror", None) or str(error)) from None


@contextlib.contextmanager
def naming_damage(name: object, problem: str) -> Iterator[None]:
    """Whatever a library raises on a file's content becomes an `InputError` that names the file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise file_error(str(name), None, f"{problem}: {str(error)[:200]!r}") from None


def name_of(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return os.fsdecode(path)


def suffix_of(name: str) -> str:
    """The suffix in lower case, behind any of compression."""
    return os.path.splitext(unpacked_name(name))[1].lower()


def unpacked_name(name: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz|zip)$", "", name)


def read_raw(path: Any, enough: int = MOST_BYTES + 1) -> Raw:
    """The bytes of a file; or only its start, if that has `enough` and can be read again."""
    with opened(path) as stream:
        raw = Raw(stream.name, data := bytearray(), stream.member)
        for block in stream.blocks:
            data += block
            if len(data) >= enough and os.path.isfile(path):
                return raw._replace(data=_whole_letters(data), is_whole=False)
            is_binary = data.startswith(_BINARY_STARTS) or len(data) <= stl_size(data) <= MOST_BYTES
            if len(data) > _MOST_BARE_BINARY and not is_binary and b"\0" * 8 in block:
                raise raw.error(None, "this is not a text file")
            require_memory(_MEMORY_PER_BYTE * len(data), f"reading {raw.name}")
    return raw


def _whole_letters(data: bytearray) -> bytearray:
    """The start of a file, up to a place that is within no letter of any form of Unicode."""
    ends = (end for end in range(len(data) // 4 * 4, 0, -4) if max(data[end - 2 : end]) < 0x80)
    return data[: next(ends, 0)]


def stl_size(data: bytearray) -> int:
    """How long a binary STL file with this start is."""
    return 84 + 50 * int.from_bytes(data[80:84], "little")


@contextlib.contextmanager
def opened(path: Any) -> Iterator[Stream]:
    """Open a plain, gzip, bzip2, xz or zip file, which is told by its content."""
    with naming(name := name_of(path), (OSError, UnicodeEncodeError)), open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        require_unpacked_size(name, size, size)
        with naming_damage(name, _DAMAGED):
            source, member = _open_packed(file, name)
        yield Stream(name, member, _blocks(file, source, name), lambda: file.tell() / size)


def _blocks(file: IO[bytes], source: Source, name: str) -> Iterator[bytes]:
    size = 0
    with naming_damage(name, _DAMAGED):
        while block := source.read(BLOCK):
            size += len(block)
            require_unpacked_size(name, size, file.tell() if file.seekable() else size)
            yield block


def require_unpacked_size(name: str, size: int, packed_size: int) -> None:
    if size > MOST_BYTES:
        raise file_error(name, None, f"it holds more than the limit of {MOST_BYTES >> 30} GiB")
    if size > max(MOST_EXPANSION * packed_size, _ANY_EXPANSION):
        limit = f"the limit of {MOST_EXPANSION} times its size"
        raise file_error(name, None, f"it unpacks to more than {limit}; save it uncompressed")


def _open_packed(file: io.BufferedReader, name: str) -> tuple[Source, str]:
    """What to read from, and the name that an archive has for it."""
    start = file.peek(10)
    if start.startswith(b"\x1f\x8b"):
        has_name = start[3:4] == b"\x08"
        member = start[10:300].partition(b"\0")[0].decode("latin-1") if has_name else ""
        return gzip.GzipFile(fileobj=file), member
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2File(file), ""
    if start.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(file), ""
    if not start.startswith(b"PK\x03\x04"):
        return file, ""
    archive = zipfile.ZipFile(file)
    members = [each for each in archive.namelist() if each[-1:] != "/" and "__MACOSX" not in each]
    foreign.refuse_archive(Raw(name, bytearray()), members)
    return archive.open(members[0]), members[0]
