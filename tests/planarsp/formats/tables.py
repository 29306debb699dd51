"""What the tests of tables share."""

import random
import warnings

import pytest

from planarsp import Graph, InputError
from planarsp.formats import reader
from planarsp.opening import packed

never_warns = pytest.mark.filterwarnings("error::planarsp.InputWarning")

_PIECES = [
    *(each.encode() for each in ' \n\r\t,;|"#%-.09eE\0é\u00a0x'),
    b"\xff",
    b"",
    b"inf",
    b"NA",
]


def short(value):
    """As the id of a test."""
    return repr(value)[:40]


def make_small_files_large(patch):
    """A file of some thousand bytes then goes through Arrow, in several blocks."""
    patch.setattr(reader, "LEAST_LARGE", 3000)
    patch.setattr(reader, "_HEAD_LINES", 30)
    patch.setattr(packed, "BLOCK", 3001)


def survives_damage(read, content, count=60):
    """Each garbled or truncated copy gives a graph or an `InputError`, and nothing else."""
    rng = random.Random(content)
    for _ in range(count):
        data = content.encode()
        for _ in range(rng.randrange(4)):
            at = rng.randrange(len(data) + 1)
            data = data[:at] + rng.choice(_PIECES) + data[at + rng.randrange(4) :]
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                graph = read(data[: rng.choice([None, rng.randrange(len(data) + 1)])])
            except InputError:
                continue
        assert isinstance(graph, Graph)
