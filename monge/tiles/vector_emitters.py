"""The LLVM code of the instructions on runs and chunks. LLVM lowers it to what the host has."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from _planarsp.runtime import (
    CHUNK,
    FEATURES,
    HAS_MASKS,
    INDEX,
    WORD,
    Cursor,
    as_vector,
    broadcast,
    call_llvm,
    lesser,
    vector_at,
    widened,
)

_DOUBLE = ir.DoubleType()
_WORDS = ir.VectorType(WORD, CHUNK)


def _cursors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Cursor]:
    """Return cursors for arguments that begin with two arrays, each followed by a start."""
    return [Cursor(context, builder, signature.args[at], *arguments[at : at + 2]) for at in (0, 2)]


def _infinity(element: Any, lanes: int = CHUNK) -> Any:
    return ir.VectorType(element, lanes)([float("inf")] * lanes)


def _name(operation: str, element: Any) -> str:
    return f"llvm.masked.{operation}.v{CHUNK}{'f64' if element == _DOUBLE else 'f32'}"


def _masked_load(builder: Any, address: Any, element: Any, mask: Any) -> Any:
    filler = _infinity(element)
    name = _name("load", element) + ".p0"
    return call_llvm(builder, name, filler.type, address, WORD(4), mask, filler)


def _lanes_below(builder: Any, count: Any, first: Any) -> Any:
    """The lanes whose numbers, counted from `first`, lie from 0 to below `count`."""
    count, first = (broadcast(builder, builder.trunc(each, WORD), CHUNK) for each in (count, first))
    return builder.icmp_unsigned("<", builder.add(_WORDS(list(range(CHUNK))), first), count)


def _load_part(builder: Any, run: tuple[Any, Any], element: Any, count: Any, first: Any) -> Any:
    """The chunk at an address of some type, with infinity outside the `_lanes_below`.

    It comes in the type `element`. Where masks are slow, a chunk that is whole takes none.
    """

    def masked() -> Any:
        mask = _lanes_below(builder, count, first)
        return widened(builder, _masked_load(builder, *run, mask), element)

    if HAS_MASKS:
        return masked()
    chunk = cgutils.alloca_once(builder, ir.VectorType(element, CHUNK))
    ends_in_time = builder.icmp_signed("<=", builder.add(first, INDEX(CHUNK)), count)
    is_whole = builder.and_(builder.icmp_signed(">=", first, INDEX(0)), ends_in_time)
    with builder.if_else(is_whole, likely=True) as (whole, partial):
        with whole:
            loaded = builder.load(as_vector(builder, *run, CHUNK), align=4)
            builder.store(widened(builder, loaded, element), chunk)
        with partial:
            builder.store(masked(), chunk)
    return builder.load(chunk)


@contextmanager
def _each_chunk(builder: Any, start: Any, stop: Any) -> Iterator[Any]:
    with cgutils.for_range_slice(builder, start, stop, INDEX(CHUNK)) as (offset, _):
        yield offset


@intrinsic
def copy_run(
    typing_context: Any, target: Any, target_start: Any, source: Any, source_start: Any, count: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cursors, count = _cursors(context, builder, signature, arguments), arguments[4]
        to, of = (cursor.address(INDEX(0), count) for cursor in cursors)
        (_copy_masked if HAS_MASKS else _copy_overlapping)(
            builder, to, of, cursors[0].element, count
        )

    kinds = target, numba.int64, source, numba.int64, numba.int64
    return (numba.void(*kinds), emit) if target.dtype == source.dtype else None


def _copy_masked(builder: Any, to: Any, of: Any, element: Any, count: Any) -> None:
    with _each_chunk(builder, INDEX(0), count) as offset:
        mask, name = _lanes_below(builder, count, offset), _name("store", element) + ".p0"
        values = _masked_load(builder, builder.gep(of, [offset]), element, mask)
        call_llvm(builder, name, ir.VoidType(), values, builder.gep(to, [offset]), WORD(4), mask)


def _copy_overlapping(
    builder: Any, to: Any, of: Any, element: Any, count: Any, lanes: int = CHUNK
) -> None:
    """Copy by the widest vectors that fit the run, the last of which overlaps the one before."""

    def move(offset: Any) -> None:
        ends = [as_vector(builder, builder.gep(end, [offset]), element, lanes) for end in (to, of)]
        builder.store(builder.load(ends[1], align=4), ends[0], align=4)

    with builder.if_else(builder.icmp_signed(">=", count, INDEX(lanes))) as (fits, is_shorter):
        with fits:
            last = builder.sub(count, INDEX(lanes))
            if lanes == CHUNK:
                # The clamp keeps LLVM from making this loop a call of `memmove`.
                with _each_chunk(builder, INDEX(0), count) as offset:
                    move(builder.select(builder.icmp_signed("<", offset, last), offset, last))
            else:
                move(INDEX(0))
                move(last)
        with is_shorter:
            if lanes > 1:
                _copy_overlapping(builder, to, of, element, count, lanes // 2)


@intrinsic
def relax_run(
    typing_context: Any, labels: Any, start: Any, row: Any, row_start: Any, span: Any, term: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, of = _cursors(context, builder, signature, arguments)
        first, end = cgutils.unpack_tuple(builder, arguments[4], 2)
        count, term = builder.sub(end, first), broadcast(builder, arguments[5], CHUNK)
        of.address(first, count)
        with _each_chunk(builder, builder.and_(first, INDEX(-CHUNK)), end) as offset:
            run, passed = (of.address(offset, INDEX(0)), of.element), builder.sub(offset, first)
            sums = builder.fadd(_load_part(builder, run, to.element, count, passed), term)
            cell = to.chunk(offset)
            builder.store(lesser(builder, sums, builder.load(cell, align=4)), cell, align=4)

    pair = numba.types.UniTuple(numba.int64, 2)
    return numba.void(labels, numba.int64, row, numba.int64, pair, labels.dtype), emit


@intrinsic
def clear_chunk(typing_context: Any, values: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cell = vector_at(context, builder, values, *arguments)
        builder.store(_infinity(context.get_data_type(values.dtype)), cell, align=4)

    return numba.void(values, numba.int64), emit


@intrinsic
def least_sum(
    typing_context: Any, first: Any, first_start: Any, second: Any, second_start: Any, count: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cursors, count = _cursors(context, builder, signature, arguments), arguments[4]
        runs = [(cursor.address(INDEX(0), count), cursor.element) for cursor in cursors]
        best = cgutils.alloca_once_value(builder, _infinity(_DOUBLE))
        with _each_chunk(builder, INDEX(0), count) as offset:
            chunks = [(builder.gep(address, [offset]), element) for address, element in runs]
            sums = builder.fadd(*(_load_part(builder, at, _DOUBLE, count, offset) for at in chunks))
            builder.store(lesser(builder, builder.load(best), sums), best)
        folded = builder.load(best)
        for distance in (4, 2, 1):
            partners = _WORDS([lane ^ distance for lane in range(CHUNK)])
            folded = lesser(builder, folded, builder.shuffle_vector(folded, folded, partners))
        return builder.extract_element(folded, WORD(0))

    return numba.float64(first, numba.int64, second, numba.int64, numba.int64), emit


@intrinsic
def lanes_at_most(typing_context: Any, values: Any, start: Any, term: Any, limits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def chunk(array: Any, first: Any) -> Any:
            return builder.load(vector_at(context, builder, values, array, first), align=8)

        sums = builder.fadd(chunk(*arguments[:2]), broadcast(builder, arguments[2], CHUNK))
        holds = builder.fcmp_ordered("<=", sums, chunk(arguments[3], INDEX(0)))
        return builder.zext(builder.bitcast(holds, ir.IntType(CHUNK)), INDEX)

    return numba.int64(values, numba.int64, numba.float64, limits), emit


@intrinsic
def merge_chunk(typing_context: Any, values: Any, target: Any, first: Any, second: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        spread, ends = [], []
        expand = _expand_by_table if "+avx2" in FEATURES and not HAS_MASKS else _expand
        for run in arguments[2:]:
            start, bits = cgutils.unpack_tuple(builder, run, 2)
            cursor = Cursor(context, builder, values, arguments[0], start)
            address = cursor.address(INDEX(0), INDEX(CHUNK))
            spread.append(expand(builder, address, cursor.element, bits))
            ends.append(builder.add(start, builder.ctpop(bits)))
        to = vector_at(context, builder, values, *arguments[:2])
        builder.store(lesser(builder, *spread), to, align=4)
        return context.make_tuple(builder, signature.return_type, ends)

    pair = numba.types.UniTuple(numba.int64, 2)
    return pair(values, numba.int64, pair, pair), emit


def _expand(builder: Any, address: Any, element: Any, bits: Any) -> Any:
    mask = builder.trunc(bits, ir.IntType(CHUNK))
    mask, filler = builder.bitcast(mask, ir.VectorType(ir.IntType(1), CHUNK)), _infinity(element)
    return call_llvm(builder, _name("expandload", element), filler.type, address, mask, filler)


def _expand_by_table(builder: Any, address: Any, element: Any, bits: Any) -> Any:
    """Expand a run by AVX2's permutation of eight words, which for doubles is half a chunk."""
    lanes, parts = CHUNK // 2 if element == _DOUBLE else CHUNK, []
    table = cgutils.global_constant(builder, f"spreads{lanes}", _spreads(lanes))
    for first in range(0, CHUNK, lanes):
        own = builder.and_(builder.lshr(bits, INDEX(first)), INDEX((1 << lanes) - 1))
        places = builder.load(builder.gep(table, [INDEX(0), own]))
        words = builder.load(as_vector(builder, address, WORD, CHUNK), align=4)
        moved = call_llvm(builder, "llvm.x86.avx2.permd", _WORDS, words, places)
        filler = builder.bitcast(_infinity(element, lanes), _WORDS)
        words = builder.select(builder.icmp_signed("<", places, _WORDS(None)), filler, moved)
        parts.append(builder.bitcast(words, ir.VectorType(element, lanes)))
        address = builder.gep(address, [builder.ctpop(own)])
    return builder.shuffle_vector(*parts, _WORDS(list(range(CHUNK)))) if parts[1:] else parts[0]


def _spreads(lanes: int) -> Any:
    """For each set of lanes, the word of the run that each word takes, or -1."""
    size = CHUNK // lanes

    def place(bits: int, word: int) -> int:
        before = (bits & (1 << word // size) - 1).bit_count()
        return size * before + word % size if bits >> word // size & 1 else -1

    rows = [_WORDS([place(bits, word) for word in range(CHUNK)]) for bits in range(1 << lanes)]
    return ir.ArrayType(_WORDS, len(rows))(rows)
