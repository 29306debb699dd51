"""The rule for all input: one reading is taken, and several are shown with their options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from _planarsp.runtime import InputError
from planarsp.tables import WAYS

_OF_SOLVERS = ("weight", "time", "capacity")
_MOST_SHOWN = 6


class Origin(Protocol):
    """Where a table came from."""

    @property
    def name(self) -> str:
        """The name of the file, which is empty for an object in memory."""

    def error(self, line: int | None, message: str) -> InputError:
        """An error that names the place."""


class Memory(NamedTuple):
    """The origin of an object in memory, whose rows count from 0."""

    describe: Callable[[int], str] = "row {}".format
    name: str = ""

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(message if line is None else f"{self.describe(line)}: {message}")


@dataclass(frozen=True)
class TableChoices:
    """What the caller has said about a table, as in `read_graph`. None leaves it to the table."""

    weight: Any = None
    time: str | None = None
    ends: Sequence[str] | None = None
    directed: bool | None = None
    directions: Mapping[Any, str] | None = None
    bipartite: bool | None = None
    nodata: Any = None
    decimal: str | None = None
    is_network: bool = False  # This says that the weights will be capacities.

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        self.require_flags("directed", "bipartite")
        is_pair = isinstance(self.ends, list | tuple) and len({*map(str, self.ends)}) == 2
        if self.ends is not None and not (is_pair and len(self.ends) == 2):
            raise InputError(f"ends must name two different columns, not {self.ends!r}")
        ways = self.directions or {}
        if not isinstance(ways, Mapping) or not all(way in WAYS for way in ways.values()):
            raise InputError(f"directions must map words to {', '.join(WAYS)}, not {ways!r:.60}")

    def require_flags(self, *names: str) -> None:
        for name in names:
            if (value := getattr(self, name)) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")

    def is_directed(self, *, by_default: bool) -> bool:
        return by_default if self.directed is None else bool(self.directed)


def option(origin: Origin, keyword: str, value: Any) -> str:
    """How a user says `keyword=value`: for a file, on the command line too."""
    in_python, name = f"{keyword}={value!r}", keyword.replace("_", "-")
    if not origin.name:
        return in_python if keyword in _OF_SOLVERS else f"{in_python} in Graph.from_edges"
    if value is True:
        flag = f"--{name}"
    elif value is False:
        flag = "--undirected" if keyword == "directed" else f"--no-{name}"
    elif isinstance(value, dict):
        flag = " ".join(f"--direction {_quoted(word)} {way}" for word, way in value.items())
    else:
        flag = " ".join([f"--{name}", *map(_quoted, value if type(value) is tuple else [value])])
    return f"{flag}, or {in_python}"


def _quoted(value: Any) -> str:
    return str(value) if str(value).strip("-").replace("_", "").isalnum() else f'"{value}"'


def doubt(
    origin: Origin, subject: str, readings: Mapping[str, str], line: int | None = None
) -> InputError:
    """The error for a `subject` that has several `readings`, each with what settles it."""
    shown = [f"{meaning} ({how})" for meaning, how in readings.items()]
    shown = shown if len(shown) <= _MOST_SHOWN else [*shown[: _MOST_SHOWN - 1], "another"]
    return origin.error(line, f"{subject} may be {', or '.join(shown)}")


def option_doubt(
    origin: Origin, subject: str, keyword: str, values: Mapping[str, Any], line: int | None = None
) -> InputError:
    """`doubt` between readings that are each chosen by a value of one option."""
    readings = {meaning: option(origin, keyword, value) for meaning, value in values.items()}
    return doubt(origin, subject, readings, line)
