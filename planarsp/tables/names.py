"""What the names of columns say."""

import functools
import re
from collections.abc import Iterable, Sequence


def _with_suffixes(*words: str) -> frozenset[str]:
    suffixes = ("", "id", "node", "nodeid", "vertex", "name")
    return frozenset(word + suffix for word in words for suffix in suffixes)


TAILS = _with_suffixes("from", "source", "src", "tail", "origin", "start", "u")
TAILS |= {"node1", "parent"}
HEADS = _with_suffixes("to", "target", "dst", "dest", "head", "destination", "end", "v")
HEADS |= {"node2", "child"}
WEIGHTS = frozenset({"weight", "weights", "w", "cost", "length", "distance", "dist"})
CAPACITIES = frozenset({"capacity", "capacities", "cap"})
TIMES = frozenset({"time", "times", "t", "transit", "transittime", "tokens", "registers"})
SERIALS = frozenset({"", "key", "index", "arc", "edge", "no", "nr", "row", "unnamed:0"})
SERIALS |= {"indexlevel0", "nxmultiedgekey", "eid", "suid"}
X = frozenset({"x", "lon", "lng", "long", "longitude", "xcoord", "east", "easting"})
Y = frozenset({"y", "lat", "latitude", "ycoord", "north", "northing"})
IDS = _with_suffixes("", "vertex", "node", "label") - {""} | {"osmid"}
SHAPES = frozenset({"geometry", "geom", "thegeom", "wkt", "shape"})

ISOLATED = "isolated_vertex"
"""The column for vertices without arcs, each in a row of its own."""

_UNIT = re.compile(r"\s*[(\[].*[)\]]$")
_WORD = re.compile(r"[A-Z]?[^\W_A-Z]+|[A-Z]+(?![a-z])")
_ID = re.compile(
    r"(?i:(.*[\W_]|[fgou]?|edge|link|osm|object)id)|.*[a-z]I[dD]|(__index_)?level_[0-9]_*"
)
_COUNTER = re.compile(r"(row|edge|link|s|serial)(no|nr|num|number)|rownames?|idx|oid|.*edgeindex")
_PAIRS = (
    *(("from", "to"), ("source", "target"), ("src", "dst"), ("start", "end")),
    *(("origin", "destination"), ("source", "destination"), ("von", "nach")),
)
_NOT_PLACES = re.compile(r".*(time|date|year|lat|latitude|lon|lng|longitude|[0-9])|.|ed|edat")
_LENGTHS = re.compile(
    r".*(length|distance|duration|time|cost|price)s?|len|leng|dist|delay|latency|toll|fare|tokens"
)
_UNITS = re.compile(
    r"k?m|mi|ft|feet|miles?|(kilo)?met(er|re)s?|ms|sec(ond)?s?|min(ute)?s?|hours?|days?"
)
_FORWARD = frozenset({"forward", "fwd"})
_BACKWARD = frozenset({"reverse", "rev", "backward", "bwd", "back", "return"})
_JOINED = re.compile(r"(?i)^(reverse(?=[a-z]{4})|rev(?=cost)|r(?=cost))")
_CUT_SHORT = "reverse_co"  # A shapefile's names have ten letters.
_NEVER_NEGATIVE = re.compile(r"cost|cap|len|dist|time|duration")


@functools.lru_cache(1000)
def normalise(name: str) -> str:
    """A name without its case, its unit, what separates its words, and the .1 of `Unnamed: 0.1`."""
    return re.sub(r"(?<=unnamed: 0)[._].*|[\s_.#%-]", "", _UNIT.sub("", name).casefold())


def words_in(name: str) -> list[str]:
    """The words of a name, without its unit."""
    return [word.casefold() for word in _WORD.findall(_UNIT.sub("", name))]


def is_serial(name: str) -> bool:
    """Whether such a column names or numbers the rows."""
    plain = normalise(name)
    return plain in SERIALS or bool(_ID.fullmatch(name) or _COUNTER.fullmatch(plain))


@functools.lru_cache(1000)
def is_capacity(name: str) -> bool:
    words = words_in(name)
    return not CAPACITIES.isdisjoint(words) and {"ratio", "cost", "price"}.isdisjoint(words)


@functools.lru_cache(1000)
def is_length(name: str) -> bool:
    """Whether it names a length, a time or a cost. A rate such as `cars per hour` is none."""
    words = [word.casefold() for word in _WORD.findall(name.replace("/", " per "))]
    words = words[: words.index("per")] if "per" in words else words
    has_unit = any(map(_UNITS.fullmatch, words)) and words[:1] != ["min"]
    return not is_capacity(name) and (has_unit or any(map(_LENGTHS.fullmatch, words)))


def is_never_negative(name: str) -> bool:
    """Whether a negative number in such a pair of twins means no arc, as in pgRouting."""
    return _NEVER_NEGATIVE.search(normalise(name)) is not None


def is_arc_header(names: Sequence[str]) -> bool:
    """Two of the three roles make a header, so that one that lacks an end is not read as an arc."""
    plain = [*map(normalise, names)]
    roles = sum(not role.isdisjoint(plain) for role in (TAILS, HEADS, WEIGHTS - {"w"}))
    return roles > 1 or bool(paired(plain))


def names_both_ends(names: Iterable[object]) -> bool:
    plain = [normalise(str(name)) for name in names]
    return bool((TAILS.intersection(plain) and HEADS.intersection(plain)) or paired(plain))


def paired(names: Sequence[str]) -> list[tuple[int, int]]:
    """The columns whose names differ only in such words as "from" and "to"."""
    places = {normalise(name): place for place, name in enumerate(names)}
    return [
        (place, places[other])
        for name, place in places.items()
        for tail, head in _PAIRS
        for other, rest in {
            head + name.removeprefix(tail): name.removeprefix(tail),
            name.removesuffix(tail) + head: name.removesuffix(tail),
        }.items()
        if rest != name and other in places and not _NOT_PLACES.fullmatch(rest)
    ]


def twins(names: Sequence[str]) -> tuple[dict[int, int], list[int]]:
    """The column `reverse_cost` for each one such as `cost`, and those that lack a partner.

    Twins have the same unit, or only one of them names a unit.
    """
    along, against = list[tuple[int, str, str]](), list[tuple[int, str, str]]()
    for place, name in enumerate(names):
        name = "reverse_cost" if name.casefold() == _CUT_SHORT else _JOINED.sub("reverse_", name)
        words, unit = words_in(name), "".join(_UNIT.findall(name)).strip(" ()[]").casefold()
        if key := "".join(word for word in words if word not in _FORWARD | _BACKWARD):
            (along if _BACKWARD.isdisjoint(words) else against).append((place, key, unit))
    found: dict[int, int] = {}
    lone = []
    for twin, key, unit in against:
        free = {
            own: place for place, each, own in along[::-1] if each == key and place not in found
        }
        if fitting := [
            own for own in (unit, "", *free) if own in free and unit in ("", own or unit)
        ]:
            found[free[fitting[0]]] = twin
        else:
            lone.append(twin)
    return found, lone
