"""The LLVM code of the instruction in `steps.py`."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from _planarsp.runtime import CHUNK, broadcast, vector_at


@intrinsic
def lower_chunk(
    typing_context: Any, labels: Any, links: Any, at: Any, relaxation: Any, how: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        before, start, weight, infinity = cgutils.unpack_tuple(builder, arguments[3])
        tails = builder.load(vector_at(context, builder, labels, before, start), align=8)
        sums = builder.add(tails, broadcast(builder, weight, CHUNK))
        cells = vector_at(context, builder, labels, arguments[0], arguments[2])
        falls = builder.and_(
            builder.icmp_signed("<", tails, broadcast(builder, infinity, CHUNK)),
            builder.icmp_signed("<", sums, builder.load(cells, align=8)),
        )
        marks = vector_at(context, builder, links, *arguments[1:3])
        for address, new in ((cells, sums), (marks, broadcast(builder, arguments[4], CHUNK))):
            builder.store(
                builder.select(falls, new, builder.load(address, align=8)), address, align=8
            )
        bits = builder.bitcast(falls, ir.IntType(CHUNK))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return numba.boolean(labels, links, numba.int64, relaxation, numba.int64), emit
