"""Kernels, and when they are compiled.

A kernel's source also runs as plain Python, with the same results. Importing Numba and compiling
cost seconds, so a process starts that way, and compiles from its first large input on, or once
plain Python has taken as long as compiling would. With NUMBA_DISABLE_JIT=1 it never compiles.
"""

import functools
import os
import struct
import threading
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar, TypeVar, cast

import numpy as np

from _planarsp.runtime.interpreter import element_count, interpret
from _planarsp.runtime.locks import SharedLock

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_PLAIN_ARCS = 12_000
_MOST_PLAIN_GRAPHS = 40  # a loop over so many will go on
_MOST_PLAIN_ELEMENTS = 1 << 20  # in all arguments of one call
_MOST_PLAIN_SECONDS = 5.0
_LEAST_CHARGE = 2e-3  # seconds for a call, so that a loop over tiny inputs soon gets to compiling


class _Mode:
    """Whether the process compiles. That changes no result, so here a clock may decide."""

    may_compile = os.environ.get("NUMBA_DISABLE_JIT", "0") == "0"
    compiles = False
    plain_seconds = 0.0
    graph_count = 0
    compiler: Any = None  # the module, once Numba is loaded
    waiting: ClassVar[list[Callable[[Any], None]]] = []  # registrations that wait for Numba
    lock = SharedLock()
    turn = SharedLock()  # threads that interpret at once only fight over the GIL


class _Thread(threading.local):
    is_interpreting = False


_thread = _Thread()


def compile_from_now() -> bool:
    """Compile every later call of a kernel if that is allowed, and return whether it is."""
    _Mode.compiles = _Mode.may_compile
    return _Mode.compiles


def load_helpers() -> None:
    """Let compiled code that is not a kernel call the helpers."""
    if _Mode.may_compile:
        _compiler()


def has_disk_cache() -> bool:
    return bool(_code_cache().folders()[0])


def expect_arcs(count: int, *, is_new: bool = True) -> None:
    """Say that a graph of this size is coming."""
    _Mode.graph_count += is_new
    if count > _MOST_PLAIN_ARCS or _Mode.graph_count > _MOST_PLAIN_GRAPHS:
        compile_from_now()


class Kernel:
    """A function that Python or another kernel calls. Its compiled code is kept on disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self._dispatcher = function, None

    def __call__(self, *arguments: Any) -> Any:
        if _thread.is_interpreting:
            return self.py_func(*arguments)
        while _Mode.compiles or _is_time_to_compile(arguments):
            try:
                return (self._dispatcher or self.compiled())(*arguments)
            except OSError:  # Code that Numba has failed to save serves the next call all the same.
                if not _code_cache().has_tried_to_save():
                    raise
        start = time.thread_time()
        try:
            _thread.is_interpreting = True
            with _Mode.turn.mutex:
                return interpret(self.py_func, arguments)
        finally:
            _thread.is_interpreting = False
            _Mode.plain_seconds += max(time.thread_time() - start, _LEAST_CHARGE)

    def compiled(self) -> Any:
        with _Mode.lock.mutex:
            self._dispatcher = self._dispatcher or _compiler().new_dispatcher(self.py_func)
        return self._dispatcher


class Instruction:
    """An operation for kernels. Compiled, it is the LLVM code of its namesake in `emitters`."""

    def __init__(self, emitters: str, settings: tuple[Any, ...], name: str) -> None:
        self._emitters, self._settings, self._name = emitters, settings, name
        self._intrinsic = None

    def compiled(self) -> Any:
        if self._intrinsic is None:
            found = getattr(import_module(self._emitters), self._name)
            self._intrinsic = found(*self._settings) if self._settings else found
        return self._intrinsic


class Cast:
    """A NumPy type of integers in compiled code. In plain Python, ints stay as they are."""

    __call__: Any = staticmethod(int)

    def __init__(self, kind: type) -> None:
        self._kind = kind

    def compiled(self) -> Any:
        return self._kind


widen: Callable[[Any], int] = Cast(np.int64)
"""Makes any integer an int64, so that each callee is compiled for one type only."""

unsigned: Callable[[Any], int] = Cast(np.uint32)
unsigned_long: Callable[[Any], int] = Cast(np.uint64)
"""These cast a number that is not negative. As an index, it spares Numba's test of the sign."""


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function))


def bound(
    function: Callable[..., Any], arguments: tuple[Any, ...], trial: tuple[Any, ...]
) -> Callable[..., Any]:
    """A kernel with its first arguments, for calls so short that each layer of Python counts.

    It is first called with the further arguments `trial`, since only that outlasts a full disk.
    """
    function(*arguments, *trial)
    is_direct = _Mode.compiles and isinstance(function, Kernel)
    return functools.partial(function.compiled() if is_direct else function, *arguments)  # type: ignore[attr-defined]


def helper(function: Function) -> Function:
    """A function that kernels call. Python runs it as it stands."""
    _when_loaded(lambda compiler: compiler.register_helper(function, is_inline=False))
    return function


def inline(function: Function) -> Function:
    """A `helper` for inner loops, whose body replaces each call."""
    _when_loaded(lambda compiler: compiler.register_helper(function, is_inline=True))
    return function


def tuple_method(choose: Function) -> Function:
    """Give named tuples a method in kernels. `choose` takes its argument types and returns it."""
    _when_loaded(lambda compiler: compiler.register_method(choose))
    return choose


def instruction(emitters: str, *settings: Any) -> Callable[[Function], Function]:
    """Decorate the plain Python of an `Instruction`. With `settings`, its namesake is a factory."""

    def decorate(plain: Function) -> Function:
        kind = type(plain.__name__, (Instruction,), {"__call__": staticmethod(plain)})
        return cast(Function, kind(emitters, settings, plain.__name__))

    return decorate


@instruction("_planarsp.runtime.emitters")
def prefetch(array: Any, index: Any) -> None:
    """Start loading `array[index]` into the cache. An index out of range is harmless."""


@instruction("_planarsp.runtime.emitters")
def trailing_zeros(bits: int) -> int:
    """The place of the lowest bit of an int64 that is not zero."""
    return (int(bits) & -int(bits)).bit_length() - 1


@instruction("_planarsp.runtime.emitters")
def float_bits(value: float) -> int:
    """The int64 that has the bits of a float64."""
    return int(struct.unpack("q", struct.pack("d", value))[0])


def _is_time_to_compile(arguments: tuple[Any, ...]) -> bool:
    is_slow = _Mode.plain_seconds > _MOST_PLAIN_SECONDS
    if is_slow or element_count(arguments) > _MOST_PLAIN_ELEMENTS:
        compile_from_now()
    return _Mode.compiles


def _when_loaded(register: Callable[[Any], None]) -> None:
    _Mode.waiting.append(register)
    if _Mode.compiler is not None:
        _compiler()


def _code_cache() -> Any:
    return import_module("_planarsp.runtime.code_cache")


def _compiler() -> Any:
    compiler = import_module("_planarsp.runtime.compiler")
    with _Mode.lock.mutex:
        _Mode.compiler = compiler
        while _Mode.waiting:
            _Mode.waiting.pop()(compiler)
    return compiler
