"""Taking back the surplus that a pseudoflow leaves on its way, which makes it a flow.

A depth-first search goes upstream and cancels the cycles that it meets. Then each node, after those
downstream of it, keeps only the inflow that it passes on. So no amount is found as the difference
of two larger ones.
"""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Bytes, Floats, Indices, Job, inline, kernel, unsigned, widen
from _planarsp.search.flows.residual import Residual, flow_along, sign_of, slots_of

_IDLE, _NEW, _OPEN, _DONE = range(4)  # No flow passes an idle node.


class _Search(NamedTuple):
    network: Residual
    states: Bytes
    slots: Indices  # per node: the link that it follows
    stack: Indices
    order: Indices  # each node after those upstream of it


def recover_flow(network: Residual, dart_tails: Indices, amounts: Floats, job: Job) -> None:
    """Turn the pseudoflow into a flow. The residual capacities are left as they are.

    `amounts` is the excess that the search started from, and becomes outflow less inflow.
    """
    count = len(amounts)
    stack, order = np.empty((2, count), np.int32)
    search = _Search(
        network, np.full(count, _IDLE, np.uint8), network.first_out.copy(), stack, order
    )
    job.call(_recover_flow, search, dart_tails, amounts)


@kernel
def _recover_flow(search: _Search, dart_tails: Indices, amounts: Floats) -> None:
    for edge, flow in enumerate(search.network.flows):
        for dart in (2 * edge, 2 * edge + 1):
            search.states[unsigned(dart_tails[unsigned(dart)])] |= _NEW * (flow != 0)
    size = 0
    for node in range(len(amounts)):
        amounts[node] = 0.0 if search.states[node] == _IDLE else amounts[node]
        if search.states[node] == _NEW:
            size = _list_upstream(search, node, size)
    for place in range(size - 1, -1, -1):
        node = unsigned(search.order[place])
        amounts[node] = _trim_inflow(search.network, node, max(-amounts[node], 0.0))


@inline
def _list_upstream(search: _Search, start: int, size: int) -> int:
    """Append the nodes upstream of `start` to the order, and return its new size."""
    network, states, top = search.network, search.states, 0
    search.stack[0], states[start] = start, _OPEN
    while top >= 0:
        node = unsigned(search.stack[unsigned(top)])
        slot, end = widen(search.slots[node]), network.first_out[node + 1]
        while slot < end and not _leads_upstream(search, slot):
            slot += 1
        search.slots[node] = slot
        if slot == end:
            search.order[unsigned(size)], states[node] = node, _DONE
            size, top = size + 1, top - 1
            continue
        link = network.links[unsigned(slot)]
        if states[link.head] == _NEW:
            top += 1
            search.stack[unsigned(top)], states[link.head] = link.head, _OPEN
        else:
            top = _cancel_cycle(search, widen(link.head), top)
    return size


@inline
def _leads_upstream(search: _Search, slot: int) -> bool:
    link = search.network.links[unsigned(slot)]
    return (flow_along(search.network, link.dart) < 0) & (search.states[link.head] != _DONE)


@inline
def _cancel_cycle(search: _Search, first: int, top: int) -> int:
    """Cancel the cycle from `first` to the stack's top; return the lowest emptied place."""
    network, bottom, amount, emptied = search.network, top + 1, np.inf, top
    while bottom > top or search.stack[bottom] != first:
        bottom -= 1
        inflow = -flow_along(network, _dart_at(search, bottom))
        amount, emptied = min(amount, inflow), bottom if inflow <= amount else emptied
    for place in range(bottom, top + 1):
        dart = _dart_at(search, place)
        _set_flow(network, dart, flow_along(network, dart) + amount)
        if place > emptied:
            search.states[unsigned(search.stack[place])] = _NEW
    return emptied


@inline
def _dart_at(search: _Search, place: int) -> int:
    slot = search.slots[unsigned(search.stack[unsigned(place)])]
    return widen(search.network.links[unsigned(slot)].dart)


@inline
def _trim_inflow(network: Residual, node: int, deficit: float) -> float:
    """Drop the inflow that a node does not pass on, and return its outflow less its inflow."""
    outflow = inflow = 0.0
    for slot in slots_of(network, node):
        flow = flow_along(network, network.links[unsigned(slot)].dart)
        outflow, inflow = outflow + max(flow, 0.0), inflow + max(-flow, 0.0)
    if inflow <= outflow + deficit:
        return outflow - inflow
    wanted = outflow + deficit
    for slot in slots_of(network, node):
        dart = widen(network.links[unsigned(slot)].dart)
        flow = max(flow_along(network, dart), -wanted)
        _set_flow(network, dart, flow)
        wanted += min(flow, 0.0)
    return -deficit


@inline
def _set_flow(network: Residual, dart: int, amount: float) -> None:
    network.flows[unsigned(dart >> 1)] = amount * sign_of(dart)
