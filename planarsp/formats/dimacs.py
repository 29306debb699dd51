"""DIMACS shortest-path files and coordinates, and PACE graphs."""

from __future__ import annotations

import itertools
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.arrays import EXACT_LIMIT, MOST_ITEMS
from planarsp.formats.text import Text
from planarsp.formats.values import Column, parse_column

_COUNT = re.compile(r"[0-9]{1,30}")
_PROBLEM = re.compile(r"p\s+\S+\s+[-+0-9]\S*\s+[-+0-9]\S*(\s.*)?|p\s+(sp|tw|aux)\s+\S+\s.*")
_RECORD = re.compile(r"[av]\s+[0-9]+\s+\S+\s+\S+(\s+\S+)?")
_OTHER_PROBLEMS = {"min": "minimum-cost flow", "edge": "colouring"}


class _Shape(NamedTuple):
    """What the records of a file look like."""

    letter: str  # that starts each, if any
    roles: tuple[str, ...]  # of the fields after it

    def __str__(self) -> str:
        return " ".join(filter(None, [self.letter, *(role.upper() for role in self.roles)]))


_IDS = ("tail", "head", "vertex")


def _is_comment(line: str) -> bool:
    return line.lstrip()[:1] in ("", "c", "#", "%")


def _opening(text: Text, count: int) -> list[tuple[int, str]]:
    """The first lines that are not comments."""
    lines = ((number, line.strip()) for number, line in text.lines() if not _is_comment(line))
    return list(itertools.islice(lines, count))


def detect(text: Text) -> str | None:
    """The format, "dimacs" or "pace", if the text starts like one."""
    for _, line in _opening(text, 1):
        if _PROBLEM.fullmatch(line):
            return "pace" if line.split()[1] == "tw" else "dimacs"
        if _RECORD.fullmatch(line):
            return "dimacs"
    return None


def read_arcs(text: Text, format: str) -> dict[str, Any]:
    """The arguments of `Graph` for a DIMACS or a PACE file."""
    opening = _opening(text, 2)
    has_header = bool(opening) and opening[0][1].startswith("p")
    header_line, vertex_count, arc_count = (
        _read_header(text, *opening[0]) if has_header else (0,) * 3
    )
    shape = _Shape("", ("tail", "head"))
    if format == "dimacs":
        has_times = len(opening) > has_header and len(opening[has_header][1].split()) == 5
        shape = _Shape("a", ("tail", "head", "weight", "time")[: 3 + has_times])
    is_network = has_header and opening[0][1].split()[1] == "max"
    terminals: dict[str, int] = {}
    if is_network:
        text, terminals = _take_terminals(text)
        shape = _Shape("a", ("tail", "head", "capacity"))
    tails, heads, *numbers = _read_records(text, shape, header_line)
    if has_header and len(tails) != arc_count:
        problem = f"the header promises {arc_count:,} arcs, but the file has {len(tails):,}"
        raise text.error(header_line, problem)

    first = int(min(tails.min(initial=1), heads.min(initial=1), *terminals.values()))
    last = int(max(tails.max(initial=0), heads.max(initial=0)))
    if not has_header:
        vertex_count = last + 1 - first
    elif last >= first + vertex_count:
        record = int(np.argmax(np.maximum(tails, heads) >= first + vertex_count))
        line = _opening(text, record + 2)[-1][0]
        problem = f"vertex {max(tails[record], heads[record])} is not among the header's"
        raise text.error(line, f"{problem} {vertex_count:,}, counted from {first}")
    return {
        "tails": tails - first,
        "heads": heads - first,
        "labels": range(first, first + vertex_count),
        "directed": format == "dimacs",
        "terminals": terminals,
        **dict(zip(("weights", "times"), numbers, strict=False)),
    }


def _take_terminals(text: Text) -> tuple[Text, dict[str, int]]:
    """The text without its lines `n ID s` and `n ID t`, and the "source" and "sink" they name."""
    terminals: dict[str, int] = {}

    def take(found: re.Match[str]) -> str:
        fields, line = found[0].split(), text.content.count("\n", 0, found.start() + 1) + 1
        if len(fields) != 3 or not _COUNT.fullmatch(fields[1]) or fields[2] not in ("s", "t"):
            raise text.error(line, f"expected 'n ID s' or 'n ID t', not {found[0].strip()[:60]!r}")
        role = "source" if fields[2] == "s" else "sink"
        if terminals.setdefault(role, int(fields[1])) != int(fields[1]):
            raise text.error(line, f"this is a second {role}; for several, give their demands")
        return "\n"

    return text._replace(content=re.sub(r"\n[ \t]*n[ \t].*", take, text.content)), terminals


def read_points(text: Text) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a DIMACS `.co` file, and their coordinates."""
    header_line = next((number for number, line in _opening(text, 1) if line[0] == "p"), 0)
    vertices, x, y = _read_records(text, _Shape("v", ("vertex", "x", "y")), header_line)
    return list(map(str, vertices.tolist())), np.column_stack([x, y])


def _read_header(text: Text, number: int, line: str) -> tuple[int, int, int]:
    fields = line.split()
    if len(fields) > 1 and fields[1] in _OTHER_PROBLEMS:
        raise text.error(number, f"this is a {_OTHER_PROBLEMS[fields[1]]} file, which is not read")
    if len(fields) != 4 or not all(map(_COUNT.fullmatch, fields[2:])):
        raise text.error(number, f"expected 'p sp VERTICES ARCS', not {line[:60]!r}")
    vertex_count, arc_count = map(int, fields[2:])
    if (most := max(vertex_count, arc_count)) > MOST_ITEMS:
        raise text.error(number, f"{most:,} is above the limit of {MOST_ITEMS:,} vertices or arcs")
    return number, vertex_count, arc_count


def _read_records(text: Text, shape: _Shape, header_line: int) -> list[NDArray[Any]]:
    blocks = [[np.empty(0, np.int64)] * len(shape.roles)]
    for number, lines in text.blocks():
        skipped = max(header_line + 1 - number, 0)
        number, lines = number + skipped, lines[skipped:]
        blocks.append(_parse_clean(lines, shape) or _parse_each(text, number, lines, shape))
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]


def _parse_clean(lines: list[str], shape: _Shape) -> list[NDArray[Any]] | None:
    """Parse a block with NumPy, unless it has a comment, a mistake or an unusual number."""
    if not any(map(str.strip, lines)):
        return None
    for number_type in ("i8", "f8"):
        fields = [(role, "i8" if role in _IDS else number_type) for role in shape.roles]
        letter = [("letter", "U2")] if shape.letter else []
        try:
            table = np.loadtxt(lines, letter + fields, comments=None, ndmin=1)
        except ValueError:
            continue
        is_clean = not shape.letter or (table["letter"] == shape.letter).all()
        for role in shape.roles:
            low, high = (-1, MOST_ITEMS + 1) if role in _IDS else (-EXACT_LIMIT, EXACT_LIMIT)
            is_clean = is_clean and low < table[role].min() and table[role].max() < high
        return [table[role].copy() for role in shape.roles] if is_clean else None
    return None


def _parse_each(text: Text, first: int, lines: list[str], shape: _Shape) -> list[NDArray[Any]]:
    rows, numbers = [], []
    for number, line in enumerate(lines, first):
        if _is_comment(line):
            continue
        fields = line.split()
        if (shape.letter and fields.pop(0) != shape.letter) or len(fields) != len(shape.roles):
            raise text.error(number, f"expected '{shape}', not {line.strip()[:60]!r}")
        for role, field in zip(shape.roles, fields, strict=True):
            if role in _IDS and not (_COUNT.fullmatch(field) and int(field) <= MOST_ITEMS):
                rule = f"a whole number from 0 to the limit of {MOST_ITEMS:,}"
                raise text.error(number, f"the {role} {field[:40]!r} is not {rule}")
        rows.append(fields)
        numbers.append(number)
    return [
        parse_column(text, Column(role, [row[index] for row in rows], numbers), None, ".")
        for index, role in enumerate(shape.roles)
    ]
