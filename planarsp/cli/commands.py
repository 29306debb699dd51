"""The commands and their help."""

from __future__ import annotations  # Or else `planarsp.Graph` would load NumPy for --help.

from pathlib import Path
from typing import Any

import click

import planarsp
from planarsp.cli.options import (
    FILE,
    NEIGHBOURS,
    RASTER_READING,
    READING,
    TREE_DECOMPOSITION,
    alone,
    exit_statuses,
    method_option,
    on_a_file,
    on_a_graph,
    once,
    output_option,
)
from planarsp.cli.output import Answer
from planarsp.engine import ROUTES, Ability


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(planarsp.__version__, prog_name="planarsp")
def commands() -> None:
    """Shortest paths and optimal cycles in digraphs with negative weights.

    FILE is a table of arcs; an adjacency matrix; a DIMACS, PACE, METIS, Matrix Market, GraphML,
    GML, Pajek or TNTP file; an OBJ, OFF, PLY, STL or GIFTI mesh; or a GeoTIFF, .asc, .npy or .hgt
    raster, compressed or not. The exit status is 0 for an answer, 1 if no solution exists (the
    proof is printed), and 2 for bad input.
    """


@commands.command()
@click.option(
    "--source", multiple=True, metavar="VERTEX", help="Where paths start; may be repeated."
)
@once("--sources", type=FILE, help="A file with a source on each line.")
@click.option(
    "--start",
    type=(str, float),
    multiple=True,
    metavar="VERTEX DISTANCE",
    help="A source that starts at a distance; may be repeated.",
)
@once("--target", metavar="VERTEX", help="Show the path to this vertex.")
@once("--cutoff", type=float, metavar="DISTANCE", help="Report no distance above this.")
@click.option("--reverse", is_flag=True, help="Find the paths to the sources.")
@click.option("--longest", is_flag=True, help="Find the longest paths, as in a schedule.")
@once("--charge", type=float, help="Find all that a battery with this charge reaches.")
@once("--max-charge", type=float, help="What the battery holds.")
@method_option(Ability.PATHS)
@TREE_DECOMPOSITION
@on_a_graph
def sssp(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the shortest paths from one vertex, or from the nearest of several.

    -o writes the columns vertex,distance,predecessor, and for several sources also origin. With
    --reverse, the third is successor, and with --charge the second is charge. If a source reaches a
    negative cycle, or with --longest a positive one, the cycle is printed and the exit status is 1.
    """
    from planarsp.cli.answers.sssp import sssp

    return sssp(graph, **options)


@commands.command("negative-cycle")
@click.option("--fewest-arcs", is_flag=True, help="Find the negative cycle with the fewest arcs.")
@click.option("--break", "breaks", is_flag=True, help="Find the fewest arcs to drop instead.")
@method_option(Ability.POTENTIAL)
@TREE_DECOMPOSITION
@on_a_graph
def negative_cycle(graph: planarsp.Graph, breaks: bool, **options: Any) -> Answer:
    """Find a negative cycle, or prove that there is none.

    -o writes the cycle's arcs, or else a feasible potential. Both are answers, with exit status 0.
    With --break it writes the arcs to drop, with their rows of FILE, counted from 1 after a header.
    """
    if breaks:
        from planarsp.cli.answers.schedules import correction

        return correction(graph, **alone("--break", options, "fewest_arcs", "method"))
    from planarsp.cli.answers.negative_cycle import negative_cycle

    return negative_cycle(graph, **options)


_TWO_WAY = click.option(
    "--two-way/--no-two-way",
    default=None,
    help="Leave out going along an edge and straight back.  [default: if it is undirected]",
)
_MAXIMUM = click.option(
    "--max", "is_maximum", is_flag=True, help="Find the greatest, not the least."
)


@commands.command("mean-cycle")
@_MAXIMUM
@_TWO_WAY
@method_option(Ability.RATIO | Ability.TWO_WAY)
@on_a_graph
def mean_cycle(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the cycle with the least mean weight.

    -o writes the cycle's arcs, and --json also the potential that proves it best. If the graph has
    no cycle, the exit status is 1.
    """
    from planarsp.cli.answers.mean_and_ratio_cycle import optimal_cycle

    return optimal_cycle(graph, is_ratio=False, **options)


@commands.command("ratio-cycle")
@_MAXIMUM
@click.option(
    "--time", metavar="COLUMN", help="The column of the times; with --schedule, none is 1 each."
)
@click.option("--schedule", is_flag=True, help="Find the timetable of the greatest ratio.")
@once("--slacks", type=FILE, help="With --schedule, write each arc's slack.")
@_TWO_WAY
@method_option(Ability.RATIO | Ability.TWO_WAY)
@on_a_graph
def ratio_cycle(graph: planarsp.Graph, schedule: bool, **options: Any) -> Answer:
    """Find the cycle with the least ratio of weight to time.

    FILE has lines 'a TAIL HEAD WEIGHT TIME', or a column of times. -o writes the cycle's arcs, and
    --json also the potential that proves it best. If no cycle takes time, the exit status is 1.
    With --schedule, -o writes the columns vertex,start,period, and a deadlock has the status 1.
    """
    if schedule:
        from planarsp.cli.answers.schedules import timetable

        del options["is_maximum"]
        return timetable(graph, **alone("--schedule", options, "two_way", "method"))
    if click.get_current_context().params["slacks"]:
        raise click.UsageError("--slacks needs --schedule")
    from planarsp.cli.answers.mean_and_ratio_cycle import optimal_cycle

    return optimal_cycle(graph, is_ratio=True, **options)


@commands.command()
@method_option(Ability.CYCLES)
@on_a_graph
def cycles(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the weight of the lightest cycle through each arc.

    An arc and its reverse are a cycle. -o writes the columns arc,tail,head,weight,cycle. If there
    is a negative cycle, it is printed and the exit status is 1.
    """
    from planarsp.cli.answers.cycles import cycles

    return cycles(graph, **options)


@commands.command("minimum-cycle")
@_TWO_WAY
@on_a_graph
def minimum_cycle(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the lightest cycle; with --two-way, the weighted girth.

    -o writes the cycle's arcs. If there is no cycle, or a negative one, the exit status is 1.
    """
    from planarsp.cli.answers.minimum_cycle import minimum_cycle

    return minimum_cycle(graph, **options)


@commands.command()
@on_a_graph
def bypasses(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the way round each arc if it is closed, and the most critical arcs.

    -o writes the columns arc,tail,head,weight,bypass. If there is a negative cycle, it is printed
    and the exit status is 1.
    """
    from planarsp.cli.answers.bypasses import bypasses

    return bypasses(graph, **options)


@commands.command()
@once("--source", required=True, metavar="VERTEX", help="Where the path starts.")
@once("--target", required=True, metavar="VERTEX", help="Where it ends.")
@method_option(Ability.CYCLES)
@on_a_graph
def detours(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the detour round each arc of a shortest path.

    -o writes the columns arc,tail,head,weight,distance. If the source reaches a negative cycle, it
    is printed and the exit status is 1.
    """
    from planarsp.cli.answers.detours import detours

    return detours(graph, **options)


_ORACLE_METHOD = method_option(Ability.ORACLE)


@commands.command()
@_ORACLE_METHOD
@TREE_DECOMPOSITION
@on_a_file(output_option("Write the index.", required=True), *READING, suffixes=())
def index(file: Path, **options: Any) -> Answer:
    """Decompose a graph once, and save it for query and matrix.

    If there is a negative cycle, it is printed and the exit status is 1.
    """
    from planarsp.cli.answers.index import index

    return index(file, **options)


@commands.command()
@once("--source", metavar="VERTEX", help="Where the path starts.")
@once("--target", metavar="VERTEX", help="Where it ends.")
@once("--pairs", type=FILE, help="A CSV with the columns source,target, for many pairs.")
@click.option(
    "--closed-arc",
    type=(str, str),
    multiple=True,
    metavar="TAIL HEAD",
    help="Close the arcs from TAIL to HEAD; may be repeated.",
)
@click.option(
    "--closed-vertex", multiple=True, metavar="VERTEX", help="Close a vertex; may be repeated."
)
@_ORACLE_METHOD
@TREE_DECOMPOSITION
@on_a_file(output_option(), *READING)
def query(file: Path, **options: Any) -> Answer:
    """Find one pair's path, or many pairs' distances.

    FILE is an index or a graph. -o writes the columns source,target,distance.
    """
    given = [options[name] is not None for name in ("source", "target", "pairs")]
    if given not in ([True, True, False], [False, False, True]):
        raise click.UsageError("give --source and --target, or else --pairs")
    from planarsp.cli.answers.query import query

    return query(file, **options)


@commands.command()
@click.option("--source", multiple=True, metavar="VERTEX", help="A row; may be repeated.")
@once("--sources", type=FILE, help="A file with a vertex on each line.  [default: all]")
@click.option("--target", multiple=True, metavar="VERTEX", help="A column; may be repeated.")
@once("--targets", type=FILE, help="A file with a vertex on each line.  [default: all]")
@once("--groups", type=FILE, help="The group of each vertex, in order: measure between groups.")
@click.option("--mean", is_flag=True, help="Between groups, the mean of the pairs with a path.")
@click.option("--float32", is_flag=True, help="Halve the size, and keep about 7 digits.")
@method_option(Ability.SEARCHES)
@on_a_file(output_option(), *READING)
def matrix(file: Path, **options: Any) -> Answer:
    """Find the distance from each source to each target.

    FILE is an index or a graph. -o writes a row for each source and a column for each target, a
    few rows at a time, so the matrix need not fit in memory.
    """
    has_ends = any(options[name] for name in ("source", "sources", "target", "targets"))
    if options["groups"] and (has_ends or options["method"] != "auto"):
        raise click.UsageError("--groups takes no sources, targets or method")
    if options["mean"] and not options["groups"]:
        raise click.UsageError("--mean needs --groups")
    from planarsp.cli.answers.matrix import matrix

    return matrix(file, **options)


_COST_QUESTIONS = "each", "allocation", "paths", "corridor", "matrix"


@commands.command()
@click.option(
    "--cell", type=(int, int), multiple=True, metavar="ROW COLUMN", help="A site; may be repeated."
)
@click.option(
    "--point", type=(float, float), multiple=True, metavar="X Y", help="Likewise, by coordinates."
)
@once("--sites", type=FILE, help="A table name,x,y or a raster of site numbers.")
@click.option(
    "--each", is_flag=True, help="The accumulated cost from each site, as a band of its own."
)
@click.option("--allocation", is_flag=True, help="The number of each cell's nearest site.")
@click.option("--paths", is_flag=True, help="The least-cost path from each site to each later one.")
@click.option(
    "--corridor", is_flag=True, help="The least cost between two sites through each cell."
)
@click.option("--matrix", is_flag=True, help="The least cost from each site to each.")
@once("--cutoff", type=float, metavar="COST", help="Leave out the cells that cost more.")
@click.option("--neighbours", type=NEIGHBOURS, default=8, show_default=True)
@click.option(
    "--weight",
    type=click.Choice(["cost", "length", "tobler"]),
    help="The cells are costs; or heights, for the way's length or the seconds on foot.",
)
@on_a_file(
    output_option("Write a layer as .tif, .asc or .npy; paths as .geojson; a matrix as .csv."),
    *RASTER_READING,
    suffixes=("",),
)
def cost(file: Path, **options: Any) -> Answer:
    """Find cost distances between sites on a raster.

    FILE is a GeoTIFF, .asc, .npy or .hgt raster. By default the answer is the accumulated cost from
    the nearest site. A layer is written with the georeference and the nodata of FILE.
    """
    asked = [name for name in _COST_QUESTIONS if options.pop(name)] or ["distances"]
    if len(asked) > 1:
        raise click.UsageError(f"give --{asked[0]} or --{asked[1]}, not both")
    if sum(bool(options[name]) for name in ("cell", "point", "sites")) != 1:
        raise click.UsageError("give the sites in one way: by --cell, by --point or by --sites")
    if options["cutoff"] is not None and asked[0] in ("paths", "matrix"):
        raise click.UsageError(f"--cutoff applies to layers, and not to --{asked[0]}")
    from planarsp.cli.answers.cost import cost

    return cost(file, asked[0], **options)


@commands.command()
@click.option(
    "--source", multiple=True, metavar="VERTEX", help="May be repeated.  [default: the file's]"
)
@once("--sources", type=FILE, help="A file with a source on each line.")
@click.option(
    "--sink", multiple=True, metavar="VERTEX", help="May be repeated.  [default: the file's]"
)
@once("--sinks", type=FILE, help="A file with a sink on each line.")
@once("--demands", type=FILE, help="A CSV vertex,demand, in which a supply is negative.")
@method_option(Ability.FLOW | ROUTES)
@on_a_file(output_option(), *READING)
def flow(file: Path, **options: Any) -> Answer:
    """Find a maximum flow, or a flow that meets demands.

    FILE is a graph whose weights are capacities, such as a DIMACS maximum-flow file. -o
    writes the columns arc,tail,head,capacity,flow. If the demands cannot be met, the vertices that
    prove it are printed and the exit status is 1.
    """
    if options["demands"] and any(options[name] for name in ("source", "sources", "sink", "sinks")):
        raise click.UsageError("give --source and --sink, or else --demands")
    from planarsp.cli.answers.flow import flow

    return flow(file, **options)


@commands.command()
@method_option(Ability.SPLIT)
@on_a_file(output_option(), *READING)
def cut(file: Path, **options: Any) -> Answer:
    """Find the minimum cut over all splits of the vertices.

    The weights are the costs of cutting; give --undirected if each row is an edge. -o writes the
    arcs of the cut. For the cut between given vertices, use flow.
    """
    from planarsp.cli.answers.cut import cut

    return cut(file, **options)


@commands.command()
@method_option(ROUTES)
@on_a_graph
def match(graph: planarsp.Graph, **options: Any) -> Answer:
    """Pair off all vertices of a bipartite graph.

    -o writes the columns first,second. If there is no perfect matching, vertices with too few
    neighbours are printed and the exit status is 1.
    """
    from planarsp.cli.answers.match import match

    return match(graph, **options)


_IMAGE_QUESTIONS = {  # with the options that each takes
    "at": {"at", "largest", "cutout"},
    "objects": {"objects", "regions", "smallest", "largest", "polarity", "cutout"},
    "partition": {"partition", "regions"},
    "": {"seeds", "box", "mass", "regions", "cutout"},
}


@commands.command()
@once("--seeds", type=FILE, help="An image of scribbles, of the same size.")
@once("--box", type=(int, int, int, int), metavar="TOP LEFT BOTTOM RIGHT", help="Round the object.")
@click.option(
    "--seeds-as",
    type=click.Choice(["values", "labels", "colours", "shown", "stored"]),
    multiple=True,
    help="How to read seeds that can be read in two ways; may be repeated.",
)
@once("--page", type=click.IntRange(min=1), metavar="N", help="Of a stack or animation, from 1.")
@click.option("--band", type=int, multiple=True, metavar="N", help="Of a TIFF; up to three times.")
@click.option("--cutout", is_flag=True, help="Let -o write the object on a clear ground.")
@click.option(
    "--mass",
    type=click.Choice(["contrast", "likelihood", "flux", "area"]),
    help="Find the best ratio region of this mass instead.",
)
@once("--at", type=(int, int), metavar="ROW COLUMN", help="Find the object under this pixel.")
@click.option("--objects", is_flag=True, help="Find all objects, such as cells or coins.")
@click.option("--partition", is_flag=True, help="Split the whole image into regions.")
@click.option(
    "--regions",
    type=click.IntRange(min=1),
    metavar="K",
    help="So many objects, or regions of a partition; or else the K best ratio regions.",
)
@click.option("--smallest", type=int, metavar="PIXELS", help="Of the objects.")
@click.option("--largest", type=int, metavar="PIXELS", help="Of the objects, or the one --at.")
@click.option("--polarity", type=click.Choice(["light", "dark"]), help="Of the objects.")
@on_a_file(
    output_option("Write the mask or the labels: .png, .tif or .npy."),
    suffixes=(".png", ".tif", ".tiff", ".npy"),
)
def segment(file: Path, output: Path | None, **options: Any) -> Answer:
    """Cut an object out of an image, find all objects, or split it.

    In the seeds, green or the value 1 marks the object, and red, blue or the value 2 the
    background. Without seeds or a box the most salient region is found. --plot draws the outline.
    """
    if options["cutout"] and (output is None or output.suffix.lower() == ".npy"):
        raise click.UsageError("--cutout needs -o, with a name that ends in .png or .tif")
    readings, frames = set(options["seeds_as"]), {"shown", "stored"}
    if frames <= readings or len(readings - frames) > 1:
        raise click.UsageError(
            "give one of values, labels and colours, and one of shown and stored"
        )
    question = next((name for name in _IMAGE_QUESTIONS if options.get(name)), "")
    for name in sorted(set().union(*_IMAGE_QUESTIONS.values()) - _IMAGE_QUESTIONS[question]):
        if (given := options.pop(name)) is not None and given is not False:
            needed = f"does not go with --{question}" if question else "needs --objects"
            raise click.UsageError(f"--{name} {needed}")
    from planarsp.cli.answers.segment import segment

    return segment(file, output=output, **options)


@commands.command()
@click.option("--decompose", is_flag=True, help="Also cut the graph, and say how and how well.")
@click.option("--width", is_flag=True, help="Also find a tree decomposition, and give its width.")
@click.option("--hammocks", is_flag=True, help="Also count the hammocks.")
@TREE_DECOMPOSITION
@on_a_graph
def info(graph: planarsp.Graph, **options: Any) -> Answer:
    """Count vertices and arcs, and test planarity.

    --plot draws the top of the decomposition.
    """
    from planarsp.cli.answers.info import info

    return info(graph, **options)


@commands.command("compile")
def compile_all() -> None:
    """Compile everything for this machine now, so that no later run waits.

    It takes some minutes, on all CPUs. The code is kept beside the package, or in NUMBA_CACHE_DIR.
    """
    with exit_statuses():
        planarsp.precompile(progress=True)
    click.echo("Nothing is left to compile.")
