"""Where compiled code is kept on disk.

Numba keeps the code of each kernel in a folder that a `Locator` names. The name holds a hash of all
the sources that the kernel can reach, and no path or time. Two processes that save at once could
file one's code under the other's signature, so saving takes a lock. It ends with a checksum, so a
reader needs no lock and no right to write.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import shutil
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import platformdirs

from _planarsp.runtime.vector_code import FEATURES

_RUNTIME, _SEARCH = "_planarsp/runtime/*.py", "_planarsp/search/**/*.py"
_BELOW_DDG = _RUNTIME, _SEARCH, "monge/**/*.py", "separators/**/*.py"
_SOURCES_IN_REACH = {
    "_planarsp": (_RUNTIME, _SEARCH),
    "monge": (_RUNTIME, "monge/**/*.py"),
    "separators": (_RUNTIME, "separators/**/*.py"),
    "ddg": (*_BELOW_DDG, "ddg/**/*.py"),
    "planarsp": (*_BELOW_DDG, "ddg/**/*.py", "planarsp/**/*.py"),
}
_BESIDE_SOURCE = Path(__file__).parents[1] / "__pycache__" / "kernels"
_LONGEST_WAIT = 10  # seconds, for a lock that is held for a hundredth of one


class _Saving(threading.local):
    def __init__(self) -> None:
        self.was_tried = False
        self.last_steps = contextlib.ExitStack()


_saving = _Saving()


class Locator:
    """Tells Numba the folder of a kernel, in the form that NUMBA_CACHE_LOCATOR_CLASSES asks for."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @classmethod
    def from_function(cls, function: Any, file: str) -> Any:
        return getattr(function, "planarsp_locator", None)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"

    def ensure_cache_path(self) -> None:
        """Lock the folder until `finish_saving`, since Numba is about to write to it."""
        _saving.was_tried = True
        _saving.last_steps.enter_context(_writing(self._folder))


def finish_saving() -> None:
    _saving.last_steps.close()


def has_tried_to_save() -> bool:
    """Whether this thread has begun to save code since it last asked."""
    was_tried, _saving.was_tried = _saving.was_tried, False
    return was_tried


def find_locator(function: Callable[..., Any]) -> Locator | None:
    """Choose an undamaged folder for a kernel. A new one starts with what a read-only one holds."""
    kernel = f"{function.__module__}.{function.__name__}"
    stamp = _source_stamp(kernel.partition(".")[0])
    target = repr((FEATURES, bool(numba.config.BOUNDSCHECK), sys.implementation.cache_tag))
    name = f"{kernel}-{stamp}-{hashlib.sha256(target.encode()).hexdigest()[:12]}"
    writable, read_only = folders()
    whole = (root / name for root in read_only if _is_whole(root / name))
    original = max(whole, key=lambda folder: len(_code_files(folder)), default=None)
    name += f"-{_checksum(original).hex()[:12]}" if original else ""
    for root in writable:
        with contextlib.suppress(OSError):
            if not _is_whole(root / name):
                with _writing(root / name, original):
                    _remove_other_releases(root, kernel, stamp)
            return Locator(root / name)
    return Locator(original) if original else None


@contextlib.contextmanager
def _writing(folder: Path, original: Path | None = None) -> Iterator[None]:
    """Lock a folder, start it anew if it is damaged, and in the end give it its checksum.

    The lock is a subfolder, which works on any file system. One that stays is a killed process's.
    """
    lock, deadline = folder / "lock", time.monotonic() + _LONGEST_WAIT
    while time.monotonic() < deadline:
        with contextlib.suppress(FileExistsError):
            lock.mkdir(parents=True)
            break
        time.sleep(0.01)
    try:
        if not _is_whole(folder):
            for path in _code_files(folder):
                path.unlink()
            for path in _code_files(original) if original else ():
                shutil.copyfile(path, folder / path.name)
        yield
        with contextlib.suppress(OSError):  # The next process then finds the folder damaged.
            for path in folder.glob("*.tmp.*"):
                path.unlink()
            (folder / "checksum").write_bytes(_checksum(folder))
    finally:
        with contextlib.suppress(OSError):
            lock.rmdir()


def _remove_other_releases(root: Path, kernel: str, stamp: str) -> None:
    if root == _BESIDE_SOURCE:  # Other folders may serve other installs too.
        for path in root.glob(f"{kernel}-*"):
            if stamp not in path.name:
                shutil.rmtree(path, ignore_errors=True)


@functools.cache
def folders() -> tuple[list[Path], list[Path]]:
    """Return the folder that takes new entries, if there is one, and those that are read-only."""
    roots = [Path(numba.config.CACHE_DIR, "planarsp").absolute()] if numba.config.CACHE_DIR else []
    roots.append(_BESIDE_SOURCE)
    with contextlib.suppress(RuntimeError):  # The user of a container may have no home.
        roots.append(platformdirs.user_cache_path("planarsp", appauthor=False))
    first = next(filter(_takes_files, roots), None)
    read_only = [
        root for root in roots if root != first and os.path.isdir(root) and not _takes_files(root)
    ]
    return [first] if first else [], read_only


def _takes_files(folder: Path) -> bool:
    """Try it, since on Windows `os.access` ignores access lists and `tempfile` keeps retrying."""
    probe = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        probe.mkdir(parents=True)
        probe.rmdir()
    except OSError:
        return False
    return True


@functools.cache
def _source_stamp(package: str) -> str:
    """Hash all sources that a kernel of `package` can call; Numba watches only its own file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for pattern in _SOURCES_IN_REACH[package]:
        for path in sorted(Path(__file__).parents[2].glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / "checksum").read_bytes() == _checksum(folder)
    except OSError:
        return False


def _checksum(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, _code_files(folder)))).digest()


def _code_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.nb?"))
