"""What the emitters of vector instructions share: the host's features, addresses and loads."""

from typing import Any

from llvmlite import binding, ir
from numba import config
from numba.core import cgutils

from _planarsp.runtime.arrays import CHUNK

INDEX = ir.IntType(64)
WORD = ir.IntType(32)


def _host_features() -> list[str]:
    if config.CPU_FEATURES is not None:
        return list(config.CPU_FEATURES.split(","))
    try:
        features = binding.get_host_cpu_features().flatten().split(",")
    except RuntimeError:  # LLVM cannot list features on every platform.
        return []
    return [each for each in features if config.ENABLE_AVX or not each.startswith("+avx")]


FEATURES = _host_features()
HAS_MASKS = "+avx512f" in FEATURES
"""Whether masked stores and expanding loads are single instructions. Without, they are slow."""


class Cursor:
    """Emits addresses in an array of the Numba type `kind`, checked when Numba checks bounds."""

    def __init__(self, context: Any, builder: Any, kind: Any, array: Any, start: Any) -> None:
        self._context, self._builder, self._start = context, builder, start
        self._array = context.make_array(kind)(context, builder, array)
        self.element, self.length = context.get_data_type(kind.dtype), self._array.nitems

    def address(self, offset: Any, count: Any) -> Any:
        """The address `offset` items on, from which `count` items are used."""
        builder = self._builder
        first = builder.add(self._start, offset)
        if config.BOUNDSCHECK:
            with builder.if_then(builder.icmp_signed(">", count, INDEX(0))):
                for index in (first, builder.add(first, builder.sub(count, INDEX(1)))):
                    cgutils.do_boundscheck(self._context, builder, index, self.length)
        return builder.gep(self._array.data, [first])

    def chunk(self, offset: Any) -> Any:
        """The address of a whole chunk, as a vector."""
        return as_vector(self._builder, self.address(offset, INDEX(CHUNK)), self.element, CHUNK)


def as_vector(builder: Any, address: Any, element: Any, lanes: int) -> Any:
    return builder.bitcast(address, ir.VectorType(element, lanes).as_pointer())


def vector_at(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    """Emit the address of a chunk of an array of any type `kind`, as a vector."""
    return Cursor(context, builder, kind, array, start).chunk(INDEX(0))


def widened(builder: Any, value: Any, element: Any) -> Any:
    """A float or a vector of them, in the type `element`."""
    kind = ir.VectorType(element, value.type.count) if hasattr(value.type, "count") else element
    return value if value.type == kind else builder.fpext(value, kind)


def lesser(builder: Any, first: Any, second: Any) -> Any:
    """Emit a minimum. Its fence keeps LLVM from using a masked store, which may be slow."""
    least = builder.select(builder.fcmp_ordered("<", first, second), first, second)
    if HAS_MASKS or not isinstance(kind := least.type, ir.VectorType):
        return least
    name = f"llvm.arithmetic.fence.v{kind.count}{kind.element.intrinsic_name}"
    return call_llvm(builder, name, kind, least)


def broadcast(builder: Any, scalar: Any, lanes: int) -> Any:
    empty = ir.VectorType(scalar.type, lanes)(ir.Undefined)
    single = builder.insert_element(empty, scalar, WORD(0))
    return builder.shuffle_vector(single, empty, ir.VectorType(WORD, lanes)(None))


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)
