"""What the commands share: their options, reading FILE, and turning errors into exit status."""

from __future__ import annotations

import contextlib
import functools
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from _planarsp.runtime import InputWarning, PlanarspError
from planarsp.cli.output import Answer, Outputs
from planarsp.engine import Ability, methods_with
from planarsp.formats import FORMATS
from planarsp.tables import WAYS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
_JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
_PLOT = click.option("--plot", type=FILE, help="Draw the answer: .png, .svg, .pdf or .jpg.")
_THREADS = click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="[default: all CPUs]"
)
TREE_DECOMPOSITION = click.option(
    "--tree-decomposition", type=FILE, help="A PACE .td file, for the method treewidth."
)
ENCODING = click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250.")
DECIMAL = click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark of a CSV."
)
NEIGHBOURS = click.Choice([4, 8, 16])
BAND = click.option("--band", type=int, metavar="N", help="Of a GeoTIFF with several, from 1.")
MAP_UNIT = click.option("--map-unit", metavar="UNIT", help="Of a map's coordinates: degree, m, ft.")
HEIGHT_UNIT = click.option("--height-unit", metavar="UNIT", help="Of a map's heights: m, ft.")
NODATA = click.option(
    "--nodata",
    type=float,
    multiple=True,
    callback=lambda context, option, values: values or None,
    metavar="VALUE",
    help="Cells that are barriers in a raster, or no arcs in a table; may be repeated.",
)
RASTER_READING = BAND, NODATA, MAP_UNIT, HEIGHT_UNIT, ENCODING, DECIMAL

REFUSED, INTERRUPTED = 2, 130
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
    "directions": click.option(
        "--direction",
        "directions",
        type=(str, click.Choice(WAYS)),
        multiple=True,
        callback=lambda context, option, pairs: dict(pairs) or None,
        metavar="WORD WAY",
        help=f"What a word in a column of directions means: {', '.join(WAYS)}; may be repeated.",
    ),
    "bipartite": click.option(
        "--bipartite/--no-bipartite", default=None, help="Whether the ends name different things."
    ),
    "format": click.option(
        "--format",
        type=click.Choice(FORMATS),
        metavar="NAME",
        help=f"{', '.join(FORMATS)}.  [default: by content]",
    ),
    "encoding": ENCODING,
    "decimal": DECIMAL,
    "nodata": NODATA,
    "weld": click.option(
        "--weld/--no-weld",
        default=None,
        help="Whether a mesh's corners at one position are joined.  [default: weld]",
    ),
    "unfold": click.option(
        "--unfold", is_flag=True, default=None, help="Add arcs across a mesh's pairs of triangles."
    ),
    "keep": click.option(
        "--keep", type=FILE, help="A mask of a mesh's vertices, with 0 for those to leave out."
    ),
    "leave_out": click.option("--leave-out", type=FILE, help="Likewise, with 1 for those."),
    "neighbours": click.option(
        "--neighbours", type=NEIGHBOURS, help="Of each cell of a raster.  [default: 4]"
    ),
    "band": BAND,
    "map_unit": MAP_UNIT,
    "height_unit": HEIGHT_UNIT,
    "through_zones": click.option(
        "--through-zones/--no-through-zones",
        default=None,
        help="Whether routes may pass through TNTP's zones; if not, they end at -z for zone z.",
    ),
}


def once(*names: str, **settings: Any) -> Decorator:
    """An option that is refused if it is repeated, where click would keep only the last."""

    def only(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len(set(values)) > 1:
            problem = f"it is given {len(values)} times, and this command takes one"
            advice = "; the command matrix takes several" * (option.name in ("source", "target"))
            raise click.BadParameter(problem + advice)
        return values[0] if values else None

    return click.option(*names, multiple=True, callback=only, **settings)


def method_option(ability: Ability) -> Decorator:
    names = click.Choice(methods_with(ability))
    return click.option("--method", type=names, default="auto", show_default=True)


def output_option(
    help: str = "Write the full result: .csv, .tsv, .parquet, .feather or .npy.", **settings: Any
) -> Decorator:
    return click.option("-o", "--output", type=FILE, help=help, **settings)


def alone(question: str, options: dict[str, Any], *others: str) -> dict[str, Any]:
    """The options without some `others`, which must have been left as they are."""
    for name in others:
        if (given := options[name]) not in (None, "auto") and given is not False:
            raise click.UsageError(f"--{name.replace('_', '-')} does not go with {question}")
    return {name: value for name, value in options.items() if name not in others}


def on_a_file(
    output: Decorator, *reading: Decorator, suffixes: Iterable[str] | None = None
) -> Decorator:
    """Turn `solve(file, **options)` into a command that delivers its answer.

    `-o` takes names with these `suffixes`, of which "" is any; by default those of tables,
    and with none those of an index. Where they are listed, `solve` gets that name too.
    """

    def decorate(solve: Callable[..., Answer]) -> Callable[..., None]:
        @functools.wraps(solve)
        def command(as_json: bool, output: Path, plot: Path | None, **options: Any) -> None:
            outputs = Outputs(as_json, output, plot, options.pop("slacks", None))
            inputs = [each for each in options.values() if isinstance(each, Path)]
            if suffixes:
                options["output"] = output
            with exit_statuses(), _warnings_as_lines():
                outputs.check(inputs, suffixes)
                answer = solve(**options, progress=True)
                outputs.deliver(answer)
            raise click.exceptions.Exit(answer.status)

        decorated: Callable[..., None] = command
        for option in reversed((_JSON, output, _PLOT, *reading, _THREADS)):
            decorated = option(decorated)
        return click.argument("file", type=FILE)(decorated)

    return decorate


@contextlib.contextmanager
def exit_statuses() -> Iterator[None]:
    try:
        yield
    except (PlanarspError, MemoryError, EOFError) as error:  # Click calls the last an abort.
        click.echo(f"Error: {str(error) or 'out of memory'}", err=True)
        raise click.exceptions.Exit(REFUSED) from None
    except KeyboardInterrupt:
        click.echo("Interrupted", err=True)
        raise click.exceptions.Exit(INTERRUPTED) from None


@contextlib.contextmanager
def _warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings(action="always", category=InputWarning):
        show_usually = warnings.showwarning

        def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
            if category is InputWarning:
                click.echo(f"Warning: {message}", err=True)
            else:
                show_usually(message, category, *where, **more)

        warnings.showwarning = show
        yield


def on_a_graph(solve: Callable[..., Answer]) -> Callable[..., None]:
    """Make a command that reads a graph and reports `solve(graph, **options)`."""

    @functools.wraps(solve)
    def read_and_solve(file: Path, **options: Any) -> Answer:
        from planarsp.formats.reader import read_contents

        reading = take_reading(options)
        if "sources" in options:  # a file of names
            options["encoding"] = reading["encoding"]
        contents = read_contents(file, **reading)
        return solve(contents.graph, **options).naming_weights(contents.weight_name)

    return on_a_file(output_option(), *READING)(read_and_solve)


READING = tuple(_READING.values())


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Move the arguments of `read_graph` out of `options`."""
    names = [name for name in (*_READING, "time", "tree_decomposition") if name in options]
    return {name: options.pop(name) for name in names} | {"progress": True}
