"""The LLVM code of the tile, in which nearly all (min,+) steps run."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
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
    Cursor,
    as_vector,
    broadcast,
    emit_prefetch,
    lesser,
    widened,
)

_REGISTER_BITS = 512 if HAS_MASKS else 256 if "+avx" in FEATURES else 128

# On Zen 4, sums and minima compete for two pipes while the two multipliers idle, so there a sum is
# taken as x * 1 + y, which rounds alike and doubles the speed. Only AMD's processors have SSE4a.
_ADDS_ON_MULTIPLIERS = "+sse4a" in FEATURES and HAS_MASKS


class _Rows:
    """Emits the addresses in a `Block`, of whose rows `width` floats are used."""

    def __init__(
        self, context: Any, builder: Any, kind: Any, block: Any, width: int, is_packed: bool = False
    ) -> None:
        values, start, self._stride = cgutils.unpack_tuple(builder, block, 3)
        self._cursor = Cursor(context, builder, kind[0], values, start)
        self._builder, self._width, self._is_packed = builder, width, is_packed

    def address(self, row: Any, column: Any) -> Any:
        builder = self._builder
        offset = builder.mul(row, self._stride)
        if self._is_packed:
            lost = builder.lshr(builder.mul(row, builder.sub(row, INDEX(1))), INDEX(1))
            offset = builder.sub(offset, lost)
        return builder.gep(self._cursor.address(offset, INDEX(self._width)), [column])

    def vectors(self, row: Any, column: Any, width: int, lanes: int) -> list[Any]:
        builder, first = self._builder, self.address(row, column)
        starts = (builder.gep(first, [INDEX(offset)]) for offset in range(0, width, lanes))
        return [as_vector(builder, start, self._cursor.element, lanes) for start in starts]


def relax_tile(rows: int, columns: int, is_transposed: bool, is_packed: bool) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kinds = signature.args
        out = _Rows(context, builder, kinds[0], arguments[0], columns)
        left = _Rows(context, builder, kinds[1], arguments[1], rows if is_transposed else 0)
        right = _Rows(context, builder, kinds[2], arguments[2], columns, is_packed)
        lanes = math.gcd(_REGISTER_BITS // kinds[0][0].dtype.bitwidth, columns)
        height, width = _part_in_registers(rows, columns, lanes)
        with _steps(builder, rows, height) as top, _steps(builder, columns, width) as side:
            own = [builder.add(top, INDEX(row)) for row in range(height)]
            _relax_cells(
                builder,
                [out.vectors(row, side, width, lanes) for row in own],
                arguments[3],
                lambda row, step: left.address(*(step, own[row])[:: 1 if is_transposed else -1]),
                lambda step: right.vectors(step, side, width, lanes),
            )

    @intrinsic
    def relax(typing_context: Any, out: Any, left: Any, right: Any, depth: Any) -> Any:
        return numba.void(out, left, right, numba.int64), emit

    return relax


def relax_listed(size: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kinds, (first, end) = signature.args, cgutils.unpack_tuple(builder, arguments[4], 2)
        columns = 8 * size // (bits := kinds[0][0].dtype.bitwidth)
        out, right = (_Rows(context, builder, kinds[at], arguments[at], columns) for at in (0, 2))
        terms, rows = (Cursor(context, builder, kinds[at], arguments[at], first) for at in (1, 3))
        shape = INDEX(0), columns, min(_REGISTER_BITS // bits, CHUNK)

        def listed(step: Any) -> list[Any]:
            row = builder.load(rows.address(step, INDEX(1)))
            return right.vectors(builder.zext(row, INDEX), *shape)

        _relax_cells(
            builder,
            [out.vectors(INDEX(0), *shape)],
            builder.sub(end, first),
            lambda row, step: terms.address(step, INDEX(1)),
            listed,
        )

    @intrinsic
    def relax(typing_context: Any, out: Any, terms: Any, right: Any, rows: Any, span: Any) -> Any:
        return numba.void(out, terms, right, rows, numba.types.UniTuple(numba.int64, 2)), emit

    return relax


def _part_in_registers(rows: int, columns: int, lanes: int) -> tuple[int, int]:
    """A tile that outgrows 16 registers is worked through in parts that fit."""
    if rows == 1 or HAS_MASKS:
        return rows, columns
    if lanes == CHUNK:
        return rows if columns == CHUNK else 2, columns
    return 4, 2 * lanes


@contextmanager
def _steps(builder: Any, end: int, step: int) -> Iterator[Any]:
    """Emit a loop from 0, unless one step is enough."""
    if step == end:
        yield INDEX(0)
        return
    with cgutils.for_range_slice(builder, INDEX(0), INDEX(end), INDEX(step)) as (index, _):
        yield index


def _relax_cells(
    builder: Any,
    cells: list[list[Any]],
    depth: Any,
    term: Callable[[int, Any], Any],
    right: Callable[[Any], list[Any]],
) -> None:
    """Hold rows of vectors in registers. `term(row, step)` and `right(step)` emit addresses."""
    first = [[builder.load(cell, align=4) for cell in row] for row in cells]
    best = [[cgutils.alloca_once_value(builder, cell) for cell in row] for row in first]
    element = first[0][0].type.element
    if len(cells) > 1:  # Prefetch the next tile to the right.
        for cell in chain.from_iterable(cells):
            emit_prefetch(builder, builder.gep(cell, [INDEX(len(cells[0]))]))
    with cgutils.for_range(builder, depth) as loop:
        vectors = [widened(builder, builder.load(at, align=4), element) for at in right(loop.index)]
        for row, registers in enumerate(best):
            totals = _sums(builder, term(row, loop.index), vectors)
            for register, total in zip(registers, totals, strict=True):
                builder.store(lesser(builder, builder.load(register), total), register)
    for register, cell in zip(chain(*best), chain(*cells), strict=True):
        builder.store(builder.load(register), cell, align=4)


def _sums(builder: Any, address: Any, vectors: list[Any]) -> list[Any]:
    """The sums of the float at `address` with each of some vectors."""
    kind, scalar = vectors[0].type, builder.load(address)
    if not _ADDS_ON_MULTIPLIERS or scalar.type != kind.element:
        term = broadcast(builder, widened(builder, scalar, kind.element), kind.count)
        return [builder.fadd(term, vector) for vector in vectors]
    # Spelled out, since LLVM would broadcast by an instruction that takes a multiplier's turn.
    name = "vfmadd231pd" if kind.element == ir.DoubleType() else "vfmadd231ps"
    signature = ir.FunctionType(kind, [address.type, kind, kind])
    add = ir.InlineAsm(signature, f"{name} $1{{1to{kind.count}}}, $2, $0", "=v,*m,v,0")
    ones, marks = kind([1.0] * kind.count), {0: ("elementtype",)}
    return [builder.call(add, [address, ones, vector], arg_attrs=marks) for vector in vectors]
