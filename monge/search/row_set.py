"""An ordered set of small integers, as a tree of bits with 32 children to a node."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import Longs, inline, unsigned_long

_DE_BRUIJN = 0x077CB531
_BIT_PLACES = np.argsort([(_DE_BRUIJN << place & 0xFFFFFFFF) >> 27 for place in range(32)])


class RowSet(NamedTuple):
    """Node k is bit k % 32 of word k // 32, and is set if word k has a bit."""

    words: Longs
    first_leaf: int  # the node of the integer 0: a power of 32


def new_row_set(limit: int) -> RowSet:
    """An empty set for the integers below `limit`."""
    first_leaf = 32 ** -(-limit.bit_length() // 5)
    words = np.zeros((first_leaf + limit) // 32 + 17, np.int64)
    return RowSet(words[8:-8], first_leaf)  # No other thread's words share a cache line with these.


@inline
def clear_rows(members: RowSet, limit: int) -> None:
    """Empty a set that holds only integers below `limit`."""
    first, last = members.first_leaf, members.first_leaf + limit
    while first > 0:
        first, last = first >> 5, last >> 5
        for word in range(first, last + 1):
            members.words[word] = 0


@inline
def add(members: RowSet, row: int) -> None:
    node = members.first_leaf + row
    while node > 1:
        members.words[unsigned_long(node >> 5)] |= 1 << (node & 31)
        node >>= 5


@inline
def remove(members: RowSet, row: int) -> None:
    node = members.first_leaf + row
    while node > 1:
        members.words[unsigned_long(node >> 5)] &= ~(1 << (node & 31))
        node = node >> 5 if members.words[unsigned_long(node >> 5)] == 0 else 0


@inline
def successor(members: RowSet, row: int) -> int:
    """The least member above `row`. There must be one."""
    node = members.first_leaf + row + 1
    while members.words[unsigned_long(node >> 5)] >> (node & 31) == 0:
        node = (node >> 5) + 1
    node += _lowest_bit(members.words[unsigned_long(node >> 5)] >> (node & 31))
    while node < members.first_leaf:
        node = 32 * node + _lowest_bit(members.words[unsigned_long(node)])
    return int(node - members.first_leaf)


@inline
def _lowest_bit(word: int) -> int:
    return int(_BIT_PLACES[((word & -word) * _DE_BRUIJN & 0xFFFFFFFF) >> 27])
