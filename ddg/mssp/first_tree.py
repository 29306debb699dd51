"""Lengths under which all shortest paths are unique, and the first source's tree and cotree.

A length is a wide integer. Its high bits hold the weight, or more than any path's for a dart that
has no open arc. The low bits break ties: each dart counts one hop, give or take its flow in a dual
tree in which each face sends one unit to the root. Two paths between the same ends then differ by
the faces between them. This is the perturbation of Erickson, Fox and Lkhamsuren.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Floats,
    Heap,
    Indices,
    Job,
    Mask,
    Numbers,
    aligned_empty,
    empty_numbers,
    exactly_as,
    filled,
    kernel,
    push,
    remove_least,
    require_memory,
    run_of,
    widen,
)
from _planarsp.search.weights import Scale, Weights, choose_scale
from ddg.mssp.cotree import CELLS, NODE, Cotree, set_node
from separators.planar import FACE, list_orbits

_ADVICE = "FacePaths needs them, and DenseDistanceGraphs.shortest_paths does not"


class DartGraph(NamedTuple):
    tails: Indices  # per dart
    rotation: Indices
    faces: Indices  # per dart
    first_dart: Indices  # per face, and one more: where its walk starts in `walks`
    walks: Indices

    @property
    def face_count(self) -> int:
        return len(self.first_dart) - 1

    def walk(self, face: int) -> Indices:
        return self.walks[self.first_dart[face] : self.first_dart[face + 1]]


class Trees(NamedTuple):
    lengths: Numbers  # per dart
    parents: Indices  # per node: its dart in the tree; NONE at the source, and in other components
    cotree: Cotree


class _DualTree(NamedTuple):
    """A spanning tree of the faces of one component."""

    order: Indices  # parents first
    darts: Indices  # per face: the dart of its parent that leads to it


def plane_of(tails: Indices, rotation: Indices, job: Job) -> DartGraph:
    return DartGraph(tails, rotation, *job.call(list_orbits, rotation, FACE))


def first_trees(
    plane: DartGraph, face: int, values: Floats, weights: Weights, potential: Floats, job: Job
) -> Trees:
    """The first source's tree and cotree. `values` are per dart, and the `potential` per node."""
    count, nodes = len(potential), plane.face_count + len(values) // 2
    lengths, constants = _lengths(plane, face, values, weights, potential, job)
    require_memory((NODE.itemsize + 4 + CELLS * lengths.itemsize) * nodes, "the dynamic trees")
    bits, labels = 8 * lengths.itemsize, filled(count, constants[1:])
    parents, items, places = np.full((3, count), NONE, np.int32)
    heap = Heap(empty_numbers(count + 1, bits), items, places)
    job.call(_search, plane, lengths, int(plane.walk(face)[0]), constants, heap, labels, parents)
    is_in_tree = np.zeros(len(values) // 2, np.bool_)
    is_in_tree[parents[parents != NONE] >> 1] = True
    workspace = aligned_empty(nodes, NODE), empty_numbers(CELLS * nodes, bits)
    trees = Trees(lengths, parents, Cotree(*workspace, constants, np.empty(nodes, np.int32)))
    job.call(_build_cotree, plane, _span_faces(plane, face, is_in_tree, job), labels, trees)
    return trees


def _lengths(
    plane: DartGraph, face: int, values: Floats, weights: Weights, potential: Floats, job: Job
) -> tuple[Numbers, Numbers]:
    """The darts' lengths reduced by the potential, and the constants zero and infinity."""
    hop_bits, count_bits = plane.face_count.bit_length(), len(potential).bit_length() + 1
    tie_bits = hop_bits + count_bits + 1
    coarse = choose_scale(values, weights, 1 << tie_bits + count_bits, _ADVICE)
    scale = Scale(max(coarse.bits, 128), coarse.unit, coarse.missing)

    def in_units(amounts: Floats) -> Floats:
        whole = np.ceil(np.ldexp(amounts, -scale.unit))
        return np.ldexp(np.minimum(whole, 2.0**scale.missing), tie_bits)

    ties, lengths = np.full(len(values), 2.0**hop_bits), empty_numbers(len(values), scale.bits)
    dual_tree = _span_faces(plane, face, np.zeros(len(values) // 2, np.bool_), job)
    job.call(_add_tree_flow, plane.faces, dual_tree, np.ones(plane.face_count), ties)
    job.call(_add_up, plane.tails, in_units(values), ties, in_units(potential), lengths)
    return lengths, scale.constants


def _span_faces(plane: DartGraph, face: int, is_barred: Mask, job: Job) -> _DualTree:
    order, darts = np.full((2, plane.face_count), NONE, np.int32)
    return _DualTree(order[: job.call(_search_faces, plane, face, is_barred, order, darts)], darts)


@kernel
def _search_faces(
    plane: DartGraph, top: int, is_barred: Mask, order: Indices, darts: Indices
) -> int:
    order[0], done, size = top, 0, 1
    while done < size:
        for slot in run_of(plane.first_dart, order[done]):
            dart = plane.walks[slot]
            face = plane.faces[dart ^ 1]
            if darts[face] == NONE and face != top and not is_barred[dart >> 1]:
                order[size], darts[face], size = face, dart, size + 1
        done += 1
    return size


@kernel
def _add_tree_flow(faces: Indices, dual_tree: _DualTree, sizes: Floats, ties: Floats) -> None:
    for place in range(len(dual_tree.order) - 1, 0, -1):
        face = dual_tree.order[place]
        dart = dual_tree.darts[face]
        sizes[faces[dart]] += sizes[face]
        ties[dart] += sizes[face]
        ties[dart ^ 1] -= sizes[face]


@kernel
def _add_up(
    tails: Indices, values: Floats, ties: Floats, potential: Floats, lengths: Numbers
) -> None:
    for dart in range(len(values)):
        drop = exactly_as(lengths, potential[tails[dart]]) - exactly_as(
            lengths, potential[tails[dart ^ 1]]
        )
        lengths[dart] = exactly_as(lengths, values[dart]) + exactly_as(lengths, ties[dart]) + drop


@kernel
def _search(
    plane: DartGraph,
    lengths: Numbers,
    start: int,
    constants: Numbers,
    heap: Heap,
    labels: Numbers,
    parents: Indices,
) -> None:
    """Run Dijkstra's algorithm from a dart's tail. A rounded potential may scan a node again."""
    source = widen(plane.tails[start])
    labels[source] = constants[0]
    size = push(heap, 0, constants[0], source)
    while size:
        node = widen(heap.items[0])
        size = remove_least(heap, size)
        first = dart = start if node == source else widen(parents[node] ^ 1)
        while True:
            head, label = widen(plane.tails[dart ^ 1]), labels[node] + lengths[dart]
            if label < labels[head]:
                labels[head], parents[head] = label, dart
                size = push(heap, size, label, head)
            dart = widen(plane.rotation[dart])
            if dart == first:
                break


@kernel
def _build_cotree(plane: DartGraph, dual_tree: _DualTree, labels: Numbers, trees: Trees) -> None:
    cotree, lengths, infinity = trees.cotree, trees.lengths, trees.cotree.constants[1]
    set_node(cotree, dual_tree.order[0], NONE, NONE, infinity, infinity)
    for face in dual_tree.order[1:]:
        dart = dual_tree.darts[face]
        edge = len(dual_tree.darts) + (dart >> 1)
        drop = labels[plane.tails[dart]] - labels[plane.tails[dart ^ 1]]
        set_node(
            cotree, edge, plane.faces[dart], dart, lengths[dart] + drop, lengths[dart ^ 1] - drop
        )
        set_node(cotree, face, edge, NONE, infinity, infinity)
