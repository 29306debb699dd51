"""What a word-parallel search writes down about each level."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import (
    NONE,
    Indices,
    Longs,
    inline,
    run_of,
    trailing_zeros,
    unsigned,
    unsigned_long,
    widen,
)
from _planarsp.search.unweighted.adjacency import Lists

WORDS = 4
LANES = 64 * WORDS
"""The most sources of one search. Lane i is bit `i & 63` of word `i >> 6`."""

_TOP_BIT = -(2**63)  # named, since plain Python would not wrap round to it


class Sets(NamedTuple):
    """The lanes that have reached each vertex, as a row of words."""

    ever: Longs
    now: Longs  # on the latest level
    next: Longs


class Notes(NamedTuple):
    """The outputs of a search, empty if not wanted. `Indices` start as NONE, the others as 0."""

    levels: Indices = np.empty((0, 0), np.int32)  # per lane and vertex
    parents: Indices = np.empty((0, 0), np.int32)  # per lane and vertex: the last arc
    planes: Longs = np.empty((0, 0, WORDS), np.int64)  # per vertex: each low bit of level + offset
    offset: int = 0
    firsts: Indices = np.empty((0, WORDS), np.int32)  # per vertex and word: the least level
    lasts: Indices = np.empty(0, np.int32)  # per vertex: the greatest level
    alive: Longs = np.empty((0, WORDS), np.int64)  # per level: the lanes that reach a vertex on it
    kinds: Indices = np.empty(0, np.int32)  # per vertex: its row of `wanted`
    wanted: Longs = np.empty((0, WORDS), np.int64)  # the lanes that `planes` and `lasts` are about


def to_words(is_set: np.ndarray) -> Longs:
    """Rows of up to `LANES` booleans, as rows of words."""
    padded = np.zeros((len(is_set), LANES), np.bool_)
    padded[:, : is_set.shape[1]] = is_set
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


def from_words(words: Longs, lanes: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), axis=-1, count=lanes, bitorder="little") > 0


@inline
def bit_of(lane: int) -> int:
    return _TOP_BIT if lane & 63 == 63 else 1 << (lane & 63)


@inline
def read_planes(planes: Longs, first: int, count: int, lane: int) -> int:
    """The number whose bits a lane has in `count` words from `first` on."""
    value = 0
    for plane in range(count):
        value |= (planes[unsigned_long(first + plane)] >> (lane & 63) & 1) << plane
    return value


@inline
def note_level(notes: Notes, now: Longs, vertices: Indices, level: int) -> None:
    """Record that the `vertices` have just gained the lanes of `now`."""
    if len(notes.levels):
        for vertex in vertices:
            for word in range(WORDS):
                _write_lanes(notes.levels, word, now[vertex, word], widen(vertex), level)
    if len(notes.planes) or len(notes.lasts):
        _note_wanted(notes, now, vertices, level)
    if len(notes.firsts):
        for vertex in vertices:
            for word in range(WORDS):
                first = notes.firsts[unsigned(vertex), word]
                is_new = (first == NONE) & (now[unsigned(vertex), word] != 0)
                notes.firsts[unsigned(vertex), word] = level if is_new else first
    if len(notes.alive):
        for vertex in vertices:
            for word in range(WORDS):
                notes.alive[level, word] |= now[vertex, word]


@inline
def note_parents(parents: Indices, inward: Lists, sets: Sets, touched: Indices) -> None:
    """Record the parents, before the `touched` vertices gain the lanes of `sets.next`."""
    for vertex in touched:
        for word in range(WORDS):
            lacking = sets.next[vertex, word] & ~sets.ever[vertex, word]
            for slot in run_of(inward.first, widen(vertex)):
                if not lacking:
                    break
                found = lacking & sets.now[inward.others[slot], word]
                _write_lanes(parents, word, found, widen(vertex), widen(inward.arcs[slot]))
                lacking &= ~found


@inline
def _write_lanes(rows: Indices, word: int, bits: int, vertex: int, value: int) -> None:
    while bits:
        rows[unsigned_long(64 * word + trailing_zeros(bits)), unsigned_long(vertex)] = value
        bits = 0 if bits == _TOP_BIT else bits & bits - 1


@inline
def _note_wanted(notes: Notes, now: Longs, vertices: Indices, level: int) -> None:
    value = level + notes.offset & (1 << notes.planes.shape[1]) - 1
    for vertex in vertices:
        at = unsigned(vertex)
        first, second, third, fourth = now[at, 0], now[at, 1], now[at, 2], now[at, 3]
        if len(notes.kinds):
            wanted = notes.wanted[unsigned(notes.kinds[at])]
            first, second = first & wanted[0], second & wanted[1]
            third, fourth = third & wanted[2], fourth & wanted[3]
        if len(notes.lasts) and first | second | third | fourth:
            notes.lasts[at] = level
        bits = value
        while bits:
            plane, bits = unsigned(trailing_zeros(bits)), bits & bits - 1
            notes.planes[at, plane, 0] |= first
            notes.planes[at, plane, 1] |= second
            notes.planes[at, plane, 2] |= third
            notes.planes[at, plane, 3] |= fourth
