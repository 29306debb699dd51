"""Each kind of tree of pieces: by separators, along a tree decomposition, and over hammocks."""

from functools import partial
from typing import NamedTuple

from _planarsp.runtime import Cache, Cached, Indices, Job, arc_arrays, inverse, require_memory
from separators.derived.planarity import hinted_rotation, rotation_of, verdict_of
from separators.derived.structure import Hints, Structure, skeleton_of
from separators.dissection import cut_by_metis, cut_cheaply, first_cut_size, keeps_bound
from separators.hammocks import Hammocks, cut_hammocks
from separators.skeleton import Skeleton
from separators.tree import PieceTree, build_layout, cut_plane
from separators.width import (
    MOST_WIDTH,
    SMALL_WIDTH,
    Bags,
    bags_by_degree,
    bags_of_fronts,
    balance_bags,
    small_width_bags,
)

_BYTES_PER_EDGE, _CHEAP_BYTES_PER_EDGE = 130, 80  # while cutting


class _Attempt(NamedTuple):
    tree: PieceTree | None


class Width(NamedTuple):
    bags: Bags  # of nodes
    tree: PieceTree | None = None  # whose fronts they are, if they were found so
    is_given: bool = False  # by the user


class HammockTree(NamedTuple):
    tree: PieceTree
    starts: Indices  # per hammock: the position of its first edge


def working_tree(structure: Structure, job: Job) -> PieceTree:
    """The tree for elimination: one that is built, or else the quickest that keeps the bound."""
    return built_tree(structure) or cheap_tree(structure, job) or separator_tree(structure, job)


def built_tree(structure: Structure) -> PieceTree | None:
    """The `working_tree`, if it costs nothing more."""
    attempt = _cheap_attempt.if_built(structure)
    return (attempt.tree if attempt else None) or separator_tree.if_built(structure)


def cheap_tree(structure: Structure, job: Job) -> PieceTree | None:
    """Return a tree that is cut without an embedding, if it keeps the bound of planar graphs."""
    return _cheap_attempt(structure, job).tree


@Cached
def _cheap_attempt(structure: Structure, job: Job) -> _Attempt:
    skeleton = _ready_to_cut(structure, _CHEAP_BYTES_PER_EDGE, job)
    if (cuts := cut_cheaply(skeleton, structure.hints.positions, job)) is None:
        return _Attempt(None)
    layout = build_layout(skeleton, cuts, job)
    tree = PieceTree(layout, cuts, None, partial(hinted_rotation, skeleton, structure.hints))
    tree.positions = structure.hints.positions
    return _Attempt(tree if keeps_bound(layout) else None)


@Cached
def separator_tree(structure: Structure, job: Job) -> PieceTree:
    """Cut by cycle separators. A graph that is not planar gets the `cheap_tree` or METIS's."""
    rotation = verdict_of(structure, job).rotation
    if rotation is None and (tree := cheap_tree(structure, job)) is not None:
        return tree
    skeleton = _ready_to_cut(structure, _BYTES_PER_EDGE, job)
    cuts = cut_by_metis(skeleton, job) if rotation is None else cut_plane(skeleton, rotation, job)
    tree = PieceTree(build_layout(skeleton, cuts, job), cuts, rotation)
    tree.positions = structure.hints.positions
    return tree


def _ready_to_cut(structure: Structure, bytes_per_edge: int, job: Job) -> Skeleton:
    job.report("decomposing", 0.0)
    skeleton = skeleton_of(structure, job)
    require_memory(bytes_per_edge * skeleton.edge_count, "decomposing the graph")
    return skeleton


def first_cut_of(structure: Structure, job: Job) -> int:
    """The vertices on a cheap cut through a whole mesh, or 0. It tells how large its fronts are."""
    return first_cut_size(skeleton_of(structure, job), structure.hints.positions, job)


def tree_with_holes(structure: Structure, job: Job) -> PieceTree:
    """The `separator_tree` of a planar graph; or else `NotPlanarError`."""
    rotation_of(structure, job)
    return separator_tree(structure, job)


@Cached
def width_of(structure: Structure, job: Job) -> Width:
    """Find bags by minimum degree, or if those are too wide, from a tree of separators."""
    skeleton = skeleton_of(structure, job)
    if (bags := bags_by_degree(skeleton, MOST_WIDTH, job)) is not None:
        return Width(bags)
    tree = cheap_tree(structure, job) or separator_tree(structure, job)
    return Width(bags_of_fronts(tree.layout, skeleton, job), tree)


@Cached
def has_small_width(structure: Structure, job: Job) -> bool:
    """Test for small treewidth. It stops early, so it is quick where the answer is no."""
    if (width := width_of.if_built(structure)) is None:
        if (bags := small_width_bags(skeleton_of(structure, job), job)) is None:
            return False
        width = width_of.adopt(structure, Width(bags))
    return width.bags.width <= SMALL_WIDTH


@Cached
def bag_tree(structure: Structure, job: Job) -> PieceTree:
    """The balanced tree that follows the tree decomposition."""
    bags, tree, _ = width_of(structure, job)
    return tree or balance_bags(bags, skeleton_of(structure, job), job)


def vertex_bags(structure: Structure, job: Job) -> Bags:
    """The tree decomposition in the caller's vertices."""
    bags = width_of(structure, job).bags
    return bags._replace(vertices=skeleton_of(structure, job).node_vertices[bags.vertices])


def with_bags(structure: Structure, bags: Bags, job: Job) -> Structure:
    """A twin with these checked bags of vertices, which shares all that does not depend on them."""
    own = [part.name for part in (width_of, has_small_width, bag_tree, hammock_tree)]
    twin = Structure(structure.arcs, structure.hints, Cache(structure.cache, own))
    nodes = inverse(skeleton_of(structure, job).node_vertices, job)
    width_of.adopt(twin, Width(bags._replace(vertices=nodes[bags.vertices]), is_given=True))
    return twin


@Cached
def hammocks_of(structure: Structure, job: Job) -> Hammocks:
    return Hammocks(skeleton_of(structure, job), job)


@Cached
def hammock_tree(structure: Structure, job: Job) -> HammockTree:
    """A tree in which each hammock is a subtree. Above them it follows given bags, if any."""

    def find_bags(tails: Indices, heads: Indices, count: int) -> Bags:
        return vertex_bags(Structure(arc_arrays(tails, heads, count), Hints()), job)

    width = width_of.if_built(structure)
    bags = width.bags if width and width.is_given else find_bags
    cuts, starts = cut_hammocks(hammocks_of(structure, job), bags, job)
    layout = build_layout(skeleton_of(structure, job), cuts, job)
    return HammockTree(PieceTree(layout, cuts, None), starts)
