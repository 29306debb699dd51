"""DIMACS shortest paths, maximum flows and coordinates, and PACE graphs."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planarsp.formats.choices import Choices
from planarsp.formats.graphs import arcs, notes
from planarsp.formats.records import COUNT, Roles, counts_in, opening, read_records, require_arcs
from planarsp.graph import Graph
from planarsp.opening.text import Text
from planarsp.tables.provenance import Provenance
from planarsp.tables.readings import option

_PROBLEM = re.compile(r"p\s+\S+\s+[-+0-9]\S*\s+[-+0-9]\S*(\s.*)?|p\s+(sp|tw|aux)\s+\S+\s.*")
_RECORD = re.compile(r"[av]\s+[0-9]+\s+\S+\s+\S+(\s+\S+)?")
_OTHER_PROBLEMS = {"min": "minimum-cost flow", "edge": "colouring"}


def detect(text: Text) -> str | None:
    """The format, "dimacs" or "pace", if the text starts like one."""
    for _, line in opening(text, 1):
        if _PROBLEM.fullmatch(line):
            return "pace" if line.split()[1] == "tw" else "dimacs"
        if _RECORD.fullmatch(line):
            return "dimacs"
    return None


def read_dimacs(text: Text, choices: Choices) -> dict[str, Any]:
    """The arguments of `Graph`, and any "terminals"."""
    first_lines = [line.split() for _, line in opening(text, 2)] or [["p"]]
    if first_lines[0][:2] == ["p", "aux"] or first_lines[0][0] == "v":
        raise text.error(None, "it holds only coordinates; give it beside a graph (--positions)")
    is_flow = first_lines[0][:2] == ["p", "max"]
    text, terminals = _take_terminals(text) if is_flow else (text, {})
    has_times = [len(fields) for fields in first_lines if fields[0] != "p"][:1] == [5]
    roles = ("capacity",) if is_flow else ("weight", "time")[: 1 + has_times]
    if choices.weight not in (None, roles[0]):
        raise text.error(None, f"--weight can only be {roles[0]!r} in this DIMACS file")
    arguments = _read_arcs(text, "a", roles, terminals)
    if is_flow and not choices.weight:
        how = option(text, "weight", "capacity")
        refusal = str(text.error(None, f"a capacity is no length, unless you read it so ({how})"))
        arguments["provenance"] = arguments["provenance"]._replace(refusals={"length": refusal})
    return {"directed": choices.is_directed(by_default=True)} | arguments


def read_pace(text: Text, choices: Choices) -> dict[str, Any]:
    return _read_arcs(text, "", (), {}) | {"directed": choices.is_directed(by_default=False)}


def _read_arcs(text: Text, letter: str, roles: Roles, terminals: dict[str, Any]) -> dict[str, Any]:
    line, *counts = _read_header(text)
    tails, heads, *numbers = read_records(text, letter, ("tail", "head", *roles), line)
    first = int(min(tails.min(initial=1), heads.min(initial=1), *map(min, terminals.values())))
    if counts:
        require_arcs(text, [tails, heads], vertices := range(first, first + counts[0]), counts[1])
    else:
        vertices = range(first, int(max(tails.max(initial=0), heads.max(initial=0))) + 1)
    arguments = notes.numbered_arcs(text, vertices, [tails, heads, *numbers], Provenance())
    for listed in terminals.values():
        listed[:] = [arguments["labels"][at - first] if at in vertices else at for at in listed]
    return arguments | {"terminals": terminals}


def _take_terminals(text: Text) -> tuple[Text, dict[str, list[int]]]:
    """The text without its lines `n ID s` and `n ID t`, and each "source" and "sink" named."""
    terminals: dict[str, list[int]] = {}

    def take(found: re.Match[str]) -> str:
        fields = found[0].split()
        if len(fields) != 3 or not COUNT.fullmatch(fields[1]) or fields[2] not in ("s", "t"):
            line = text.line_at(found.start() + 1)
            raise text.error(line, f"expected 'n ID s' or 'n ID t', not {found[0].strip()[:60]!r}")
        terminals.setdefault("source" if fields[2] == "s" else "sink", []).append(int(fields[1]))
        return "\n"

    return text._replace(content=re.sub(r"\n[ \t]*n[ \t].*", take, text.content)), terminals


def read_points(text: Text) -> tuple[list[str], NDArray[Any]]:
    """The vertices of a DIMACS `.co` file, and their coordinates."""
    header_line = next((number for number, line in opening(text, 1) if line[0] == "p"), 0)
    vertices, x, y = read_records(text, "v", ("vertex", "x", "y"), header_line)
    return list(map(str, vertices.tolist())), np.column_stack([x, y])


def _read_header(text: Text) -> tuple[int, ...]:
    """Its line, and its counts of vertices and arcs; or only 0, if there is none."""
    number, line = next(iter(opening(text, 1)), (0, ""))
    if not line.startswith("p"):
        return (0,)
    fields = line.split()
    if len(fields) > 1 and fields[1] in _OTHER_PROBLEMS:
        raise text.error(number, f"this is a {_OTHER_PROBLEMS[fields[1]]} file, which is not read")
    if len(fields) != 4:
        raise text.error(number, f"expected 'p sp VERTICES ARCS', not {line[:60]!r}")
    return number, *counts_in(text, number, fields[2:], "p sp VERTICES ARCS")


def dimacs_lines(graph: Graph) -> Iterator[str]:
    yield from notes.lines("c", graph)
    yield f"p sp {graph.vertex_count} {graph.arc_count}"
    columns = [graph.tails + 1, graph.heads + 1, *arcs.weights_and_times(graph).values()]
    yield from arcs.lines_of("a" + " {}" * len(columns), columns)


def pace_lines(graph: Graph) -> Iterator[str]:
    arcs.require_no_times(graph, "PACE")
    if (graph.weights != 1).any():
        raise arcs.cannot_hold("PACE", "weights other than 1")
    if arcs.capacities_beside(graph) is not None:
        raise arcs.cannot_hold("PACE", "capacities")
    arcs.require_undirected(graph, "PACE")
    tails, heads, half = graph.tails, graph.heads, graph.arc_count // 2
    loops = np.flatnonzero(tails == heads)
    if (np.bincount(tails[loops]) % 2).any():
        raise arcs.cannot_hold("PACE", "a loop that is not listed both ways")
    if np.array_equal(tails, np.roll(heads, half)):
        edges = np.arange(half)
    else:
        edges = np.append(np.flatnonzero(tails < heads), loops[np.argsort(tails[loops])][::2])
    yield from notes.label_lines("c", graph.labels)
    yield f"p tw {graph.vertex_count} {half}"
    yield from arcs.lines_of("{} {}", [tails[edges] + 1, heads[edges] + 1])
