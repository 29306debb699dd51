"""Writing a file so that it is complete or untouched, and as private as the one it replaces."""

import contextlib
import glob
import os
import re
import uuid
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any

from _planarsp.runtime import InputError
from planarsp.opening.packed import name_of, unpacked_name

DRAFT_PREFIX = f".planarsp-{uuid.uuid4().hex[:12]}-"  # Other commands have other prefixes.

_ACL = "system.posix_acl_access"
_DESCRIPTORS = ("/dev/std", "/dev/fd/", "/proc/self/fd/")
_AFTER_NAME = (".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".vat.dbf", "w")
_RASTERS = re.compile(r"\.(tiff?|asc|png|jpe?g|bmp|gif|webp|p[gp]m)")
_NO_RASTERS = re.compile(
    r"(?i)\.(prj|xml|aux|ovr|msk|dbf|..w|wld|csv|json|geojson|txt|npy|pdf|svg)"
)


def path_of(path: object) -> Path:
    return Path(name_of(path))


def resolved(path: Path) -> Path:
    return Path(os.path.realpath(path))


@contextlib.contextmanager
def whole_or_nothing(path: Path) -> Iterator[IO[bytes]]:
    """Write beside `path` and rename at the end. A device or a pipe is written directly.

    The old sidecars of a raster or a picture go with it. To give it a new one, open that first,
    so that it is renamed last.
    """
    target = resolved(path)
    draft = target.parent / f"{DRAFT_PREFIX}{uuid.uuid4().hex[:12]}.tmp"
    try:
        if str(path).startswith(_DESCRIPTORS) or (path.exists() and not path.is_file()):
            with path.open("ab") as file:
                yield file
            return
        mode = 0o600 if (is_replaced := target.exists()) else 0o666
        with open(draft, "x+b", opener=partial(os.open, mode=mode)) as file:
            if is_replaced and os.name == "posix":
                _copy_access(target, file.fileno())
            yield file
            sync(file)
        draft.replace(target)
        for stale in _own_sidecars(path) + _own_sidecars(target):
            stale.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def sync(file: IO[bytes]) -> None:
    """Meet a full disk at once. Call it on a finished draft before another file is replaced."""
    file.flush()
    if "x" in file.mode:
        os.fsync(file.fileno())


def save_npy(file: IO[bytes], array: Any) -> None:
    """Given a real file, NumPy would write to its descriptor, and could miss a full disk."""
    import numpy as np

    np.save(SimpleNamespace(write=file.write), array, allow_pickle=False)


def _copy_access(old: Path, draft: int) -> None:
    """If the old file's group or access list cannot be given to the draft, it stays private."""
    status = old.stat()
    with contextlib.suppress(OSError):
        os.chown(draft, status.st_uid if os.geteuid() == 0 else -1, status.st_gid)
        if hasattr(os, "listxattr") and _ACL in os.listxattr(old):
            os.setxattr(draft, _ACL, os.getxattr(old, _ACL))
        elif hasattr(os, "listxattr") and _ACL in os.listxattr(draft):
            os.removexattr(draft, _ACL)  # It came from the folder's default.
        os.chmod(draft, status.st_mode & 0o777)


def sidecars(path: Path) -> list[Path]:
    """The files that GDAL reads with a raster: metadata, overviews, a mask and world files."""
    if not _RASTERS.fullmatch(suffix := path.suffix.lower()):
        return []
    ends = [*(suffix + end for end in _AFTER_NAME), f".{suffix[1]}{suffix[-1]}w", ".wld"]
    return [each for each in namesakes(path) if each.name[len(path.stem) :].lower() in ends]


def _own_sidecars(path: Path) -> list[Path]:
    """A world file may serve another raster too, as `a.wld` serves `a.png` and `a.tif`."""
    found = sidecars(path)
    others = [each for each in namesakes(path) if not each.samefile(path)] if found else []
    others = [each.with_name(unpacked_name(each.name)) for each in others]
    shared = {each for other in others for each in sidecars(other)}
    if any(other not in found and not _NO_RASTERS.fullmatch(other.suffix) for other in others):
        shared.update(each for each in found if each.suffix.lower() == ".wld")
    return [each for each in found if each not in shared or each.name.startswith(f"{path.name}.")]


def namesakes(path: Path) -> list[Path]:
    return [each for each in path.parent.glob(f"{glob.escape(path.stem)}.*") if each.is_file()]
