"""Where compiled code is kept on disk.

An entry is a folder with the code of one signature of one kernel. Its name holds a hash of all the
sources that the kernel can reach, and no path or time. It is written as a draft, gets a checksum,
and is renamed, so a reader needs no lock and no right to write.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import platformdirs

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


class Entry:
    """The code of a kernel for a `variant`, which names its signature and its target."""

    def __init__(self, function: Callable[..., Any], variant: str) -> None:
        self._kernel = f"{function.__module__}.{function.__name__}"
        self._stamp = _source_stamp(function.__module__.partition(".")[0])
        digest = hashlib.sha256(f"{variant} {sys.implementation.cache_tag}".encode())
        self._name = f"{self._kernel}-{self._stamp}-{digest.hexdigest()[:12]}"

    def find(self) -> Path | None:
        """Return a folder that holds this entry undamaged, if there is one."""
        writable, read_only = folders()
        for root in (*writable[:1], *read_only):
            with contextlib.suppress(OSError):
                if _is_whole(root / self._name):
                    return root / self._name
        return None

    @contextlib.contextmanager
    def draft(self) -> Iterator[Path | None]:
        """Give the path of a folder to make and fill, if there is one. It becomes the entry."""
        if not (writable := folders()[0]):
            yield None
            return
        draft = writable[0] / f"{uuid.uuid4().hex}.tmp"
        try:
            yield draft
            with contextlib.suppress(OSError):
                self._publish(draft)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _publish(self, draft: Path) -> None:
        root = draft.parent
        (draft / "checksum").write_bytes(_checksum(draft))
        if not any(draft.glob("*.nbc")) or self.find():
            return
        shutil.rmtree(root / self._name, ignore_errors=True)
        draft.rename(root / self._name)
        if root == _BESIDE_SOURCE:  # Other folders may serve other installs too.
            for path in root.glob(f"{self._kernel}-*"):
                if self._stamp not in path.name:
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
    return (folder / "checksum").read_bytes() == _checksum(folder)


def _checksum(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(folder.glob("*.nb?"))))).digest()
