"""The LLVM code of the instructions in `relaxations.py`."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from _planarsp.runtime import CHUNK, INDEX, WORD, Cursor, as_vector, broadcast, vector_at
from _planarsp.search.raster.lattice import MOVES

_ROW = 4  # cells in one load, of which three are used
_WORDS = ir.VectorType(WORD, CHUNK)


@intrinsic
def relax_adjacent(
    typing_context: Any, lattice: Any, distances: Any, place: Any, arrivals: Any, slot: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def field(name: str, start: Any) -> Cursor:
            array = builder.extract_value(arguments[0], at := lattice.fields.index(name))
            return Cursor(context, builder, lattice[at], array, start)

        index, row = (builder.extract_value(arguments[2], at) for at in range(2))
        stride = builder.extract_value(arguments[0], lattice.fields.index("stride"))
        count = field("offsets", INDEX(0)).length
        shares = builder.load(field("shares", builder.mul(row, count)).chunk(INDEX(0)), align=8)
        cost, costs = _load_neighbours(builder, field("costs", index), stride)
        labels = Cursor(context, builder, distances, arguments[1], index)
        own, known = _load_neighbours(builder, labels, stride)
        found = builder.fadd(own, builder.fmul(builder.fadd(cost, costs), shares))
        builder.store(found, vector_at(context, builder, arrivals, *arguments[3:]), align=8)
        better = builder.bitcast(builder.fcmp_ordered("<", found, known), ir.IntType(CHUNK))
        valid = builder.sub(builder.shl(INDEX(1), count), INDEX(1))
        return builder.and_(builder.zext(better, INDEX), valid)

    return numba.int64(lattice, distances, place, arrivals, numba.int64), emit


@intrinsic
def list_bits(typing_context: Any, byte: Any, first: Any, items: Any, size: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = np.arange(1 << CHUNK)[:, None] >> np.arange(CHUNK) & 1
        table = np.argsort(-bits, kind="stable").astype(np.uint8)  # per byte: its bits' places
        kind = numba.typeof(table)
        constant = context.make_constant_array(builder, kind, table)
        row = vector_at(context, builder, kind, constant, builder.mul(arguments[0], INDEX(CHUNK)))
        places = builder.zext(builder.load(row, align=1), _WORDS)
        listed = builder.add(places, broadcast(builder, builder.trunc(arguments[1], WORD), CHUNK))
        builder.store(listed, vector_at(context, builder, items, *arguments[2:]), align=4)
        return builder.add(arguments[3], builder.ctpop(arguments[0]))

    return numba.int64(numba.int64, numba.int64, items, numba.int64), emit


def _load_neighbours(builder: Any, cursor: Cursor, stride: Any) -> tuple[Any, Any]:
    """The cell in each lane, and its neighbours in the order of `MOVES`."""

    def row(down: int) -> Any:
        start = builder.sub(builder.mul(stride, INDEX(down)), INDEX(1))
        address = as_vector(builder, cursor.address(start, INDEX(_ROW)), cursor.element, _ROW)
        return builder.load(address, align=8)

    def picked(first: Any, second: Any, lanes: Any) -> Any:
        return builder.shuffle_vector(first, second, _WORDS(list(lanes)))

    upper, lower = picked(row(-1), row(0), range(CHUNK)), picked(row(1), row(1), range(CHUNK))
    lanes = ((MOVES[:CHUNK] + 1) @ [_ROW, 1]).tolist()
    middle = builder.load(cursor.address(INDEX(0), INDEX(1)))
    return broadcast(builder, middle, CHUNK), picked(upper, lower, lanes)
