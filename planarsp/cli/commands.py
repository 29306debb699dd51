"""The commands, their options, and their exit status."""

from __future__ import annotations

import functools
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import planarsp
from _planarsp import progress
from _planarsp.errors import PlanarspError
from planarsp.cli.output import Answer, Outputs

_BAD_INPUT, _INTERRUPTED = 2, 130
_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)

_SHARED_OPTIONS = (
    click.option("--json", "as_json", is_flag=True, help="Print one JSON document."),
    click.option("-o", "--output", type=_FILE, help="Write the full result: CSV, or .npy."),
    click.option("--plot", type=_FILE, help="Draw the answer: .png, .svg, .pdf or .jpg."),
    click.option("--positions", type=_FILE, help="Coordinates: a .co file, or a CSV vertex,x,y."),
    click.option("--weight", metavar="COLUMN", help="The CSV column that holds the weights."),
    click.option(
        "--directed/--undirected",
        default=None,
        help="Whether each row is one arc, or two.  [default: two in PACE files only]",
    ),
    click.option(
        "--format", type=click.Choice(["dimacs", "pace", "csv"]), help="[default: by content]"
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark of a CSV."),
    click.option("--threads", type=click.IntRange(min=1), metavar="N", help="[default: all CPUs]"),
)


def _method_option(*names: str) -> Callable[..., Any]:
    return click.option("--method", type=click.Choice(names), default="auto", show_default=True)


def _on_a_graph(solve: Callable[..., Answer]) -> Callable[..., None]:
    """Turn `solve(graph, **options)` into a command that reads FILE and delivers the answer."""

    @functools.wraps(solve)
    def command(file: Path, as_json: bool, output: Path, plot: Path, **options: Any) -> None:
        names = ("positions", "weight", "directed", "format", "encoding", "decimal")
        reading = {name: options.pop(name) for name in (*names, "time") if name in options}
        outputs = Outputs(as_json, output, plot)
        try:
            outputs.check([file, reading["positions"]])
            graph = planarsp.read_graph(file, **reading, progress=True)
            answer = solve(graph, **options, progress=True)
            outputs.deliver(answer)
        except (PlanarspError, MemoryError) as error:
            click.echo(f"Error: {str(error) or 'out of memory'}", err=True)
            sys.exit(_BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted", err=True)
            sys.exit(_INTERRUPTED)
        sys.exit(answer.status)

    for option in reversed(_SHARED_OPTIONS):
        command = option(command)
    return click.argument("file", type=_FILE)(command)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(planarsp.__version__, prog_name="planarsp")
def commands() -> None:
    """Shortest paths and optimal cycles in digraphs with negative weights.

    FILE is a DIMACS or PACE .gr file or a CSV edge list, compressed or not. The exit status is 0
    for an answer, 1 if no solution exists (the proof is printed), and 2 for bad input.
    """


@commands.command()
@click.option("--source", required=True, metavar="VERTEX", help="Where the paths start.")
@click.option("--target", metavar="VERTEX", help="Show the path to this vertex.")
@_method_option("auto", "dijkstra", "bellman-ford", "ddg", "fr", "hubs")
@_on_a_graph
def sssp(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the shortest paths from one vertex.

    -o writes the columns vertex,distance,predecessor. If the source reaches a negative cycle, the
    cycle is printed and the exit status is 1.
    """
    from planarsp.cli import answers

    return answers.sssp(graph, **options)


@commands.command("negative-cycle")
@click.option("--fewest-arcs", is_flag=True, help="Find the negative cycle with the fewest arcs.")
@_method_option("auto", "bellman-ford", "ddg", "fr", "hubs")
@_on_a_graph
def negative_cycle(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find a negative cycle, or prove that there is none.

    -o writes the cycle's arcs, or else a feasible potential. Both are answers, with exit status 0.
    """
    from planarsp.cli import answers

    return answers.negative_cycle(graph, **options)


_MAXIMUM = click.option(
    "--max", "is_maximum", is_flag=True, help="Find the greatest, not the least."
)


@commands.command("mean-cycle")
@_MAXIMUM
@_method_option("auto", "howard", "newton", "megiddo")
@_on_a_graph
def mean_cycle(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the cycle with the least mean weight.

    -o writes the cycle's arcs, and --json also the potential that proves it best. If the graph has
    no cycle, the exit status is 1.
    """
    from planarsp.cli import optima

    return optima.optimal_cycle(graph, is_ratio=False, **options)


@commands.command("ratio-cycle")
@_MAXIMUM
@click.option("--time", metavar="COLUMN", help="The CSV column that holds the times.")
@_method_option("auto", "howard", "newton", "megiddo")
@_on_a_graph
def ratio_cycle(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the cycle with the least ratio of weight to time.

    FILE has lines 'a TAIL HEAD WEIGHT TIME', or a column of times. -o writes the cycle's arcs, and
    --json also the potential that proves it best. If no cycle takes time, the exit status is 1.
    """
    from planarsp.cli import optima

    return optima.optimal_cycle(graph, is_ratio=True, **options)


@commands.command()
@_method_option("auto", "ddg", "fr", "hubs")
@_on_a_graph
def cycles(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the weight of the lightest cycle through each arc.

    An arc and its reverse are a cycle. -o writes the columns arc,tail,head,weight,cycle. If there
    is a negative cycle, it is printed and the exit status is 1.
    """
    from planarsp.cli import closures

    return closures.cycles(graph, **options)


@commands.command()
@click.option("--source", required=True, metavar="VERTEX", help="Where the path starts.")
@click.option("--target", required=True, metavar="VERTEX", help="Where it ends.")
@_on_a_graph
def detours(graph: planarsp.Graph, **options: Any) -> Answer:
    """Find the distance if any one arc of a shortest path is closed.

    -o writes the columns arc,tail,head,weight,distance. If the source reaches a negative cycle, it
    is printed and the exit status is 1.
    """
    from planarsp.cli import closures

    return closures.detours(graph, **options)


@commands.command()
@click.option("--decompose", is_flag=True, help="Also build and measure the decomposition.")
@_on_a_graph
def info(graph: planarsp.Graph, **options: Any) -> Answer:
    """Count vertices and arcs, and test planarity.

    --plot draws the top of the decomposition.
    """
    from planarsp.cli import answers

    return answers.info(graph, **options)


def main() -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    notice = "Compiling for this machine; later runs reuse the code and start quickly."
    progress.compile_listeners.append(lambda: click.echo(notice, err=True))
    commands(prog_name="planarsp")
