"""The base case of the merges: Floyd and Warshall's algorithm, on fronts of constant size.

It changes no bound, and on small fronts it is far quicker than any search. Each graph already has
its own distances, so only *joints*, where two graphs or arcs meet, need serve as middle vertices.
"""

import numpy as np

from _planarsp.runtime import (
    EXACT_LIMIT,
    NONE,
    Floats,
    Indices,
    Job,
    Longs,
    Numbers,
    as_float,
    empty_numbers,
    exactly_as,
    helper,
    kernel,
    unsigned_long,
    widen,
)
from ddg.fr.all_pairs import Merged, lay_entries
from ddg.fr.descriptors import UnionDescriptor, part_of
from ddg.fr.pieces import Listing, Store, describe_piece, keep_front
from monge.tiles import min_plus, padded, relax_run
from separators.tree import front_size

MOST_PLAIN = 320
"""A larger front goes to the (min,+) kernel, if floats hold its sums."""


def merge_densely(descriptor: UnionDescriptor, vertices: Indices, job: Job) -> Merged | None:
    size, constants = descriptor.vertex_count, descriptor.scale.constants
    matrix = empty_numbers(size * size, descriptor.scale.bits)
    lay_entries(descriptor, constants, matrix)
    joints = np.empty(size, np.int32)
    joints = joints[: _list_joints(descriptor, joints)]
    is_large = size > MOST_PLAIN and descriptor.scale.bits == 64
    if is_large and np.abs(matrix[matrix < constants[1]]).max() < EXACT_LIMIT // (2 * size):
        floats = np.where(matrix < constants[1], matrix, np.inf).reshape(size, size)
        for first in range(0, len(joints), MOST_PLAIN // 2):
            if not _pass_through(floats, joints[first : first + MOST_PLAIN // 2], job):
                return None
        matrix[:] = np.minimum(floats, constants[1]).ravel()
    elif not job.call(_close, matrix, size, joints, constants, new_cells(size)):
        return None
    chosen = matrix.reshape(size, size)[np.ix_(vertices, vertices)].flatten()
    return Merged(chosen, len(joints) * size**2, len(joints))


def _pass_through(matrix: Floats, joints: Indices, job: Job) -> bool:
    """Take several middle vertices at once; returns False if one lies on a negative cycle."""
    count = len(joints)
    (inner := np.zeros((count, padded(count))))[:, :count] = matrix[np.ix_(joints, joints)]
    if not _close_floats(inner.ravel(), count, np.arange(count, dtype=np.int32)):
        return False
    onward = min_plus(inner[:, :count], matrix[joints], threads=job.threads)
    np.minimum(matrix, min_plus(matrix[:, joints], onward, threads=job.threads), out=matrix)
    return True


@kernel
def _list_joints(descriptor: UnionDescriptor, joints: Indices) -> int:
    """Return their number. `joints` has a place for each vertex, and first counts its uses."""
    for vertex in range(descriptor.vertex_count):
        joints[vertex] = 0
    for arc in range(len(descriptor.arcs.tails)):
        joints[descriptor.arcs.tails[arc]] += 1
        joints[descriptor.arcs.heads[arc]] += 1
    for index in range(len(descriptor.graphs)):
        for vertex in part_of(descriptor, index).vertices:
            joints[vertex] += 1
    count = 0
    for vertex in range(descriptor.vertex_count):
        if joints[vertex] > 1:
            joints[count], count = vertex, count + 1
    return count


def new_cells(size: int) -> Floats:
    """Room for a front as floats."""
    return np.zeros(size * padded(size))


@kernel
def _close(matrix: Numbers, size: int, joints: Indices, constants: Numbers, cells: Floats) -> bool:
    """Close a matrix in floats, which is several times as fast, if they hold its sums."""
    infinity, limit = constants[1], exactly_as(matrix, float(EXACT_LIMIT // (2 * size + 1)))
    for row in range(size):
        own = cells[row * padded(size) :]
        for column, entry in enumerate(matrix[row * size : (row + 1) * size]):
            if entry < constants[0] - limit or limit < entry < infinity:
                return _close_integers(matrix, size, joints, constants)
            own[unsigned_long(column)] = as_float(entry) if entry < infinity else np.inf
    if not _close_floats(cells, size, joints):
        return False
    for row in range(size):
        for column, cell in enumerate(cells[row * padded(size) :][:size]):
            at = unsigned_long(row * size + column)
            matrix[at] = exactly_as(matrix, cell) if cell < np.inf else infinity
    return True


@kernel
def _close_floats(cells: Floats, size: int, joints: Indices) -> bool:
    """Take one middle vertex after another, and stop at one that lies on a negative cycle."""
    stride = padded(size)
    for middle in joints:
        if cells[middle * stride + middle] < 0:
            return False
        for start in range(0, size * stride, stride):
            term = cells[unsigned_long(start + middle)]
            if term < np.inf:
                relax_run(cells, start, cells, middle * stride, (widen(0), stride), term)
    return True


@helper
def _close_integers(matrix: Numbers, size: int, joints: Indices, constants: Numbers) -> bool:
    infinity = constants[1]
    for middle in joints:
        others = matrix[middle * size : (middle + 1) * size]
        if others[middle] < constants[0]:
            return False
        for row in range(size):
            target = matrix[row * size : (row + 1) * size]
            one = target[unsigned_long(middle)]
            for column in range(size if one < infinity and row != middle else 0):
                at = unsigned_long(column)
                total = one + others[at] if others[at] < infinity else infinity
                target[at] = total if total < target[at] else target[at]
    return True


@kernel
def merge_small_pieces(
    store: Store,
    listing: Listing,
    constants: Numbers,
    fronts: tuple[Numbers, Longs],
    cells: Floats,
    first: int,
    end: int,
) -> int:
    """Merge a range of pieces; returns the first with a negative cycle, or NONE.

    `fronts` are an array, and where in it each piece's distances go.
    """
    for piece in range(first, end):
        size, matrix = front_size(store.fronts, piece), fronts[0][fronts[1][piece] :]
        descriptor = describe_piece(store, listing, piece)
        lay_entries(descriptor, constants, matrix)
        count = _list_joints(descriptor, listing.slots)
        if not _close(matrix, size, listing.slots[:count], constants, cells):
            return piece
        keep_front(store, piece, matrix)
        store.counts[piece, 0], store.counts[piece, 1] = count * size * size, count
    return NONE
