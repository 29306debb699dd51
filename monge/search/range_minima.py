"""The place of the least value in any run of an array, in logarithmic time."""

from _planarsp.runtime import Indices, Numbers, inline, kernel, unsigned_long

MOST_VALUES = 2**31 - 1

_LONGEST_SCAN = 16


@kernel
def build_tree(values: Numbers, tree: Indices) -> None:
    """Node k of `tree` takes the winner of the nodes 2k and 2k + 1; node n + i is value i."""
    count = len(tree)
    for node in range(count - 1, 0, -1):
        one, other = _winner(tree, 2 * node), _winner(tree, 2 * node + 1)
        tree[node] = other if values[other] < values[one] else one


@inline
def _winner(tree: Indices, node: int) -> int:
    return node - len(tree) if node >= len(tree) else int(tree[unsigned_long(node)])


@inline
def least_in(values: Numbers, tree: Indices, start: int, stop: int) -> tuple[int, int]:
    """The place of a least value from `start` up to a greater `stop`, and the values read."""
    best, least = start, values[unsigned_long(start)]
    if stop - start <= _LONGEST_SCAN:
        for place in range(start + 1, stop):
            value = values[unsigned_long(place)]
            best, least = (place, value) if value < least else (best, least)
        return best, stop - start
    low, high, reads = start + len(tree), stop + len(tree) - 1, 1
    while low <= high:
        for place in (_winner(tree, low), _winner(tree, high)):
            value = values[unsigned_long(place)]
            best, least = (place, value) if value < least else (best, least)
        low, high, reads = (low + 1) >> 1, (high - 1) >> 1, reads + 2
    return best, reads
