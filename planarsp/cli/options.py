"""What the commands share: their options, reading FILE, and turning errors into exit status."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

import planarsp
from _planarsp.errors import PlanarspError
from planarsp.cli.output import Answer, Outputs
from planarsp.formats import FORMATS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
PLOT = click.option("--plot", type=FILE, help="Draw the answer: .png, .svg, .pdf or .jpg.")
THREADS = click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="[default: all CPUs]"
)
TREE_DECOMPOSITION = click.option(
    "--tree-decomposition", type=FILE, help="A PACE .td file, for the method treewidth."
)

_BAD_INPUT, _INTERRUPTED = 2, 130
_READING = {
    "positions": click.option(
        "--positions", type=FILE, help="Coordinates: a CSV vertex,x,y, or .co, .mtx or .npy."
    ),
    "weight": click.option(
        "--weight", metavar="COLUMN", help="The column or attribute of the weights, or none."
    ),
    "ends": click.option(
        "--ends", nargs=2, metavar="TAIL HEAD", help="The columns of the ends, by name or from 1."
    ),
    "header": click.option(
        "--header/--no-header", default=None, help="Whether a table has one.  [default: by content]"
    ),
    "directed": click.option(
        "--directed/--undirected",
        default=None,
        help="Whether each row is one arc, or two.  [default: by format]",
    ),
    "format": click.option("--format", type=click.Choice(FORMATS), help="[default: by content]"),
    "encoding": click.option(
        "--encoding", metavar="NAME", help="The text encoding, such as cp1250."
    ),
    "decimal": click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark of a CSV."
    ),
}


def method_option(*names: str) -> Decorator:
    return click.option("--method", type=click.Choice(names), default="auto", show_default=True)


def output_option(help: str = "Write the full result: CSV, or .npy.", **settings: Any) -> Decorator:
    return click.option("-o", "--output", type=FILE, help=help, **settings)


def on_a_file(*shared: Decorator, suffixes: Iterable[str] | None = None) -> Decorator:
    """Turn `solve(file, **options)` into a command that delivers its answer.

    `-o` takes names with these `suffixes`, of which "" is any; by default those of tables.
    """

    def decorate(solve: Callable[..., Answer]) -> Callable[..., None]:
        @functools.wraps(solve)
        def command(as_json: bool, output: Path, plot: Path | None = None, **options: Any) -> None:
            outputs = Outputs(as_json, output, plot)
            try:
                outputs.check(
                    [each for each in options.values() if isinstance(each, Path)], suffixes
                )
                answer = solve(**options, progress=True)
                outputs.deliver(answer)
            except (PlanarspError, MemoryError) as error:
                click.echo(f"Error: {str(error) or 'out of memory'}", err=True)
                sys.exit(_BAD_INPUT)
            except KeyboardInterrupt:
                click.echo("Interrupted", err=True)
                sys.exit(_INTERRUPTED)
            sys.exit(answer.status)

        decorated: Callable[..., None] = command
        for option in reversed((JSON, *shared, THREADS)):
            decorated = option(decorated)
        return click.argument("file", type=FILE)(decorated)

    return decorate


def on_a_graph(solve: Callable[..., Answer]) -> Callable[..., None]:
    """Likewise for `solve(graph, **options)`."""

    @functools.wraps(solve)
    def read_and_solve(file: Path, **options: Any) -> Answer:
        reading = take_reading(options)
        return solve(planarsp.read_graph(file, **reading), **options)

    return on_a_file(output_option(), PLOT, *READING)(read_and_solve)


READING = tuple(_READING.values())


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Move the arguments of `read_graph` out of `options`."""
    names = [name for name in (*_READING, "time", "tree_decomposition") if name in options]
    return {name: options.pop(name) for name in names} | {"progress": True}
