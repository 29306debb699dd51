"""A network on a simple graph, with the residual capacities that a flow leaves in it.

Edge e has the darts 2e and 2e + 1. `dart ^ 1` is the reverse of a dart. A *residual* dart is one
whose residual capacity is positive.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Arcs,
    Floats,
    Indices,
    Job,
    Mask,
    Records,
    inline,
    kernel,
    prefetch,
    require_memory,
    unsigned,
    unsigned_long,
    widen,
)

_LOOKAHEAD = 8
_LINK = np.dtype([("head", np.uint32), ("dart", np.uint32)])


class Residual(NamedTuple):
    first_out: Indices  # per node, and one more: its first link
    links: Records  # the darts, grouped by tail
    residuals: Floats  # per dart: its residual capacity
    flows: Floats  # per edge, along its even dart; kept apart, since capacities may be huge


def build_residual(
    dart_tails: Indices, capacities: Floats, count: int, job: Job, *, is_turned: bool = False
) -> Residual:
    """Build a network of `count` nodes with no flow. It takes over `capacities`.

    If it `is_turned`, each link has the dart that runs against it, so a search runs backwards.
    """
    require_memory(12 * len(dart_tails) + 64 * count, "the residual network")
    first_out, links = np.zeros(count + 2, np.int32), np.empty(len(dart_tails), _LINK)
    job.call(_list_links, dart_tails, int(is_turned), first_out, links)
    return Residual(first_out[:-1], links, capacities, np.zeros(len(dart_tails) // 2))


def reaching(network: Residual, is_goal: Mask, job: Job) -> Mask:
    """Return the nodes from which some goal can be reached along residual darts."""
    steps, queue = is_goal.astype(np.int32) - 1, np.empty(len(is_goal), np.int32)
    goals = np.flatnonzero(is_goal)
    queue[: len(goals)] = goals
    job.call(search_back, network, steps, queue, len(goals))
    return np.asarray(steps != NONE)


@inline
def sign_of(dart: int) -> float:
    """1 along an edge and -1 against it, without a branch, which could not be predicted."""
    return 1.0 - 2 * (dart & 1)


@inline
def push(network: Residual, dart: int, amount: float) -> None:
    network.residuals[unsigned(dart)] -= amount
    network.residuals[unsigned(dart ^ 1)] += amount
    network.flows[unsigned(dart >> 1)] += amount * sign_of(dart)


@inline
def flow_along(network: Residual, dart: int) -> float:
    return float(network.flows[unsigned(dart >> 1)] * sign_of(dart))


@inline
def slots_of(network: Residual, node: int) -> range:
    return range(network.first_out[unsigned(node)], network.first_out[unsigned(node + 1)])


@kernel
def _list_links(dart_tails: Indices, turn: int, first: Indices, links: Records) -> None:
    for tail in dart_tails:
        first[unsigned(tail + 2)] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for dart in range(len(dart_tails)):
        cursor = unsigned(dart_tails[dart] + 1)
        link = links[unsigned(first[cursor])]
        link.head, link.dart = dart_tails[unsigned_long(dart ^ 1)], dart ^ turn
        first[cursor] += 1


@kernel
def search_back(network: Residual, steps: Indices, queue: Indices, size: int) -> None:
    """Count the `steps` along residual darts to the queue's nodes, which have 0; others NONE."""
    done = 0
    while done < size:
        node = widen(queue[unsigned(done)])
        coming = queue[unsigned(min(done + _LOOKAHEAD, size - 1))]
        prefetch(network.links, network.first_out[unsigned(coming)])
        for slot in slots_of(network, node):
            link = network.links[unsigned(slot)]
            if steps[link.head] == NONE and network.residuals[link.dart ^ 1] > 0:
                queue[unsigned(size)], steps[link.head] = link.head, steps[unsigned(node)] + 1
                size += 1
        done += 1


def arcs_leaving(arcs: Arcs, is_inside: Mask) -> Indices:
    found = np.empty(len(arcs.tails), np.int32)
    return found[: _list_leaving(arcs, np.array(is_inside, np.bool_), found)].copy()


@kernel
def _list_leaving(arcs: Arcs, is_inside: Mask, leaving: Indices) -> int:
    count = 0
    for arc in range(len(leaving)):
        leaving[unsigned(count)] = arc
        count += is_inside[unsigned(arcs.tails[arc])] > is_inside[unsigned(arcs.heads[arc])]
    return count
