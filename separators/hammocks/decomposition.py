"""Hammock decompositions, as their users see them."""

import operator
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Job, ensure
from separators.hammocks.cores import MOST_ATTACHMENTS
from separators.hammocks.grouping import Hammocks, copies_of, outer_order


class Hammock(NamedTuple):
    """A connected outerplanar subgraph, as a named tuple.

    Parameters
    ----------
    edge_ends : ndarray of shape (k, 2)
        The two vertices of each of its edges.
    attachments : ndarray of int
        Its vertices that have edges outside it, of which there are at most four.

    Examples
    --------
    >>> from separators import Topology
    >>> square = Topology([0, 1, 2, 3], [1, 2, 3, 0])
    >>> len(square.hammocks[0].edge_ends), square.hammocks[0].attachments.tolist()
    (4, [])
    """

    edge_ends: Indices  # a row for each edge
    attachments: Indices  # its vertices that have edges outside it


class HammockDecomposition:
    """The edges, split into outerplanar hammocks that meet the rest in at most four vertices.

    It is a sequence of `Hammock`.

    Parameters
    ----------
    hammocks : Hammocks
        The internal record. Get a decomposition from `Topology.hammocks`.

    Notes
    -----
    Finding the hammocks takes linear time. A connected outerplanar graph is one hammock. On graphs
    made of q hammocks we measure a few times q, but no such factor is proven.

    References
    ----------
    Kavvadias, Pantziou, Spirakis and Zaroliagis (1994), Theorems 3.1 and 3.2.

    Examples
    --------
    >>> from separators import Topology
    >>> square = Topology([0, 1, 2, 3], [1, 2, 3, 0])
    >>> len(square.hammocks)
    1
    """

    def __init__(self, hammocks: Hammocks) -> None:
        self._hammocks = hammocks

    def __len__(self) -> int:
        return self._hammocks.count

    def __getitem__(self, index: int) -> Hammock:
        index, hammocks = range(len(self))[operator.index(index)], self._hammocks
        edges = hammocks.edges[hammocks.first_edges[index] : hammocks.first_edges[index + 1]]
        nodes = copies_of(hammocks, Job(0, 1)).attachments[index]
        ends = hammocks.skeleton.dart_tails.reshape(-1, 2)[edges]
        vertices = hammocks.skeleton.node_vertices
        return Hammock(vertices[ends], np.sort(vertices[nodes[nodes != NONE]]))

    def __iter__(self) -> Iterator[Hammock]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<HammockDecomposition of {len(self):,} hammocks>"

    def validate(self) -> None:
        """Check that each hammock is outerplanar, and has at most four attachments.

        Raises
        ------
        VerificationError
            If a rule is broken. The message names the rule.

        Notes
        -----
        It takes a sort of the m edges and one planarity test, in O(m log m) time.

        Examples
        --------
        >>> from separators import Topology
        >>> square = Topology([0, 1, 2, 3], [1, 2, 3, 0])
        >>> square.hammocks.validate()
        """
        owners, tails = self._hammocks.edge_hammocks, self._hammocks.skeleton.dart_tails
        pairs = np.repeat(owners, 2).astype(np.int64) << 32 | tails
        hammocks, nodes = np.divmod(np.unique(pairs), 1 << 32)
        shared = np.bincount(hammocks[np.bincount(nodes)[nodes] > 1])
        ensure(shared <= MOST_ATTACHMENTS, "a hammock meets the rest in more than four vertices")
        outer_order(self._hammocks, Job(0, 1))
