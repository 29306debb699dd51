"""Compiling kernels and their helpers with Numba.

Kernels release the GIL, allocate nothing and count no references: callers pass workspace in. That
makes a record of arrays free to hand to a helper. A helper takes every integer as an int64, so it
is compiled once for all mixes of integer types, and it is fully optimised only as part of a kernel.

Without reference counts a kernel has loops, tuples and slices, but no array expressions. Numba
makes machine code at each level of calls, so a long chain of large helpers is slow to compile. No
kernel is recursive, because cached recursion can crash. None uses the fast-math flags, which assume
that there is no infinity.
"""

import contextlib
import functools
import gc
import inspect
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CellType, FunctionType
from typing import Any

import numba
from llvmlite import binding, ir
from numba import config, extending, types
from numba.core import event
from numba.core.compiler import CompilerBase

from _planarsp.runtime import emitters
from _planarsp.runtime.code_cache import Entry
from _planarsp.runtime.locks import wait_for_fork
from _planarsp.runtime.progress import CompileNotice
from _planarsp.runtime.vector_code import FEATURES

# A new kernel may link a cached one that holds assembly. Without a parser, LLVM then aborts.
binding.initialize_native_asmparser()

_OPTIONS = {"nogil": True, "error_model": "numpy"}

# Numba does not document these options. They only save time, so any that it refuses is left out.
_KERNEL_SAVINGS = {"_nrt": False, "no_cfunc_wrapper": True}
_HELPER_SAVINGS = {**_KERNEL_SAVINGS, "no_cpython_wrapper": True}

# Numba optimises a function again in each caller, and loops that it has unrolled make that slow.
_FULL_EFFORT = {"OPT": config.OPT, "LOOP_VECTORIZE": config.LOOP_VECTORIZE}
_LOW_EFFORT = {"OPT": type(config.OPT)(min(config.OPT, 1)), "LOOP_VECTORIZE": 0}

_BUILTINS = {"min": emitters.smaller, "max": emitters.larger}
_DEFAULT_LOCATORS = (
    "UserProvidedCacheLocator,InTreeCacheLocator,UserWideCacheLocator,"
    "IPythonCacheLocator,ZipCacheLocator"
)
_dispatchers: list[Any] = []  # compiled code lives only as long as its dispatcher


class _ForkListener(event.Listener):
    def on_start(self, _: Any) -> None:
        wait_for_fork()

    on_end = on_start


event.register("numba:compiler_lock", _ForkListener())


def new_dispatcher(function: Callable[..., Any]) -> Any:
    return numba.njit(pipeline_class=_KernelCompiler)(function)


def register_helper(function: Callable[..., Any], is_inline: bool) -> None:
    """Let compiled code call `function`."""

    @functools.cache
    def dispatcher() -> Any:
        return numba.njit(forceinline=True, **_OPTIONS, **_accepted(_HELPER_SAVINGS))(
            _resolved(function)
        )

    @functools.cache
    def typer(context: Any) -> Any:
        @functools.cache
        def compile_for(*kinds: Any) -> Any:
            with _configured(**_LOW_EFFORT):
                return context.resolve_function_type(numba.typeof(dispatcher()), kinds, {})

        def signature(*kinds: Any, **named: Any) -> Any:
            return compile_for(*map(_widened, parameters.bind(*kinds, **named).args))

        annotated = inspect.signature(function).parameters.values()
        parameters = inspect.Signature([each.replace(annotation=each.empty) for each in annotated])
        signature.__signature__ = parameters  # type: ignore[attr-defined]
        return signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.block
        result = context.get_function(numba.typeof(dispatcher()), signature)(builder, arguments)
        if not is_inline:
            _call_a_copy([each for each in block.instructions if each.opname == "call"][-1])
        return result

    extending.type_callable(function)(typer)
    extending.lower_builtin(function, types.VarArg(types.Any))(call)


def register_method(choose: Callable[..., Any]) -> None:
    """Give named tuples the method that `choose` returns for the types of its arguments."""

    @functools.wraps(choose)
    def resolved(*kinds: Any) -> Any:
        method = choose(*kinds)
        return method and _resolved(method)

    options = {"forceinline": True, **_OPTIONS}
    overload = extending.overload_method(
        types.BaseNamedTuple, choose.__name__, jit_options=options, strict=False
    )
    overload(resolved)


class _KernelCompiler(CompilerBase):
    """Takes each signature of a kernel from an entry of the cache that holds no other.

    Numba's own index of a function's signatures is not safe from processes that write at once.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        kinds = tuple(self.state.args)
        processor = config.CPU_NAME or binding.get_host_cpu_name()
        target = binding.get_process_triple(), processor, FEATURES, bool(config.BOUNDSCHECK)
        entry = Entry(function, repr((kinds, target)))
        if folder := entry.find():
            return _load_or_compile(function, kinds, _Locator(folder, is_draft=False), {})
        CompileNotice.give()
        with entry.draft() as folder, _no_collection():
            locator = _Locator(folder, is_draft=True) if folder else None
            return _load_or_compile(function, kinds, locator, _accepted(_KERNEL_SAVINGS))


class _Locator:
    """Tells Numba the folder of an entry, whose name holds all that the code depends on."""

    def __init__(self, folder: Path, is_draft: bool) -> None:
        self._folder, self._is_draft = folder, is_draft

    @classmethod
    def from_function(cls, function: Any, file: str) -> Any:
        return getattr(function, "planarsp_locator", None)

    def ensure_cache_path(self) -> None:
        if not self._is_draft:
            raise PermissionError("only a draft is written to")
        self._folder.mkdir(exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


def _load_or_compile(
    function: Any, kinds: tuple[Any, ...], locator: _Locator | None, savings: dict[str, Any]
) -> Any:
    function = _resolved(function)
    function.planarsp_locator = locator
    others = config.CACHE_LOCATOR_CLASSES or _DEFAULT_LOCATORS  # Other threads use these.
    with _configured(CACHE_LOCATOR_CLASSES=f"{__name__}._Locator,{others}"):
        dispatcher = numba.njit(cache=locator is not None, **_OPTIONS, **savings)(function)
    _dispatchers.append(dispatcher)
    try:
        with _configured(**_FULL_EFFORT):
            dispatcher.compile(kinds)
    except OSError:
        if kinds not in dispatcher.overloads:  # Otherwise only saving the code has failed.
            raise
    return dispatcher.overloads[kinds]._replace(metadata=None)  # Numba adds its timings only once.


def _call_a_copy(call: Any) -> None:
    """Send a call through a private function, into which LLVM inlines the helper.

    A call that is left to the helper itself would run its barely optimised code.
    """
    helper, module = call.callee, call.module
    name = f"{helper.name}.copy"
    if name not in module.globals:
        copy = ir.Function(module, helper.function_type, name)
        copy.linkage = "internal"
        builder = ir.IRBuilder(copy.append_basic_block())
        builder.ret(builder.call(helper, copy.args))
    call.replace_callee(module.get_global(name))


def _accepted(options: dict[str, bool]) -> dict[str, bool]:
    return {name: value for name, value in options.items() if _is_accepted(name, value)}


@functools.cache
def _is_accepted(option: str, value: bool) -> bool:
    try:
        numba.njit("void()", **{option: value})(lambda: None)
    except (KeyError, NameError, TypeError):
        return False
    return True


def _resolved(function: Any) -> Any:
    """A copy of a function that sees the compiled form of each kernel, instruction and cast."""

    def resolve(value: Any) -> Any:
        return value.compiled() if hasattr(type(value), "compiled") else value

    code, known = function.__code__, _BUILTINS | function.__globals__
    names = {name: resolve(known[name]) for name in ("__name__", *code.co_names) if name in known}
    cells = tuple(CellType(resolve(cell.cell_contents)) for cell in function.__closure__ or ())
    return FunctionType(code, names, None, function.__defaults__, cells)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


@contextlib.contextmanager
def _configured(**values: Any) -> Iterator[None]:
    """Change Numba's settings for a while. Its lock keeps other threads from compiling."""
    before = {name: getattr(config, name) for name in values}
    vars(config).update(values)
    try:
        yield
    finally:
        vars(config).update(before)


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """Pause the garbage collector, which would walk over all of Numba's objects many times."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
