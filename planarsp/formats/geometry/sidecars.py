"""The files beside a map that add to it, such as its `.prj`, its mask and its overviews."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from _planarsp.runtime import InputError
from planarsp.formats.atomic import namesakes, resolved, whole_or_nothing
from planarsp.graph.maps import esri_text, is_same_system, system_of
from planarsp.opening.packed import read_raw, suffix_of, unpacked_name

# A sidecar's ending follows either the map's whole name or its stem.
_AFTER_NAME = (".aux.xml", ".aux", ".msk")
_AFTER_STEM = {
    "GTiff": (".tfw", ".tifw", ".tiffw", ".wld", ".tab", ".aux", ".xml"),
    "AAIGrid": (".prj",),
}
_WITH_A_PRJ = (".shp", ".asc", ".flt", ".bil", ".bip", ".bsq", ".grd", ".sdat", ".dxf", ".dwg")


def read_sidecars(name: str, driver: str) -> dict[str, bytes]:
    """Read the files that place a map and explain its cells, by their endings in lower case."""
    path = Path(unpacked_name(name))
    found = _existing(path, path.stem, _AFTER_STEM[driver])
    found |= _existing(path, path.name, _AFTER_NAME)
    return {ending: bytes(read_raw(each).data) for ending, each in found.items()}


def prj_text(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").strip()


def _existing(path: Path, start: str, endings: Iterable[str]) -> dict[str, Path]:
    found = (path.parent / (start + form) for end in endings for form in (end.upper(), end))
    return {each.name[len(start) :].lower(): each for each in found if each.is_file()}


def write_prj(path: Path, crs: str | None) -> None:
    """Give a grid its `.prj` or take it away, unless that would change another file."""
    prj = _existing(path, path.stem, [".prj"]).get(".prj")
    with contextlib.suppress(InputError):  # A text that cannot be read is another system.
        if prj and crs and is_same_system(prj_text(bytes(read_raw(prj).data)), crs):
            return
    if not (prj or crs):
        return
    for other in (each for each in namesakes(path) if resolved(each) != resolved(path)):
        is_twin = Path(unpacked_name(other.name)).stem == path.stem
        if is_twin and (
            suffix_of(other.name) in _WITH_A_PRJ or (prj and other != prj and not path.exists())
        ):
            shared = f"{path.stem}.prj, which would also be read with {other.name}"
            raise InputError(f"cannot write {path}: it must change {shared}; choose another name")
    if crs is None:
        for ending in (".prj", ".PRJ"):
            path.with_suffix(ending).unlink(missing_ok=True)
        return
    text = crs if crs.partition("[")[0].endswith("CS") else esri_text(system_of(crs))
    if not text:
        raise InputError(f"cannot write {path}: a .prj cannot hold its coordinate system")
    with whole_or_nothing(prj or path.with_suffix(".prj")) as file:
        file.write(text.encode())
