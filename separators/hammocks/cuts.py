"""A tree of pieces in which each hammock is a subtree.

Above the hammocks it follows a tree decomposition of the compressed graph, where each is a clique
on its attachments, or a star if it has four. That graph is planar if the whole one is. Within a
hammock it follows the tree of its faces, which has width 2.
"""

from collections.abc import Callable

import numpy as np

from _planarsp.runtime import NONE, Arcs, Indices, Job, group_by, inverse
from separators.hammocks.cores import MOST_ATTACHMENTS
from separators.hammocks.grouping import Hammocks, copies_of
from separators.tree import Cuts
from separators.width import MOST_LEVEL, Bags, Lineup, cut_lineup, line_up, min_degree_bags

FindBags = Callable[[Indices, Indices, int], Bags]
"""Decomposes any graph, given as tails, heads and the number of vertices."""


def cut_hammocks(hammocks: Hammocks, bags: Bags | FindBags, job: Job) -> tuple[Cuts, Indices]:
    """The cuts, and the position of each hammock's first edge.

    `bags` decompose the whole graph, or else find a decomposition of the compressed one.
    """
    copies = copies_of(hammocks, job)
    faces = min_degree_bags(copies.dart_copies, len(copies.nodes), 2, job)
    assert faces is not None, "an outerplanar graph has width 2"
    inner = line_up(faces, copies.dart_copies.reshape(-1, 2), len(copies.nodes), job)
    if isinstance(bags, Bags):
        cores = hammocks.skeleton.dart_tails.reshape(-1, 2)[hammocks.core_edges]
        outer = line_up(bags, cores, hammocks.skeleton.node_count, job)
    else:
        edges, cliques = compress(copies.attachments)
        outer = line_up(bags(*edges), cliques, edges.vertex_count, job)
    places = inverse(outer.items, job)[hammocks.edge_hammocks[inner.items]]
    starts, order = group_by(places, hammocks.count, job)
    lineup = Lineup(inner.items[order], inner.levels[order] + np.uint8(MOST_LEVEL))
    lineup.levels[starts[:-1]] = outer.levels
    return cut_lineup(lineup, hammocks.skeleton.dart_tails, 2, job, MOST_LEVEL), starts[:-1]


def compress(attachments: Indices) -> tuple[Arcs, Indices]:
    """The compressed graph, and for each hammock a row of vertices that stand for it.

    One with no attachment or with four gets a vertex of its own.
    """
    is_star, own = attachments[:, -1] != NONE, -2 - np.arange(len(attachments))
    firsts = np.where(is_star | (attachments[:, 0] == NONE), own, attachments[:, 0])[:, None]
    rows = np.hstack([firsts, np.where(attachments == NONE, firsts, attachments)])
    vertices, numbers = np.unique(rows, return_inverse=True)
    rows = numbers.reshape(-1, 1 + MOST_ATTACHMENTS).astype(np.int32)
    cliques = np.where(is_star[:, None], rows[:, :1], rows[:, 1:-1])
    tails = np.append(np.repeat(rows[is_star, 0], MOST_ATTACHMENTS), cliques)
    heads = np.append(rows[is_star, 1:], np.roll(cliques, 1, axis=1))
    return Arcs(tails, heads, len(vertices)), cliques
