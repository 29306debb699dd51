"""Print the table of benchmarks, in Markdown."""

from __future__ import annotations

import argparse

from benchmarks import (
    bad_families,
    cells,
    cliffs,
    cut_outs,
    drop_ins,
    flows,
    hubs,
    images,
    merges,
    oracle,
    partitions,
    paths,
    processes,
    questions,
    ratios,
    reading,
    schedules,
    shapes,
    sparse,
    surfaces,
    toolkit,
)
from benchmarks.instances import ROADS
from benchmarks.measure import HEADER, MissingError, Row

_MAIN = ("grid", "delaunay", "FLA")
JOBS = {
    "easy": (paths.easy, _MAIN),
    "hard": (paths.hard, ("maze", "snake", "bridges", "rough maze", "rough bridges")),
    "planted": (paths.planted, ("maze",)),
    "sources": (questions.many_sources, ("grid",)),
    "nearby": (questions.nearby, ("grid",)),
    "small": (questions.small, ("16", "100", "1024")),
    "bad": (questions.bad, tuple(bad_families.FAMILIES)),
    "cliffs": (cliffs.cliffs, tuple(cliffs.SHAPES)),
    "decompose": (paths.decompose, ("grid", "delaunay", "raster", *ROADS)),
    "reweight": (paths.reweight, ("grid", "delaunay", *ROADS)),
    "forms": (paths.forms, ("grid", "FLA")),
    "scaling": (paths.scaling, ("grid",)),
    "query": (paths.query, _MAIN),
    "kernel": (paths.kernel, ("random",)),
    "threads": (paths.threads, ("grid", "delaunay")),
    "awkward": (paths.awkward, tuple(shapes.SHAPES)),
    "memory": (processes.memory, ("grid", "delaunay", "grid × 10", "grid × 20")),
    "interrupt": (processes.interrupt, ("grid × 10",)),
    "startup": (processes.startup, tuple(processes.COMMANDS)),
    "compiling": (
        processes.compiling,
        (
            "shortest_paths, grid",
            "shortest_paths, maze",
            "shortest_paths, rough maze",
            "DistanceOracle, grid",
            "all",
        ),
    ),
    "methods": (paths.methods, ("grid",)),
    "fr": (merges.fr, ("rough maze",)),
    "products": (merges.products, ("grid × 2", "grid × 4", "grid × 10")),
    "merges": (merges.merges, ("grid",)),
    "detours": (hubs.detours, ("grid",)),
    "cycles": (hubs.cycles, ("grid",)),
    "hubs": (hubs.hubs, ("rough maze",)),
    "fewest": (hubs.fewest, ("whirl",)),
    "depth": (hubs.depth, ("maze",)),
    "ratios": (ratios.ratios, ("swirl ÷ 10", "swirl", "grid", "maze", *ratios.CIRCUITS)),
    "megiddo": (ratios.megiddo, ("swirl",)),
    "pairs": (oracle.pairs, ("NY", "grid ÷ 10")),
    "closures": (oracle.closures, ("FLA", "grid")),
    "extremes": (oracle.extremes, ("FLA", "grid ÷ 10")),
    "matrix": (oracle.matrix, ("grid ÷ 10",)),
    "all-pairs": (oracle.all_pairs, ("grid ÷ 100",)),
    "update": (oracle.update, ("FLA", "grid")),
    "load": (oracle.saved, ("grid", "FLA")),
    "blocks": (oracle.blocks, ("grid",)),
    "flows": (flows.maximum_flows, ("points", "zones", *images.IMAGES, "sides", "discs")),
    "cuts": (flows.minimum_cuts, ("delaunay ÷ 10",)),
    "dominoes": (flows.dominoes, ("aztec ÷ 10",)),
    "structure": (sparse.structure, ("treewidth", "hammocks")),
    "hammock-counts": (sparse.hammock_counts, ("4", "20", "200")),
    "bits": (sparse.unit_weights, ("disks",)),
    "packed": (toolkit.tables, ("grid", "delaunay")),
    "packings": (toolkit.table_methods, ("grid", "delaunay")),
    "divisions": (toolkit.divisions, ("grid",)),
    "faces": (toolkit.faces, ("grid",)),
    "covers": (toolkit.covers, ("grid",)),
    "smawk": (toolkit.row_minima, ("squares",)),
    "dense-graphs": (toolkit.dense_graphs, ("grid",)),
    "reading": (reading.dimacs, ("grid",)),
    "tables": (reading.tables, tuple(reading.TABLES)),
    "frames": (reading.frames, ("str", "object")),
    "growth": (reading.growth, tuple(reading.WRITERS)),
    "backend": (drop_ins.backend, ("grid ÷ 10",)),
    "csgraph": (drop_ins.csgraph, ("grid ÷ 100",)),
    "surfaces": (surfaces.surfaces, ("resistances",)),
    "large-surface": (surfaces.large, ("resistances",)),
    "cortex": (surfaces.cortex, ("along edges", "unfolded")),
    "regions": (images.ratio_regions, ("grey", "contrast", "likelihood", "flux")),
    "objects": (cut_outs.speed, ("scribbles",)),
    "projects": (schedules.projects, tuple(schedules.EARLIEST_ENDS)),
    "edits": (schedules.edits, ("grid",)),
    "timetables": (schedules.timetables, ("swirl", "s38584")),
    "batteries": (schedules.batteries, ("grid",)),
    "ratio-cuts": (partitions.pixel_cuts, ("bsds",)),
    "partitions": (partitions.quality, ("bsds",)),
    "many-objects": (cells.quality, ("coins", "cells", "touching")),
    "quality": (cut_outs.quality, ("scribbles",)),
    "megapixels": (images.large, ("ratio_region", "segment")),
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}; by default all"
    )
    parser.add_argument("-n", type=int, default=10**6, help="vertices; by default a million")
    parser.add_argument("--only", metavar="NAME", help="one instance, such as grid")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"there is no job {unknown.pop()!r}")
    paths.warm_up()
    print(HEADER)
    for job in arguments.jobs or JOBS:
        measure, names = JOBS[job]
        for name in (name for name in names if arguments.only in (None, name)):
            try:
                for row in measure(name, arguments.n):
                    print(row, flush=True)
            except MissingError as error:
                print(Row(f"{job}, {name}", "", f"skipped: {error}", ""))


if __name__ == "__main__":
    main()
