"""Compiling kernels and their helpers with Numba.

Kernels release the GIL, allocate nothing and count no references: callers pass workspace in. That
makes a record of arrays free to hand to a helper. So a kernel has loops, tuples and slices, but no
array expressions. No kernel is recursive, because cached recursion can crash. None uses the
fast-math flags, which assume that there is no infinity.

Numba optimises a function and turns it into machine code, and does so again in each caller. So an
`inline` helper, unless it is very short, is put into its caller before that.
"""

import dis
import functools
import gc
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba import config, extending, types
from numba.core import event

from _planarsp.runtime import emitters
from _planarsp.runtime.code_cache import Locator, find_locator, finish_saving
from _planarsp.runtime.locks import wait_for_fork
from _planarsp.runtime.progress import CompileNotice

# A new kernel may link a cached one that holds assembly. Without a parser, LLVM then aborts.
binding.initialize_native_asmparser()

# Numba describes `_nrt`, which turns off allocation and counting, under `register_jitable`.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_BUILTINS = {"min": emitters.smaller, "max": emitters.larger, "int": np.int64}
_SHORT = 60  # steps of bytecode
_DEFAULT_LOCATORS = (
    "UserProvidedCacheLocator,InTreeCacheLocator,UserWideCacheLocator,"
    "IPythonCacheLocator,ZipCacheLocator"
)
_inline_helpers: set[Callable[..., Any]] = set()


class _LockListener(event.Listener):
    def on_start(self, _: Any) -> None:
        wait_for_fork()

    def on_end(self, _: Any) -> None:
        finish_saving()
        wait_for_fork()


class _CompileListener(event.Listener):
    """Pauses the garbage collector, which would walk over all of Numba's objects many times."""

    paused_for: Any = None

    def on_start(self, started: Any) -> None:
        if hasattr(started.data["dispatcher"].py_func, "planarsp_locator"):
            CompileNotice.give()
            if gc.isenabled():
                self.paused_for = started.data
                gc.disable()

    def on_end(self, ended: Any) -> None:
        if ended.data is self.paused_for:
            gc.enable()


event.register("numba:compiler_lock", _LockListener())
event.register("numba:compile", _CompileListener())


def new_dispatcher(function: Callable[..., Any]) -> Any:
    """Compile a kernel when it is called, through a folder of the cache if there is one."""
    resolved, chosen = _resolved(function), config.CACHE_LOCATOR_CLASSES
    resolved.planarsp_locator = locator = find_locator(function)
    # Another thread may decorate a function of the user's meanwhile, and needs the other locators.
    config.CACHE_LOCATOR_CLASSES = f"{Locator.__module__}.Locator,{chosen or _DEFAULT_LOCATORS}"
    try:
        return numba.njit(cache=locator is not None, **_OPTIONS)(resolved)
    finally:
        config.CACHE_LOCATOR_CLASSES = chosen


def register_helper(function: Callable[..., Any], is_inline: bool) -> None:
    """Let compiled code call `function`."""
    options = {"forceinline": is_inline, **_OPTIONS}
    overload = extending.overload(function, jit_options=options, strict=False)
    overload(lambda *kinds, **named: _resolved(function))
    if is_inline:
        _inline_helpers.add(function)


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


@functools.cache
def _inlined(function: Callable[..., Any]) -> Any:
    """A short helper without loops is quicker to compile once, and to leave for LLVM to inline."""
    steps = [step.opname for step in dis.get_instructions(function)]
    if len(steps) <= _SHORT and "FOR_ITER" not in steps:
        return function
    return numba.njit(inline="always", **_OPTIONS)(_resolved(function))


def _resolved(function: Any) -> Any:
    """A copy of a function that sees the compiled form of each kernel, instruction and cast."""

    def resolve(value: Any) -> Any:
        if isinstance(value, FunctionType) and value in _inline_helpers:
            return _inlined(value)
        return value.compiled() if hasattr(type(value), "compiled") else value

    code, known = function.__code__, _BUILTINS | function.__globals__
    names = {name: resolve(known[name]) for name in ("__name__", *code.co_names) if name in known}
    cells = tuple(CellType(resolve(cell.cell_contents)) for cell in function.__closure__ or ())
    return FunctionType(code, names, None, function.__defaults__, cells)
