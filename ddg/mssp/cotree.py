"""The edges outside a shortest-path tree, as a dynamic tree on the faces, after Sleator and Tarjan.

Its nodes are the faces and then the edges, and each solid path is a splay tree that runs from the
top on its left to the bottom on its right. An edge's *down* dart is the one of the upper face.
A dart's slack is how much longer a path becomes that ends with it.
"""

from typing import Any, NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Numbers,
    Records,
    helper,
    inline,
    unsigned,
    unsigned_long,
    widen,
)

NODE = np.dtype(
    [
        ("left", np.int32),
        ("right", np.int32),
        ("parent", np.int32),  # in its splay tree; or at the root of that, the node above the path
        ("dart", np.int32),  # the down dart of an edge; NONE for a face
        ("is_turned", np.int32),  # whether its children are yet to be turned upside down
    ]
)
CELLS = 5
DOWN, UP, _LEAST_DOWN, _LEAST_UP, _OWED = range(CELLS)
"""The slacks of a node's darts, the least in its splay tree, and what it owes its children."""


class Cotree(NamedTuple):
    nodes: Records
    cells: Numbers  # per node, `CELLS` of them
    constants: Numbers  # zero and infinity
    stack: Indices


@inline
def cell(node: int, which: int) -> int:
    return unsigned_long(CELLS * node + which)


@helper
def set_node(tree: Cotree, node: int, parent: int, dart: int, down: Any, up: Any) -> None:
    """Make it a solid path of its own."""
    record, cells = tree.nodes[node], tree.cells
    record.left = record.right = NONE
    record.parent, record.dart, record.is_turned = parent, dart, 0
    cells[cell(node, DOWN)] = cells[cell(node, _LEAST_DOWN)] = down
    cells[cell(node, UP)] = cells[cell(node, _LEAST_UP)] = up
    cells[cell(node, _OWED)] = tree.constants[0]


@helper
def expose(tree: Cotree, node: int) -> None:
    """Make the path from the top to `node` solid, with `node` at the root of its splay tree."""
    below, above = NONE, node
    while above != NONE:
        splay(tree, above)
        tree.nodes[unsigned(above)].right = below
        _gather(tree, above)
        below, above = above, widen(tree.nodes[unsigned(above)].parent)
    splay(tree, node)


@inline
def least_slack(tree: Cotree, root: int) -> Any:
    """Among the down darts of a solid path."""
    return tree.cells[cell(root, _LEAST_DOWN)]


@helper
def tightest(tree: Cotree, root: int) -> int:
    """The edge that has the `least_slack`."""
    node, least = root, least_slack(tree, root)
    while tree.cells[cell(node, DOWN)] > least:
        _hand_down(tree, node)
        left = widen(tree.nodes[unsigned(node)].left)
        is_left = left != NONE and least_slack(tree, left) == least
        node = left if is_left else widen(tree.nodes[unsigned(node)].right)
    return node


@inline
def shift(tree: Cotree, root: int, amount: Any) -> None:
    """Take slack from each down dart of a splay tree, and give it to the twin."""
    record, cells = tree.nodes[unsigned(root)], tree.cells
    if record.dart != NONE:
        cells[cell(root, DOWN)] -= amount
        cells[cell(root, UP)] += amount
    elif record.left == NONE and record.right == NONE:
        return
    cells[cell(root, _LEAST_DOWN)] -= amount
    cells[cell(root, _LEAST_UP)] += amount
    cells[cell(root, _OWED)] += amount


@helper
def cut(tree: Cotree, edge: int) -> None:
    """Remove an edge of the solid path from the top."""
    splay(tree, edge)
    record = tree.nodes[edge]
    tree.nodes[record.left].parent = tree.nodes[record.right].parent = NONE


@helper
def hang(tree: Cotree, face: int, edge: int) -> None:
    """Make a face the top of its part, and hang that below an edge."""
    expose(tree, face)
    _turn(tree, face)
    tree.nodes[face].parent = edge


@helper
def splay(tree: Cotree, node: int) -> None:
    depth, above = 0, node
    while not _is_root(tree, above):
        tree.stack[unsigned(depth)], depth = above, depth + 1
        above = widen(tree.nodes[unsigned(above)].parent)
    _hand_down(tree, above)
    for place in range(depth - 1, -1, -1):
        _hand_down(tree, widen(tree.stack[unsigned(place)]))
    for _ in range(depth >> 1):
        parent = widen(tree.nodes[unsigned(node)].parent)
        record = tree.nodes[unsigned(parent)]
        is_straight = (record.left == node) == (tree.nodes[unsigned(record.parent)].left == parent)
        _rotate(tree, parent if is_straight else node)
        _rotate(tree, node)
    if depth & 1:
        _rotate(tree, node)
    if depth:
        _gather(tree, node)


@inline
def _is_root(tree: Cotree, node: int) -> bool:
    parent = tree.nodes[unsigned(node)].parent
    if parent == NONE:
        return True
    record = tree.nodes[unsigned(parent)]
    return bool((record.left != node) & (record.right != node))


@inline
def _rotate(tree: Cotree, node: int) -> None:
    """Lift a node above its parent. Its own least slacks are then out of date."""
    record = tree.nodes[unsigned(node)]
    parent = widen(record.parent)
    upper = tree.nodes[unsigned(parent)]
    if upper.parent != NONE:
        top = tree.nodes[unsigned(upper.parent)]
        top.left = node if top.left == parent else top.left
        top.right = node if top.right == parent else top.right
    if upper.left == node:
        inner = upper.left = record.right
        record.right = parent
    else:
        inner = upper.right = record.left
        record.left = parent
    if inner != NONE:
        tree.nodes[unsigned(inner)].parent = parent
    record.parent, upper.parent = upper.parent, node
    _gather(tree, parent)


@inline
def _gather(tree: Cotree, node: int) -> None:
    record, cells = tree.nodes[unsigned(node)], tree.cells
    down, up = cells[cell(node, DOWN)], cells[cell(node, UP)]
    for child in (record.left, record.right):
        if child != NONE:
            least_down, least_up = cells[cell(child, _LEAST_DOWN)], cells[cell(child, _LEAST_UP)]
            down, up = least_down if least_down < down else down, least_up if least_up < up else up
    cells[cell(node, _LEAST_DOWN)], cells[cell(node, _LEAST_UP)] = down, up


@inline
def _turn(tree: Cotree, root: int) -> None:
    record, cells = tree.nodes[unsigned(root)], tree.cells
    record.left, record.right, record.is_turned = record.right, record.left, record.is_turned ^ 1
    record.dart ^= record.dart != NONE
    for first, second in ((DOWN, UP), (_LEAST_DOWN, _LEAST_UP)):
        one, other = cell(root, first), cell(root, second)
        cells[one], cells[other] = cells[other], cells[one]
    cells[cell(root, _OWED)] = tree.constants[0] - cells[cell(root, _OWED)]


@inline
def _hand_down(tree: Cotree, node: int) -> None:
    record = tree.nodes[unsigned(node)]
    owed = tree.cells[cell(node, _OWED)]
    zero = tree.constants[0]
    for child in (record.left, record.right):
        if child != NONE:
            if record.is_turned:
                _turn(tree, child)
            if not owed == zero:  # noqa: SIM201 - wide integers have no other test
                shift(tree, child, owed)
    record.is_turned, tree.cells[cell(node, _OWED)] = 0, zero
