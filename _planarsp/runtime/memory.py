"""Refusing work that cannot fit, before any of it is allocated."""

import contextlib
import sys
from pathlib import Path
from typing import NamedTuple

from _planarsp.runtime.errors import TooLargeError

_ALWAYS_FITS = 1 << 26  # bytes; asking the system takes as long as filling a tenth of them
_UNKNOWN = (OSError, ValueError, KeyError)
_NO_LIMIT = 1 << 62


class _Cgroups(NamedTuple):
    """Where one version of Linux's control groups keeps a group's memory."""

    mount: str
    limit_file: str
    used_row: str  # of memory.stat; it leaves out cached files, which give way


_VERSION_1 = _Cgroups("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss")
_VERSION_2 = _Cgroups("/sys/fs/cgroup", "memory.max", "anon")


def require_memory(bytes_needed: int, purpose: str, advice: str = "") -> None:
    """Raise `TooLargeError` unless `bytes_needed` more bytes are to be had."""
    if bytes_needed > _ALWAYS_FITS and bytes_needed > (available := available_bytes()):
        message = (
            f"{purpose} needs {bytes_needed:,} bytes ({bytes_needed / 1e9:,.1f} GB) of memory, "
            f"and {available / 1e9:,.1f} GB are available"
        )
        raise TooLargeError(f"{message}; {advice}" if advice else message, bytes_needed)


def available_bytes() -> int:
    """The least that the machine, the container and the address-space limit leave us."""
    import psutil

    limits = [psutil.virtual_memory().available, address_headroom()]
    with contextlib.suppress(*_UNKNOWN):
        limits.append(_container_headroom())
    return int(max(min(limits), 0))


def address_limit() -> int | None:
    """The bytes of address space that `ulimit -v` allows, if it is set. Only Linux enforces it."""
    if sys.platform != "linux":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def address_headroom() -> int:
    """The bytes that are left of `address_limit`."""
    if (limit := address_limit()) is None:
        return _NO_LIMIT
    import psutil

    return limit - int(psutil.Process().memory_info().vms)


def _container_headroom() -> int:
    """Return the least headroom of this process's control group and of those above it."""
    headrooms = []
    for version, group in _own_groups():
        for each in (group, *group.parents):  # A container may see only the upper groups.
            with contextlib.suppress(*_UNKNOWN):
                headrooms.append(_group_headroom(version, Path(version.mount, each)))
    return min(headrooms)


def _own_groups() -> list[tuple[_Cgroups, Path]]:
    paths = {_VERSION_1: "", _VERSION_2: ""}
    with contextlib.suppress(*_UNKNOWN):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                paths[_VERSION_1 if controllers else _VERSION_2] = path.lstrip("/")
    return [(version, Path(path)) for version, path in paths.items()]


def _group_headroom(version: _Cgroups, folder: Path) -> int:
    limit = int((folder / version.limit_file).read_text())
    with contextlib.suppress(*_UNKNOWN):
        rows = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        return limit - int(rows[version.used_row])
    return limit
