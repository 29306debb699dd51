"""Tree decompositions, as their users see them."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from _planarsp.runtime import (
    MOST_ITEMS,
    NONE,
    Facade,
    Indices,
    InputError,
    Longs,
    Mask,
    VerificationError,
    components_of,
    ensure,
    index_array,
    link_matrix,
    read_only,
    real_array,
)


class Bags(NamedTuple):
    """A forest of bags, each before its parent."""

    starts: Longs  # per bag, and one more: where its vertices start
    vertices: Indices
    parents: Indices  # per bag: NONE at a root

    @property
    def width(self) -> int:
        return int(np.diff(self.starts).max(initial=0)) - 1

    def owners(self) -> Indices:
        """The bag of each entry of `vertices`."""
        return np.repeat(np.arange(len(self.parents), dtype=np.int32), np.diff(self.starts))

    def tops(self, vertex_count: int) -> Indices:
        """Each vertex's highest bag, or NONE."""
        tops = np.full(vertex_count, NONE, np.int32)
        np.maximum.at(tops, self.vertices, self.owners())
        return tops


class TreeDecomposition(Facade[Bags]):
    """A forest of bags of vertices. It is a sequence of them, each before its parent.

    It decomposes a graph if each vertex's bags form a tree and the ends of each edge share a bag.
    Get one for a graph from `Topology.tree_decomposition`.

    Parameters
    ----------
    bags : iterable of sequences of int
        The vertices of each bag.
    edges : array_like of shape (k, 2)
        The edges of the forest, as pairs of positions in `bags`.

    Raises
    ------
    InputError
        If a bag holds something other than vertex numbers, or the edges are no forest on the bags.

    Examples
    --------
    >>> path = TreeDecomposition([[0, 1], [1, 2]], [(0, 1)])
    >>> path.width, path.parents.tolist()
    (1, [1, -1])
    >>> path.validate([0, 1], [1, 2])
    """

    def __init__(self, bags: Iterable[Sequence[int]], edges: ArrayLike) -> None:
        try:
            listed = [sorted(set(bag)) for bag in bags]
        except TypeError:
            raise InputError("bags must be a list of lists of vertex numbers") from None
        pairs = real_array(edges, "edges")
        if pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise InputError(f"edges must be pairs of bags, not of shape {pairs.shape}")
        order, parents = _root(len(listed), index_array(pairs.ravel(), "edges", len(listed)))
        listed = [listed[bag] for bag in order.tolist()]
        vertices = index_array([each for bag in listed for each in bag], "bags", MOST_ITEMS)
        super().__init__(Bags(np.cumsum([0, *map(len, listed)]), vertices, parents))

    def __len__(self) -> int:
        return len(self._record.parents)

    def __getitem__(self, index: int) -> Indices:
        bag, starts = range(len(self))[operator.index(index)], self._record.starts
        return read_only(self._record.vertices[starts[bag] : starts[bag + 1]])

    def __iter__(self) -> Iterator[Indices]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<TreeDecomposition of {len(self):,} bags, of width {self.width}>"

    @property
    def width(self) -> int:
        """One less than the size of the largest bag."""
        return self._record.width

    @property
    def parents(self) -> Indices:
        """The parent of each bag, or -1."""
        return read_only(self._record.parents)

    def validate(self, tails: ArrayLike, heads: ArrayLike) -> None:
        """Check that the bags decompose a graph. A vertex without edges needs no bag.

        Parameters
        ----------
        tails, heads : array_like of int
            The two ends of each arc of the graph.

        Raises
        ------
        VerificationError
            If the bags of a vertex are not connected, or no bag holds both ends of an arc.

        Notes
        -----
        It takes O((s + m) log s + n) time for m arcs on n vertices, and bags of total size s.

        Examples
        --------
        >>> TreeDecomposition([[0, 1], [1, 2]], [(0, 1)]).validate([0, 1], [1, 2])
        """
        ends = [index_array(each, "an end", MOST_ITEMS) for each in (tails, heads)]
        ensure(len(ends[0]) == len(ends[1]), "tails and heads differ in length")
        check_bags(self._record, ends[0], ends[1], range(MOST_ITEMS))


def check_bags(bags: Bags, tails: Indices, heads: Indices, labels: Sequence[object]) -> None:
    """Check that `bags` decompose these arcs. A vertex without edges needs no bag."""
    ensure(bags.vertices < len(labels), "a bag holds a vertex that the graph lacks")
    count = 1 + int(max(each.max(initial=0) for each in (bags.vertices, tails, heads)))
    owners = bags.owners().astype(np.int64)
    keys = np.append(np.sort(owners * count + bags.vertices), np.iinfo(np.int64).max)

    def holds(bag: Indices, vertex: Indices) -> Mask:
        wanted = bag.astype(np.int64) * count + vertex
        return np.equal(keys[np.searchsorted(keys, wanted)], wanted)

    is_top = ~holds(bags.parents[owners], bags.vertices)
    if (tops := np.bincount(bags.vertices[is_top], minlength=1)).max() > 1:
        raise VerificationError(
            f"the bags of vertex {labels[int(tops.argmax())]!r} are not connected"
        )
    lower = bags.tops(count)[np.array([tails, heads])].min(axis=0)
    if not (is_held := (tails == heads) | (holds(lower, tails) & holds(lower, heads))).all():
        tail, head = (labels[ends[np.argmin(is_held)]] for ends in (tails, heads))
        raise VerificationError(f"no bag holds both {tail!r} and {head!r}, which an arc joins")


def _root(count: int, ends: Indices) -> tuple[Indices, Indices]:
    """An order of the bags in which parents come later, and the parents in that order."""
    from scipy.sparse.csgraph import breadth_first_order

    parts = components_of(ends[0::2], ends[1::2], count + 1)
    if len(ends) // 2 != count - parts.max():
        raise InputError("the edges between the bags form a cycle")
    roots = np.unique(parts[:count], return_index=True)[1]
    tops = np.full_like(roots, count)
    joined = link_matrix(np.append(ends[0::2], roots), np.append(ends[1::2], tops), count + 1)
    order, parents = breadth_first_order(joined, count, directed=False)
    order, places = order[:0:-1], np.full(count + 1, NONE, np.int32)
    places[order] = np.arange(count)
    return order, places[parents[order]]
