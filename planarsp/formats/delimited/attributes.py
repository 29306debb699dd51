"""NetworkX's edge lists, whose rows end in a dictionary: `0 1 {'weight': 4}`."""

import ast
import contextlib
import re
import warnings
from collections.abc import Iterator

from planarsp.formats.text import Text
from planarsp.tables.columns import Table

_MOST_KEYS = 200
_ROW = re.compile(r"([^{]+)([ \t,;])(\{(?:'.*)?\})")


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return ((number, line.strip()) for number, line in text.lines() if line.strip()[:1] not in "#")


def detect(text: Text) -> bool:
    return _ROW.fullmatch(next(_lines(text), (0, ""))[1]) is not None


def read_table(text: Text) -> Table:
    """The two ends, and a column for each key."""
    with warnings.catch_warnings(action="ignore"):
        rows = {number: _row(text, number, line) for number, line in _lines(text)}
    keys = list(dict.fromkeys(key for _, attributes in rows.values() for key in attributes))
    if len(keys) > _MOST_KEYS:
        raise text.error(None, f"the edges have more than {_MOST_KEYS} different attributes")
    columns = [[ends[side] for ends, _ in rows.values()] for side in range(2)]
    columns += [[attributes.get(key, "") for _, attributes in rows.values()] for key in keys]
    return Table(text, ["1", "2", *keys], columns, [*rows], ".")


def _row(text: Text, number: int, line: str) -> tuple[list[str], dict[str, str]]:
    """The dictionary is parsed, and never run."""
    found = _ROW.fullmatch(line)
    with contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        node = found and ast.parse(found[3], mode="eval").body
        if found and isinstance(node, ast.Dict) and len(ends := found[1].split(found[2])) == 2:
            return ends, dict(zip(map(_typed, node.keys), map(_typed, node.values), strict=True))
    raise text.error(number, f"expected two vertices and a dictionary, not {line[:60]!r}")


def _typed(node: ast.expr | None) -> str:
    """A value as text, without a wrapper such as `np.float64(...)`."""
    if isinstance(node, ast.Call) and len(node.args) == 1:
        node = node.args[0]
    if isinstance(node, ast.Constant):
        return str(node.value)
    return "" if node is None else ast.unparse(node)
