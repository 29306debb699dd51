"""The answers of `cost`."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import Floats, Indices, InputError, NegativeCycleError, record_of
from planarsp.cli.answers.phrases import MOST_LISTED, counted
from planarsp.cli.answers.proofs import no_solution
from planarsp.cli.answers.tables import table_answer
from planarsp.cli.output import Answer, nullable
from planarsp.formats.geometry import layers
from planarsp.formats.geometry.routes import write_routes
from planarsp.graph.describing import describe_label, describe_number
from planarsp.plot.maps import draw_map
from planarsp.raster import CellPath, CostSurface
from planarsp.raster.sites import cell_at, many_sites
from planarsp.raster.surface import route_of

_SUFFIXES = {
    "each": (".tif", ".tiff", ".npy"),
    "paths": layers.ROUTE_SUFFIXES,
    "matrix": (".csv", ".npy"),
}


class _Question(NamedTuple):
    surface: CostSurface
    sites: dict[Any, Indices]  # rows and columns
    cutoff: float | None
    output: Path | None
    running: dict[str, Any]  # threads and progress


def cost(
    file: Path,
    question: str,
    cell: Sequence[tuple[int, int]],
    point: Sequence[tuple[float, float]],
    sites: Path | None,
    cutoff: float | None,
    output: Path | None,
    **options: Any,
) -> Answer:
    suffixes = _SUFFIXES.get(question, layers.SUFFIXES)
    if output is not None and output.suffix.lower() not in suffixes:
        raise InputError(f"for this question, -o needs a name that ends in {', '.join(suffixes)}")
    running = {name: options.pop(name) for name in ("threads", "progress")}
    reading = {name: options.pop(name) for name in ("encoding", "decimal")}
    terrain = record_of(surface := CostSurface.read(file, **options))
    cells = [*cell, *(cell_at(terrain, *xy, f"site {at}") for at, xy in enumerate(point, 1))]
    found = many_sites(terrain, sites or dict(enumerate(cells, 1)), **reading)
    placed = {name: np.column_stack(np.divmod(found[name], surface.shape[1])) for name in found}
    try:
        return _ANSWERS[question](_Question(surface, placed, cutoff, output, running))
    except NegativeCycleError as error:
        return no_solution(surface.graph, error.cycle, "No least costs: a cycle is negative.", {})


def _distances(asked: _Question) -> Answer:
    cells = np.concatenate(list(asked.sites.values()))
    layer = asked.surface.distances(cells, cutoff=asked.cutoff, **asked.running)
    title = f"Accumulated cost from {counted(len(asked.sites), 'site')}"
    return _costs_answer(asked, layer, title, "accumulated cost")


def _allocation(asked: _Question) -> Answer:
    """The layer holds the sites' own numbers if they have some, and otherwise counts from 1."""
    places = asked.surface.allocation(asked.sites, cutoff=asked.cutoff, **asked.running)
    names = list(asked.sites)
    is_numbered = all(isinstance(name, int) and 0 <= name < 2**31 for name in names)
    numbers = names if is_numbered else list(range(1, len(names) + 1))
    counts = np.bincount(places[places >= 0], minlength=len(names)).tolist()
    summary = [f"Allocation of {counted(sum(counts), 'cell')} to {counted(len(names), 'site')}"]
    zones = []
    for name, number, count in zip(names, numbers, counts, strict=True):
        zones.append({"site": name, "number": number, "cells": count})
        if len(zones) <= MOST_LISTED:
            zone = number if is_numbered else f"{number} = {describe_label(name)}"
            summary.append(f"  {zone}: {counted(count, 'cell')}")
    layer = np.array([*numbers, -1], np.int32)[places]
    return _layer_answer(asked, layer, summary, {"zones": zones}, "site")


def _corridor(asked: _Question) -> Answer:
    if len(asked.sites) != 2:
        raise InputError(f"a corridor joins two sites, and there are {len(asked.sites):,}")
    layer = asked.surface.corridor(*asked.sites.values(), **asked.running)
    if asked.cutoff is not None:
        layer[layer > asked.cutoff] = np.inf
    title = "Corridor from {} to {}".format(*map(describe_label, asked.sites))
    return _costs_answer(asked, layer, title, "cost of the best way through")


def _each(asked: _Question) -> Answer:
    """The layers are worked out as they are written."""
    surface, sites, cutoff, output, running = asked
    if output is None:
        raise InputError("--each needs -o, with a name that ends in .tif or .npy")
    stack, place = surface.each(sites, cutoff=cutoff, **running), record_of(surface).georeference

    def save(file: IO[bytes], suffix: str) -> None:
        if suffix == ".npy":
            header = {"descr": "<f8", "fortran_order": False, "shape": (len(sites), *surface.shape)}
            np.lib.format.write_array_header_1_0(file, header)
            file.writelines(layer.astype("<f8", copy=False).data for layer in stack)
            return
        is_safe = place.nodata is not None and place.nodata < -9000  # no cost is likely to be it
        marked = place if is_safe else place._replace(nodata=math.nan)
        layers.write_bands(file, output, stack, list(map(str, sites)), marked)

    summary = [f"Accumulated cost from each of {counted(len(sites), 'site')}"]
    return Answer(summary, lambda: {"sites": list(sites)}, _drawing(asked), save=save)


def _paths(asked: _Question) -> Answer:
    if len(asked.sites) < 2:
        raise InputError("a path joins two sites, and there is one")
    pairs, sites = list(itertools.combinations(asked.sites, 2)), asked.sites
    paths = [asked.surface.path(sites[start], sites[end], **asked.running) for start, end in pairs]
    routes = [
        route_of(path, {"start": start, "end": end})
        for (start, end), path in zip(pairs, paths, strict=True)
    ]
    summary = [_path_line(*each) for each in zip(pairs[:MOST_LISTED], paths, strict=False)]
    summary += [f"... and {len(pairs) - MOST_LISTED:,} more"] * (len(pairs) > MOST_LISTED)

    def document() -> dict[str, Any]:
        listed = [None if route.cells is None else route.cells.tolist() for route in routes]
        both = zip(routes, listed, strict=True)
        return {"paths": [{**route.properties, "cells": cells} for route, cells in both]}

    return Answer(
        summary,
        document,
        _drawing(asked, paths=[path.cells for path in paths if path]),
        save=lambda file, _: write_routes(file, routes, record_of(asked.surface).georeference),
    )


def _path_line(ends: tuple[Any, Any], path: CellPath | None) -> str:
    start, end = map(describe_label, ends)
    if path is None:
        return f"No path from {start} to {end}"
    size = counted(len(path.cells), "cell")
    return f"Path from {start} to {end}: cost {describe_number(path.weight)}, {size}"


def _matrix(asked: _Question) -> Answer:
    values = asked.surface.matrix(asked.sites, **asked.running)
    title = f"Least costs between {counted(len(values), 'site')}"
    return table_answer(title, "site", list(asked.sites), values)


def _costs_answer(asked: _Question, layer: Floats, title: str, label: str) -> Answer:
    finite = layer[layer < np.inf]
    least, greatest = float(finite.min(initial=np.inf)), float(finite.max(initial=-np.inf))
    facts = {"cells": len(finite), "least": nullable(least), "greatest": nullable(greatest)}
    span = f"at costs from {describe_number(least)} to {describe_number(greatest)}"
    reach = f"{counted(len(finite), 'cell')} reached, {span}"
    summary = [title, reach if len(finite) else "No cell is reached"]
    return _layer_answer(asked, layer, summary, facts, label)


def _layer_answer(
    asked: _Question, layer: NDArray[Any], summary: list[str], facts: dict[str, Any], label: str
) -> Answer:
    def save(file: IO[bytes], suffix: str) -> None:
        assert asked.output is not None
        layers.write_layer(file, asked.output, layer, record_of(asked.surface).georeference)

    document = {"sites": list(asked.sites), **facts}
    return Answer(summary, lambda: document, _drawing(asked, layer, label), save=save)


def _drawing(
    asked: _Question, layer: Any = None, label: str = "value", paths: Sequence[Indices] = ()
) -> Callable[[Any], object]:
    shown = asked.surface.values if layer is None else layer
    height, width, *_ = record_of(asked.surface).raster.spacing
    return lambda axes: draw_map(axes, shown, label, height / width, asked.sites, paths)


_ANSWERS = {
    "distances": _distances,
    "allocation": _allocation,
    "corridor": _corridor,
    "each": _each,
    "paths": _paths,
    "matrix": _matrix,
}
