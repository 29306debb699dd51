"""From the ids in a table to labels. Integers are sorted, and others keep their first order."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from _planarsp.runtime import EXACT_LIMIT, Indices, InputError, Job
from planarsp.tables.cells import NO_NAMES, guarded, unguarded
from planarsp.tables.columns import Body, Values, as_field, coded, is_missing, numbered
from planarsp.tables.numbers import is_number
from planarsp.tables.readings import Memory

ROUNDED = re.compile(r"^[1-9]([.,][0-9]{1,14}E\+0|([.,][0-9]{1,14})?E\+[12])[0-9]$", re.MULTILINE)
"""What a spreadsheet makes of a long id."""

_PLAIN_LABEL = re.compile(r"0|-?[1-9][0-9]{0,99}")
_SHORTENED = re.compile(r"-?[1-9](\.[0-9]*[1-9])?e\+(0[5-9]|1[0-4])")
_OF_SAVETXT = re.compile(r"-?[0-9]\.[0-9]{18}e\+(0[0-9]|1[0-4])")
_WHOLE_FLOAT = re.compile(r"^(-?[0-9]+)\.0+$", re.MULTILINE)
# Four such letters in a row are a word of another script, and the pairs are UTF-8's accented
# letters. The signs before a letter are letters of Central Europe.
_GARBLED = re.compile(
    rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|[\xa3\xa5\xaf\xb3\xb9\xbe][a-z\xe0-\xff]"
)
_MISSING = NO_NAMES | {"", "NA", "n/a", "nan", "null", "None"}
_MOST_SPREAD = 4  # Ids this close together are sorted by a table with a place for each.

Labelled = tuple[Indices, Sequence[Any]]
"""The places of each row's two ends among the labels, and those labels."""


def is_plain_integer(field: str) -> bool:
    """Whether a label reads back the same as an int."""
    return _PLAIN_LABEL.fullmatch(field) is not None


def integer_id(field: str) -> int | None:
    """The int that an id stands for: a plain one, R's 1e+05, or as `numpy.savetxt` writes it."""
    if is_plain_integer(field):
        return int(field)
    is_long = _OF_SAVETXT.fullmatch(field)
    if (is_long or _SHORTENED.fullmatch(field)) and (value := Decimal(field)) == int(value):
        return int(value) if is_long or len(field) < len(str(int(value))) else None
    return None


def as_labels(ids: Sequence[str]) -> list[Any]:
    """Turn the vertices' ids into ints if all stand for one, and otherwise keep them."""
    if all(map(is_plain_integer, ids)):
        return list(map(int, ids))
    integers = list(itertools.takewhile(lambda each: each is not None, map(integer_id, ids)))
    return integers if len({*integers}) == len(ids) else list(ids)


def as_read(ids: list[str]) -> Sequence[Any]:
    """The labels that a table with these ids would give."""
    body, ends = Body(Memory(), {}, range(len(ids))), np.arange(len(ids), dtype=np.int32)
    return _label_fields(body, ends, list(map(guarded, ids)))[1]


def label_ends(body: Body, places: tuple[int, int], isolated: list[Any], is_text: bool) -> Labelled:
    """The ids are those of two columns, and then those of the vertices that have no arcs."""
    columns = [body.columns[place] for place in places]
    if not isolated and all(map(_are_integers, columns)):
        (tails, heads), labels = _ranked(*(each.astype(np.int64, copy=False) for each in columns))
        return np.array([tails, heads]).T, labels.tolist()
    ends, ids = coded(*columns)
    if isolated:
        ends, ids = _merged(ends, ids + isolated)
    if is_text:
        if any(isinstance(values, np.ndarray) for values in columns):
            # In a file whose columns have types, the number 2.0 is the id 2.
            ids = [id if isinstance(id, str) else as_field(id).removesuffix(".0") for id in ids]
            ends, ids = _merged(ends, ids)
        return _label_fields(body, ends, ids)
    return _label_objects(body, ends, ids)


def _are_integers(values: Values) -> bool:
    """Whole floats count, since an array of rows with float weights has nothing else."""
    if not isinstance(values, np.ndarray):
        return False
    if values.dtype.kind == "f":
        is_exact = float(np.abs(values).max(initial=0)) < EXACT_LIMIT
        return is_exact and bool((values == np.floor(values)).all())
    return values.dtype.kind == "i" or int(values.max(initial=0)) < 2**63


def _require_present(body: Body, ends: Indices, ids: list[str]) -> None:
    """A word such as NA, which is also Namibia's code, is a missing id only among numbers."""
    found = _MISSING.intersection(ids)
    are_numbers = found and all(name in found or is_number(name) for name in ids)
    for name in sorted(found if are_numbers else found & {"", *NO_NAMES}):
        advice = f"; if {name!r} is a vertex, rename it" * bool(name)
        raise _error(body, ends, ids.index(name), "the {} is missing" + advice)


def _label_fields(body: Body, ends: Indices, ids: list[str]) -> Labelled:
    """Turn places among a file's different `ids` into places among the labels."""
    _require_present(body, ends, ids)
    joined = "\n".join(ids)
    if getattr(body.origin, "is_guessed", False) and not joined.isascii():
        for code in (at for at, name in enumerate(ids) if _GARBLED.search(name.encode("cp1252"))):
            problem = "looks misread; name the encoding (--encoding)"
            raise _error(body, ends, code, "the {} {!r:.40} " + problem, ids[code])
    if "E+" in joined and (found := ROUNDED.search(joined)) and found[0] in ids:
        problem = "may stand for many ids that a spreadsheet has rounded; save them in full"
        raise _error(body, ends, ids.index(found[0]), "the {} {!r} " + problem, found[0])
    if re.fullmatch(r"[-+.0-9e\n]*", joined):
        twice = {*_WHOLE_FLOAT.findall(joined)}.intersection(ids) if ".0" in joined else ()
        integers = list(
            map(integer_id, [_WHOLE_FLOAT.sub(r"\1", i) for i in ids] if twice else ids)
        )
        if None not in integers:
            return _relabel(ends, integers)
        for name in sorted(twice):
            problem = f"'{name}' and '{name}.0' may be one vertex or two; save the ids in one form"
            raise _error(body, ends, ids.index(name), problem)
    if not unicodedata.is_normalized("NFC", joined):  # Each keeps its first spelling.
        first: dict[str, str] = {}
        ids = [first.setdefault(unicodedata.normalize("NFC", name), name) for name in ids]
        ends, ids = _merged(ends, ids)
    return _merged(ends, list(map(unguarded, ids))) if "'" in joined else (ends, ids)


def _label_objects(body: Body, ends: Indices, ids: list[Any]) -> Labelled:
    """Ids in memory keep their types."""
    if (kinds := {*map(type, ids)}) == {str}:
        _require_present(body, ends, ids)
        return ends, ids
    if all(issubclass(kind, int | np.integer) and kind is not bool for kind in kinds):
        return _relabel(ends, list(map(int, ids)))
    texts = {label for label in ids if isinstance(label, str)}
    for code, label in enumerate(ids):
        if is_missing(label):
            raise _error(body, ends, code, "the {} is missing")
        if not _is_hashable(label):
            raise _error(body, ends, code, "the {} {!r:.40} is not hashable", label)
        if texts and isinstance(label, int | float | np.number):
            for text in texts & {str(label), str(label).removesuffix(".0"), f"{label}.0"}:
                problem = f"{label} and {text!r} may be one vertex or two; give the ids one type"
                raise _error(body, ends, code, problem)
    return ends, ids


def _is_hashable(label: Any) -> bool:
    try:
        hash(label)
    except TypeError:
        return False
    return True


def _error(body: Body, ends: Indices, code: int, template: str, *values: Any) -> InputError:
    """An error at the first row that has this id. The template starts with the role of the id."""
    row, side = divmod(int(np.argmax(ends == code)), 2)
    line = body.lines[row] if (ends == code).any() else None
    return body.origin.error(line, template.format(("tail", "head")[side], *values))


def _merged(ends: Indices, ids: list[Any]) -> tuple[Indices, list[Any]]:
    """Give one code to ids that are equal."""
    codes, distinct = numbered(ids)
    return codes[ends], distinct


def _relabel(ends: Indices, integers: list[Any]) -> Labelled:
    is_narrow = max(map(abs, integers), default=0) < 2**62
    (ranks,), labels = _ranked(np.array(integers, np.int64 if is_narrow else object))
    return ranks[ends], labels.tolist()


def _ranked(*columns: NDArray[Any]) -> tuple[list[Indices], NDArray[Any]]:
    """The place of each integer among the different ones, and those in rising order."""
    count, integers = len(columns[0]), columns[0]
    low = min((int(each.min()) for each in columns if count), default=0)
    high = max((int(each.max()) for each in columns if count), default=0)
    if integers.dtype == np.int64 and 0 <= low <= high <= _MOST_SPREAD * count:
        is_used = np.zeros(high + 1, np.bool_)
        for each in columns:
            is_used[each] = True
        ranks = np.cumsum(is_used, dtype=np.int32) - 1
        return [*map(ranks.take, columns)], np.flatnonzero(is_used)
    if len(columns) == 2:
        with Job(count) as job:
            ((tails,), first), ((heads,), second) = job.map(_ranked, columns)
        (ranks,), labels = _ranked(np.append(first, second))
        return [ranks.take(tails), ranks[len(first) :].take(heads)], labels
    if integers.dtype != np.int64 or (high - low) << (bits := count.bit_length()) >= 2**63:
        labels, places = np.unique(integers, return_inverse=True)
        return [places.astype(np.int32)], labels
    # Sorting the integers with their places in the low bits takes a quarter of `unique`'s time.
    keys = (integers - low) << bits | np.arange(count, dtype=np.int32)
    keys.sort()
    order, ranks = keys & (1 << bits) - 1, np.empty(count, np.int32)
    keys >>= bits
    is_new = np.append(True, keys[1:] != keys[:-1])
    ranks[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return [ranks], keys[is_new] + low
