"""Compiled kernels, and the disk cache behind them. It imports Numba.

The classes of the cache are private to Numba, as is much in `pipelines`. So `pyproject.toml` admits
only the releases of Numba that the tests have passed on.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import pickle
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba import extending
from numba.core import caching, config, registry, serialize

from _planarsp import emitters  # noqa: F401 - it teaches Numba the wide integers
from _planarsp.pipelines import OPTIONS, KernelCompiler, register_helper as register_helper
from _planarsp.progress import CompileNotice

# A new kernel may link a cached one that holds assembly. Without a parser, LLVM then aborts.
binding.initialize_native_asmparser()

_RUNTIME, _CLASSIC = "_planarsp/*.py", "_planarsp/*/*.py"
_BELOW_DDG = _RUNTIME, _CLASSIC, "monge/**/*.py", "separators/**/*.py"
_SOURCES_IN_REACH = {
    "_planarsp": (_RUNTIME, _CLASSIC),
    "monge": (_RUNTIME, "monge/**/*.py"),
    "separators": (_RUNTIME, "separators/**/*.py"),
    "ddg": (*_BELOW_DDG, "ddg/**/*.py"),
    "planarsp": (*_BELOW_DDG, "ddg/**/*.py", "planarsp/**/*.py"),
}


def new_dispatcher(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **OPTIONS)(function)
    cache: Any
    try:
        cache = _DiskCache(function)
    except RuntimeError:  # Numba found no folder that it may write to
        cache = _NoCache()
    dispatcher._cache = cache  # noqa: SLF001 - Numba has no public way to choose a cache
    return dispatcher


def is_on_disk(dispatcher: Any) -> bool:
    return isinstance(dispatcher._cache, _DiskCache)  # noqa: SLF001 - as above


def register_method(choose: Callable[..., Any]) -> None:
    options = {"jit_options": {"forceinline": True, **OPTIONS}, "strict": False}
    extending.overload_method(numba.types.BaseNamedTuple, choose.__name__, **options)(choose)


def register_stand_in(kind: type[Any]) -> None:
    """In compiled code, let each object of this kind stand for what its `compiled()` gives."""

    def type_of(value: Any, _: Any) -> Any:
        compiled, context = value.compiled(), registry.cpu_target.typing_context
        context.refresh()
        return context.resolve_value_type(compiled)

    extending.typeof_impl.register(kind)(type_of)


@functools.cache
def _source_stamp(package: str) -> str:
    """Hash all sources that a kernel of `package` can call; Numba watches only its own file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for pattern in _SOURCES_IN_REACH[package]:
        for path in sorted(Path(__file__).parent.parent.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class _CacheFiles:
    """One file for each compiled signature, so that processes share no index to race on."""

    def __init__(self, folder: str, name: str, package: str) -> None:
        self._folder, self._name, self._package = Path(folder), name, package

    def _path(self, key: Any) -> Path:
        variant = hashlib.sha256(repr((key, config.BOUNDSCHECK)).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}.{_source_stamp(self._package)}.{variant}.nbc"

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = content[:32], content[32:]
        return pickle.loads(code) if hashlib.sha256(code).digest() == checksum else None

    def save(self, key: Any, data: Any) -> None:
        code = serialize.dumps(data)
        draft = self._folder / f"{self._name}.{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            os.replace(draft, self._path(key))
        finally:
            draft.unlink(missing_ok=True)
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            if _source_stamp(self._package) not in path.name:
                path.unlink(missing_ok=True)


class _DiskCache(caching.FunctionCache):
    """Numba's cache, keyed on all kernel sources, which never fails a call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        module = function.__module__
        name = f"{module}.{function.__name__}"
        self._cache_file = _CacheFiles(self.cache_path, name, module.partition(".")[0])

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        if compiled is None:
            CompileNotice.give()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


class _NoCache(caching.NullCache):
    def load_overload(self, signature: Any, context: Any) -> None:
        CompileNotice.give()
