"""The LLVM code of the runtime's instructions, and of wide integers."""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import intrinsic

from _planarsp.runtime.wide import WideArray


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        emit_prefetch(builder, builder.gep(data, [offset]))

    return numba.void(array, index), emit


@intrinsic
def trailing_zeros(typing_context: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return numba.int64(numba.int64), emit


@intrinsic
def float_bits(typing_context: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(64))

    return numba.int64(numba.float64), emit


def _extreme(beats: Callable[[Any, Any], Any]) -> Any:
    """Python's `min` or `max` of numbers. Numba would compile a function for each mix of types."""

    def choose(typing_context: Any, *kinds: Any) -> Any:
        numbers = types.StarArgTuple.from_types([types.unliteral(kind) for kind in kinds])
        kind = typing_context.unify_types(*numbers)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = zip(cgutils.unpack_tuple(builder, arguments[0]), numbers, strict=True)
            best, *others = (context.cast(builder, value, own, kind) for value, own in values)
            compare = context.get_function(beats, types.boolean(kind, kind))
            for other in others:
                best = builder.select(compare(builder, (other, best)), other, best)
            return best

        return kind(numbers), emit

    return intrinsic(choose)


smaller, larger = _extreme(operator.lt), _extreme(operator.gt)


def emit_prefetch(builder: Any, address: Any) -> None:
    """Emit a read prefetch of `address` into every cache level."""
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])


@intrinsic
def exactly_as(typing_context: Any, numbers: Any, whole: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, kind = ir.IntType(64), context.get_value_type(numbers.dtype)
        bits = builder.bitcast(arguments[1], word)
        excess = builder.sub(builder.and_(builder.lshr(bits, word(52)), word(0x7FF)), word(1075))
        shift = builder.select(builder.icmp_signed(">", excess, word(0)), excess, word(0))
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(shift, word(52))), ir.DoubleType())
        shift = builder.zext(builder.and_(shift, word(kind.width - 1)), kind)
        return builder.shl(builder.sext(builder.fptosi(mantissa, word), kind), shift)

    return numbers.dtype(numbers, types.float64), emit


@intrinsic
def as_float(typing_context: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(builder.trunc(arguments[0], ir.IntType(64)), ir.DoubleType())

    return types.float64(number), emit


class _Wide(types.Type):
    def __init__(self, bits: int) -> None:
        super().__init__(f"wide{bits}")
        self.bits = bits


@extending.register_model(_Wide)
class _WideModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Wide) -> None:
        super().__init__(manager, kind, ir.IntType(kind.bits))


@extending.typeof_impl.register(WideArray)
def _type_of_array(array: WideArray, context: Any) -> Any:
    return types.Array(_Wide(8 * array.itemsize), 1, "C")


def _define(operation: Callable[..., Any], emit: Callable[..., Any], is_test: bool) -> None:
    def result(first, second):  # type: ignore[no-untyped-def]  # Numba refuses annotations here
        if isinstance(first, _Wide) and first == second:
            return types.boolean if is_test else first
        return None

    extending.type_callable(operation)(lambda context: result)
    lower = extending.lower_builtin(operation, _Wide, _Wide)
    lower(lambda context, builder, signature, operands: emit(builder, *operands))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.icmp_signed(symbol, first, second)


for _operation in (operator.add, operator.iadd):
    _define(_operation, ir.IRBuilder.add, False)
for _operation in (operator.sub, operator.isub):
    _define(_operation, ir.IRBuilder.sub, False)
_define(operator.mul, ir.IRBuilder.mul, False)
for _name, _symbol in {"lt": "<", "le": "<=", "eq": "==", "ge": ">=", "gt": ">"}.items():
    _define(getattr(operator, _name), _comparison(_symbol), True)
