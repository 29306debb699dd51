"""The index of a pandas frame in an Arrow table, which may hold ends or merely name the rows."""

from typing import Any

from planarsp.tables.names import (
    HEADS,
    TAILS,
    WEIGHTS,
    is_capacity,
    is_length,
    is_serial,
    names_both_ends,
    normalise,
)
from planarsp.tables.readings import Origin, TableChoices, option_doubt


def index_first(
    origin: Origin, schema: Any, count: int, choices: TableChoices | None
) -> tuple[list[str], dict[str, range]]:
    """The names of `count` rows' columns, with any named levels of a pandas index first.

    pandas stores an index last. If it merely counts, it is not stored, and is returned as a range.
    A table of arcs, which has `choices`, stays as it is stored if its ends are other columns.
    """
    levels, counters = [], {}
    stored = (schema.pandas_metadata or {}).get("index_columns", ())
    may_be_ends = choices and len(stored) > 1 and not names_both_ends(schema.names)
    for at, level in enumerate(stored):
        if isinstance(level, str):
            is_wanted = may_be_ends or not level.startswith("__index_level_")
            levels += [level] * (level in schema.names and is_wanted)
        elif level["name"] not in schema.names and (may_be_ends or level["name"] is not None):
            name = f"__index_level_{at}__" if level["name"] is None else str(level["name"])
            if len(values := range(level["start"], level["stop"], level["step"])) == count:
                levels, counters[name] = [*levels, name], values
    others = [name for name in schema.names if name not in levels]
    if choices and len(levels) == 1 and _is_aside(origin, schema, levels[0], others, choices):
        return schema.names, {}
    return levels + others, counters


def _is_aside(
    origin: Origin, schema: Any, index: str, others: list[str], choices: TableChoices
) -> bool:
    """Whether the ends are among the `others`. Two of one type may be, unless one is an amount."""
    if choices.ends or names_both_ends(others):
        named = *(choices.ends or ()), choices.weight, choices.time
        return normalise(index) not in (normalise(str(name)) for name in named)
    if len(others) < 2 or normalise(index) in TAILS | HEADS or names_both_ends([index, *others]):
        return False
    (first, second), types = others[:2], dict(zip(schema.names, schema.types, strict=True))
    if types[first] != types[second] or _is_amount(second) or second == choices.weight:
        return False
    if len(others) > 2 or _is_amount(index) or (is_serial(index) and not is_serial(first)):
        return True
    pairs = {"{!r} and {!r}".format(*pair): pair for pair in ((index, first), (first, second))}
    raise option_doubt(origin, "the two ends", "ends", pairs)


def _is_amount(name: str) -> bool:
    return is_length(name) or is_capacity(name) or normalise(name) in WEIGHTS
