"""Tables with a word for the way that each row runs: GMNS, Gephi's and OpenStreetMap's."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Bytes, Indices, Longs
from planarsp.tables import WAYS
from planarsp.tables.columns import SAMPLE_ROWS, Body, Table, as_field, coded
from planarsp.tables.numbers import is_number
from planarsp.tables.readings import TableChoices, doubt, option

CLOSED, ALONG, AGAINST, BOTH = range(4)
"""The arcs of a row. `ALONG` and `AGAINST` are bits."""

_YES = ("true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero")
_NO = ("false", "f", "no", "n", "0", "falsch", "faux", "falso")
_BLANK = ("", "none", "nan", "na", "null")
_TWO_WAY = ("both", "two-way", "two way", "two_way", "twoway", "bidirectional", "undirected")
_LIKE_TWO_WAY = re.compile(r"both|^bi$|bidir|undir|mutual|(two|2).?way|<[-=]*>")
_IF_ONE_WAY = dict.fromkeys(_YES, ALONG) | dict.fromkeys(_NO, BOTH)
_IF_TWO_WAY = dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO + _BLANK, ALONG)
_OF_GEPHI = {"directed": ALONG, "undirected": BOTH, "mutual": BOTH, "mixed": ALONG, "": ALONG}
_OF_OSM = {
    **_IF_ONE_WAY,
    **dict.fromkeys(("-1", "reverse", "reversed"), AGAINST),
    **dict.fromkeys((*_BLANK, "unknown", "reversible", "alternating"), BOTH),
    **dict.fromkeys(("[false, true]", "[true, false]"), ALONG),  # OSMnx has joined such streets.
}
_OF_GIS = {  # These are Esri's and Geofabrik's letters for from, to, both and neither.
    **{"ft": ALONG, "f": ALONG, "tf": AGAINST, "t": AGAINST, "n": CLOSED},
    **dict.fromkeys((*_BLANK, "b"), BOTH),
}
_ONE_WAY = ("forward", "fwd", "one-way", "one way", "one_way", "oneway", "directed", "1", "")
_IN_WORDS = {
    **dict.fromkeys(_ONE_WAY, ALONG),
    **dict.fromkeys(("backward", "bwd", "reverse"), AGAINST),
    **dict.fromkeys(_TWO_WAY, BOTH),
}
_CODES = frozenset({"0", "1", "-1", "2", "3", "f", "t", "b", "n", "r", ""})
_CHOSEN = dict(zip(WAYS, (ALONG, AGAINST, BOTH, CLOSED), strict=True))


class _Kind(NamedTuple):
    """A kind of column with a word for each row."""

    names: tuple[str, ...]
    ways: dict[str, int]
    describes_road: bool  # If so, another row may hold the reverse arc.

    def is_told_by(self, words: Collection[str]) -> bool:
        """Whether these words are directions, under a name that may also mean something else."""
        if self.ways is _OF_GEPHI:
            is_mutual = "mutual" in words and {*words} <= {*_OF_GEPHI, *_ONE_WAY, *_BLANK}
            return is_mutual or "directed" in words or "undirected" in words
        if self.ways is not _IN_WORDS:
            return any(words) or self.ways is _OF_OSM
        is_worded = any(_IN_WORDS.get(w) == AGAINST or _LIKE_TWO_WAY.search(w) for w in words)
        is_coded = {*words} <= _CODES and bool({*words} - {"", "1", "n"})
        return is_worded or is_coded or "ft" in words or "tf" in words


_KINDS = (
    _Kind(("directed",), _IF_ONE_WAY | dict.fromkeys(_BLANK, ALONG), False),
    _Kind(("type", "edgetype"), _OF_GEPHI, False),
    _Kind(("oneway",), _OF_OSM, True),
    _Kind(("twoway", "bidirectional", "undirected", "bothways"), _IF_TWO_WAY, True),
    _Kind(("direction", "dir", "dirflag", "dirtravel", "traveldir"), _IN_WORDS, True),
)


def _word(value: object) -> str:
    return as_field(value).casefold().removesuffix(".0")


def direction_columns(table: Table, choices: TableChoices) -> tuple[list[int], dict[int, _Kind]]:
    """The columns that start like directions, and all whose further rows may show them to be."""
    likely, possible = [], {}
    for kind in _KINDS:
        for place in table.matching({start + name for name in kind.names for start in ("", "is")}):
            words = {*map(_word, table.fields[place][:SAMPLE_ROWS])}
            is_named = not words.isdisjoint(map(_word, choices.directions or ()))
            if is_named or kind.is_told_by(words) or words <= kind.ways.keys():
                likely.append(place)
            if place in likely or not any(map(is_number, words - _CODES)):
                possible[place] = kind
    if choices.directions and not possible:
        names = "'oneway', 'directed' or 'direction'"
        raise table.origin.error(None, f"directions apply to a column {names}, and there is none")
    return likely, possible


def ways_of(
    table: Table, body: Body, columns: dict[int, _Kind], ends: Indices, choices: TableChoices
) -> Bytes | None:
    """Per row: `CLOSED`, `ALONG`, `AGAINST` or `BOTH`; or None, if no column tells."""
    chosen = {_word(word): _CHOSEN[way] for word, way in (choices.directions or {}).items()}
    found = {place: coded(body.columns[place]) for place in columns}
    for place in sorted(found, key=lambda at: not any(map(_word, found[at][1]))):  # Empty is last.
        kind, (codes, values) = columns[place], found[place]
        words, name = list(map(_word, values)), table.name(place)
        if not words or not (kind.is_told_by(words) or chosen.keys() & words):
            continue
        known = _known_words(kind, [as_field(value) for value in values]) | chosen
        for code in (code for code, word in enumerate(words) if word not in known):
            spelt, line = as_field(values[code])[:40], body.lines[int(np.argmax(codes == code))]
            readings = {way: option(body.origin, "directions", {spelt: way}) for way in WAYS[:3]}
            readings["no direction at all"] = option(body.origin, "directed", True)
            raise doubt(body.origin, f"{spelt!r} in the column {name!r}", readings, line)
        ways = np.array([known[word] for word in words], np.uint8)[codes[:, 0]]
        if kind.describes_road:
            ways[(ways == BOTH) & (ends[:, 0] == ends[:, 1])] = ALONG
            is_open = np.array([word not in chosen for word in words])[codes[:, 0]]
            _drop_listed_returns(table, name, ends, ways, np.flatnonzero(is_open & (ways == BOTH)))
        return ways
    return None


def _known_words(kind: _Kind, fields: list[str]) -> dict[str, int]:
    """The words that have one meaning, in a column that holds these fields."""
    words = {*map(_word, fields)}
    if kind.ways in (_OF_OSM, _IN_WORDS) and words & {"b", "ft", "tf"} and words <= _OF_GIS.keys():
        return _OF_GIS
    if kind.ways is _OF_OSM and words & {"f", "t"} and {*fields} <= {"F", "T", "N", ""}:
        return {"": BOTH}  # F and T may be false and true, or from and to.
    if kind.ways is _IN_WORDS and words.isdisjoint(_TWO_WAY):
        return dict.fromkeys(_ONE_WAY, ALONG)  # A row may have been turned backward already.
    return kind.ways


def _drop_listed_returns(table: Table, name: str, ends: Indices, ways: Bytes, rows: Longs) -> None:
    """OSMnx gives a two-way street a row for each way, and then each row is one arc.

    If few two-way rows have such a partner, a pair is two streets, such as a crescent and its
    chord. If most have one but not all, the rest may be streets, or what the user has left of them.
    """
    tails, heads = ends[rows].astype(np.int64).T
    is_listed = np.isin(heads << 32 | tails, tails << 32 | heads)
    if is_listed.all():
        ways[rows] = ALONG
    elif 2 * np.count_nonzero(is_listed) > len(rows) or len(table.matching({"u", "v", "key"})) == 3:
        word = next((each for each in table.fields[table.place(name)] if _word(each) in _NO), "no")
        readings = {
            "one arc, as in OSMnx": option(table.origin, "directed", True),
            "an arc each way": option(table.origin, "directions", {word: "both"}),
        }
        raise doubt(table.origin, f"a row that {name!r} calls two-way", readings)
