"""Which columns of a table are the tails and the heads."""

import re

from planarsp.tables.columns import SAMPLE_ROWS, Table
from planarsp.tables.ids import is_plain_integer
from planarsp.tables.names import (
    CAPACITIES,
    HEADS,
    IDS,
    SERIALS,
    SHAPES,
    TAILS,
    WEIGHTS,
    X,
    Y,
    is_length,
    is_serial,
    normalise,
    paired,
)
from planarsp.tables.numbers import is_number
from planarsp.tables.readings import TableChoices, option, option_doubt

_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]*[1-9][0-9]*")
_COUNTER = re.compile(r"(?<![a-z])[a-z]\b|[0-9]+|[\W_]")
_MADE_UP = re.compile(r"X(\.[0-9]+)?|\.\.\.[0-9]+|[XV]1|_c0|field_1|Column1")
_ARROW = re.compile(r"<?[-=–]+>?|[→↔]")
_PERIOD = re.compile(r"m|second|hour|day|.*(slot|period|id)")  # These lengths also head ends.
_MANY_ROWS = 100


def find_ends(table: Table, choices: TableChoices) -> tuple[int, int]:
    """Take the ends that the caller names, or else go by the columns' names, or their order."""
    if choices.ends is not None:
        return table.place(choices.ends[0]), table.place(choices.ends[1])
    tails, heads = table.matching(TAILS), table.matching(HEADS)
    if not tails and table.matching(IDS) == [0] and table.matching(X | Y) == [1, 2]:
        problem = "this table has positions (--positions); or choose the ends (--ends)"
        raise table.origin.error(None, problem)
    fitting = [(tail, head) for tail in tails for head in heads]
    if not fitting and len(tails + heads) < 2:
        fitting = paired(table.names or ()) or _in_order(table, choices)
    if len(fitting) == 1:
        return fitting[0]
    pairs = [(table.name(tail), table.name(head)) for tail, head in fitting]
    if pairs:
        readings = {"{!r} and {!r}".format(*pair): pair for pair in pairs}
        raise option_doubt(table.origin, "the two ends", "ends", readings)
    choose = option(table.origin, "ends", (table.name(0), table.name(1)))
    is_square = len(table.fields) - len(table.lines) in (-1, 0, 1)
    raise table.origin.error(
        None,
        f"cannot tell which of the {len(table.fields)} columns are the two ends; give them the "
        f"headers 'from' and 'to', or choose them by name or number, as by {choose}"
        + f"; if this is a matrix, say so ({as_matrix(table)})"
        * is_square,
    )


def as_matrix(table: Table) -> str:
    """How a user says that a table is an adjacency matrix."""
    return (
        option(table.origin, "format", "matrix") if is_text(table) else "pass a SciPy sparse array"
    )


def is_text(table: Table) -> bool:
    """Whether it is a file of delimited text, which alone can be read as a matrix."""
    return bool(table.origin.name) and getattr(table.origin, "unit", "") != "row"


def _in_order(table: Table, choices: TableChoices) -> list[tuple[int, int]]:
    """The first two columns after any of ids, if nothing speaks against them."""
    if table.names is None and len(table.fields) == 4:
        return [(1, 2)] * (table.usual_decimal is not None and _starts_with_ids(table))
    first = int(len(table.fields) > 2 and 0 in table.matching({"", "unnamed:0"}))
    pair, count = (first, first + 1), len(table.fields) - first
    ids = {*serials(table)} - {*table.called("level_0")}  # pandas' `stack` calls the tails so.
    tails, heads = (table.fields[end][:100] for end in pair)
    if len({*tails}) < len(tails) and not normalise(table.name(first)).endswith("id"):
        ids.discard(first)  # In `row_num,col_num,value`, numbers that repeat count no rows.
    named = {normalise(name) for name in (choices.weight, choices.time) if isinstance(name, str)}
    others = table.matching(WEIGHTS | CAPACITIES | SERIALS | SHAPES | {"id"} | named - {"none"})
    has_fractions = {any(map(_FRACTION.fullmatch, end)) for end in (tails, heads)}
    fits = (
        count <= 3
        and not (count == 3 and heads and all(map(_ARROW.fullmatch, heads)))
        and table.matching(TAILS) in ([], [first])
        and table.matching(HEADS) in ([], [first + 1])
        and {*pair}.isdisjoint(others)
        and (count == 2 or first not in ids or first + 1 in ids)
        and (len(has_fractions) == 1 or bool({*table.fields[first]} & {*table.fields[first + 1]}))
    )
    may_move = fits and count == 3 and first + 2 not in others
    return [pair, *_beside_early_weight(table, first)] if may_move else [pair] * fits


def _beside_early_weight(table: Table, first: int) -> list[tuple[int, int]]:
    """The other ends that three columns have if the weight may be early, as in `km,a,b`."""
    names = [*map(table.name, range(first, first + 3))]
    samples = [fields[:SAMPLE_ROWS] for fields in table.fields[first:]]
    are_numbers = [any(map(is_number, sample[:1])) for sample in samples]
    lengths = [at for at in (0, 1) if are_numbers[at] and is_length(names[at])]
    lengths = [at for at in lengths if not _PERIOD.fullmatch(normalise(names[at]))]
    are_alike = _stem(names[0]) != _stem(names[1]) == _stem(names[2]) and not table.matching(TAILS)
    are_one_set = not any(are_numbers[1:]) and bool({*samples[1]} & {*samples[2]} - {""})
    if len(lengths) == 1 and not is_length(names[2]):
        return [(first + 1 - lengths[0], first + 2)]
    return [(first + 1, first + 2)] * (are_numbers[0] and (are_alike or are_one_set))


def _starts_with_ids(table: Table) -> bool:
    """Whether four columns are `id u v weight`, and cannot as well be `u v weight time`."""
    ids, tails, heads, last = table.fields
    if not has_running_ids(table):
        return False
    if not all(map(is_number, heads)):
        return True
    if not all(map(is_plain_integer, heads)):
        return False
    shared = len({*tails} & {*heads}) / len({*tails, *heads})
    # As `u v`, the first two columns would start with a loop, or fall into many components.
    starts_with_loop = any(map(str.__eq__, ids[:2], tails))
    if starts_with_loop or len({*ids, *tails}) > len(ids) + 1:
        return shared >= 0.2 or (starts_with_loop and not all(map(is_plain_integer, last)))
    return len(ids) >= _MANY_ROWS and shared > 0.8


def serials(table: Table) -> list[int]:
    """The columns that name or number the rows."""
    found = [place for place, name in enumerate(table.names or ()) if is_serial(name)]
    is_of_r = (table.names or [""])[0] in ("X", "...1") and has_running_ids(table)
    is_saved_twice = (table.names or [])[:2] == ["", "X"] and not table.matching(Y)
    return found + [0] * is_of_r + [1] * is_saved_twice


def row_numbers(table: Table, ends: tuple[int, int]) -> list[int]:
    """The columns before the ends that number the rows, and have no header or a made-up one."""
    if table.names is None:
        return [0] * (0 not in ends and has_running_ids(table))
    made_up = [place for place in range(min(ends)) if _MADE_UP.fullmatch(table.names[place])]
    return [at for at in made_up if all(map(is_plain_integer, table.fields[at][:SAMPLE_ROWS]))]


def has_running_ids(table: Table) -> bool:
    """Whether the first column numbers the rows: it rises, perhaps behind one prefix."""
    prefix = "".join(table.fields[0][:1]).rstrip("0123456789")
    ids = [field.removeprefix(prefix) for field in table.fields[0]]
    are_integers = all(map(is_plain_integer, ids))
    return are_integers and all(map(int.__lt__, map(int, ids), map(int, ids[1:])))


def may_be_two_sides(table: Table, ends: tuple[int, int]) -> bool:
    """Whether the ends are called like different things, as `nurse` and `shift` are."""
    names = [table.name(end) for end in ends]
    if table.matching(TAILS) or table.matching(HEADS) or paired(names):
        return False
    return _stem(names[0]) != _stem(names[1])


def _stem(name: str) -> str:
    """What `city_a` and `city_b` have in common."""
    return _COUNTER.sub("", name.replace("_", " ").casefold())
