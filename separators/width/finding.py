"""The ways to a tree decomposition of a skeleton, and from there to a tree of pieces."""

import numpy as np

from _planarsp.runtime import NONE, Job, inverse
from separators.skeleton import Skeleton
from separators.tree import Layout, PieceTree, build_layout
from separators.width.bags import Bags
from separators.width.balance import cut_lineup, line_up
from separators.width.min_degree import min_degree_bags

SMALL_WIDTH = 8
MOST_WIDTH = 40
"""Past this width, separators find smaller bags than minimum degree does, and sooner."""

_SAMPLE_EDGES = 20_000


def bags_by_degree(skeleton: Skeleton, most_width: int, job: Job) -> Bags | None:
    job.report("finding bags", 0.0)
    return min_degree_bags(skeleton.dart_tails, skeleton.node_count, most_width, job)


def small_width_bags(skeleton: Skeleton, job: Job) -> Bags | None:
    """Bags of small width. The first edges are a ball, which rules most graphs out."""
    ball = skeleton.dart_tails[: 2 * _SAMPLE_EDGES]
    if min_degree_bags(ball, int(ball.max(initial=0)) + 1, SMALL_WIDTH, job) is None:
        return None
    return bags_by_degree(skeleton, SMALL_WIDTH, job)


def bags_of_fronts(layout: Layout, skeleton: Skeleton, job: Job) -> Bags:
    """Each front is a bag, and so is each isolated vertex."""
    fronts = layout.fronts
    isolated = np.arange(*fronts.first_pivot[-2:], dtype=np.int32)
    nodes = inverse(skeleton.node_vertices, job)[layout.rank_vertices]
    return Bags(
        np.append(fronts.first_slot, fronts.first_slot[-1] + 1 + np.arange(len(isolated))),
        nodes[np.append(fronts.ranks, isolated)],
        np.append(layout.tree.parent, np.full_like(isolated, NONE)),
    )


def balance_bags(bags: Bags, skeleton: Skeleton, job: Job) -> PieceTree:
    lineup = line_up(bags, skeleton.dart_tails.reshape(-1, 2), skeleton.node_count, job)
    cuts = cut_lineup(lineup, skeleton.dart_tails, bags.width, job)
    return PieceTree(build_layout(skeleton, cuts, job), cuts, None)
