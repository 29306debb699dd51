"""GIFTI surfaces, through nibabel."""

import base64
import math
import re
import zlib
from typing import Any
from warnings import catch_warnings

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import require_memory
from planarsp.formats.choices import Choices
from planarsp.formats.elements import Walk
from planarsp.formats.geometry import meshes
from planarsp.formats.records import counts_in
from planarsp.opening.packed import naming_damage
from planarsp.opening.text import Text, detector

_MOST_VALUE_BYTES = 8


detect = detector(r"\s*+(<[?!][^>]*+>\s*+)*+<GIFTI\b")


def _image_of(text: Text) -> Any:
    try:
        from nibabel.gifti import GiftiImage
    except ImportError:
        raise text.error(None, "reading GIFTI needs nibabel: pip install nibabel") from None
    document = re.sub(r"^<\?xml[^>]*>", "", text.content.lstrip())
    with naming_damage(text.name, "the GIFTI file is damaged"), catch_warnings(action="ignore"):
        _Limits(text._replace(content=document)).parse()
        return GiftiImage.from_bytes(document.encode(errors="replace"))


def read_values(text: Text) -> NDArray[Any]:
    """Read a file with a number for each vertex, such as a .shape.gii or a .label.gii."""
    arrays = [np.asarray(each.data) for each in _image_of(text).darrays]
    if len(arrays) != 1 or arrays[0].shape[1:] not in ((), (1,)):
        shapes = ", ".join(str(each.shape) for each in arrays[:5]) or "none"
        raise text.error(None, f"expected one array with a number for each vertex, not {shapes}")
    return arrays[0].ravel()


def read_gifti(text: Text, choices: Choices) -> dict[str, Any]:
    image = _image_of(text)
    arrays = [image.get_arrays_from_intent(kind) for kind in ("pointset", "triangle")]
    if [len(each) for each in arrays] != [1, 1]:
        raise text.error(None, "this GIFTI file holds no surface of points and triangles")
    points, triangles = (np.asarray(each[0].data) for each in arrays)
    if any(each.shape[1:] != (3,) or each.dtype.kind not in "iuf" for each in (points, triangles)):
        raise text.error(None, "the points and the triangles must each have three numbers")
    return meshes.arguments_of(text, points, meshes.triangles_of(triangles), choices)


class _Limits(Walk):
    """nibabel would expand entities, open other files, and unpack without end."""

    _most, _total, _is_packed = 0, 0, False

    def enter(self, tag: str, given: dict[str, str], before: str) -> str:
        if tag != "DataArray":
            return tag
        if not re.fullmatch(r"\s*[1-6]\s*", rank := given.get("Dimensionality", "")):
            raise self.text.error(None, f"the limit is 6 dimensions, not {rank[:40]!r}")
        if given.get("Encoding", "").startswith("External"):
            raise self.text.error(None, "its numbers are in another file; save them within it")
        sides = [given[name] for name in given if re.fullmatch("Dim[0-9]", name)]
        self._most = _MOST_VALUE_BYTES * math.prod(counts_in(self.text, 0, sides or [""], "Dim0"))
        self._is_packed = "GZ" in given.get("Encoding", "GZip").upper()
        self._total += self._most
        require_memory(self._total, f"reading {self.text.name}")
        return tag

    def leave(self, entered: str, content: str) -> None:
        if entered == "Data" and self._is_packed:
            packed = base64.b64decode(content)
            if len(zlib.decompressobj().decompress(packed, self._most + 1)) > self._most:
                raise self.text.error(None, "an array holds more than its header promises")
