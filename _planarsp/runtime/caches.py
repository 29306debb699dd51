"""What is built on first use and then kept: the parts that follow from a record, and workspaces."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any, Generic, Protocol, TypeVar, cast

from _planarsp.runtime.job import Job
from _planarsp.runtime.locks import Once


class Cache:
    """Parts by name, which pickle. With a `shared` cache, it keeps only its `own` parts."""

    def __init__(self, shared: Cache | None = None, own: Collection[str] = ()) -> None:
        self._slots: dict[str, Once[Any]] = {}
        self._shared, self._own = shared, own

    def slot(self, name: str) -> Once[Any]:
        if self._shared is not None and name not in self._own:
            return self._shared.slot(name)
        return self._slots.get(name) or self._slots.setdefault(name, Once())

    def discard(self, name: str) -> None:
        self._slots.pop(name, None)

    def built(self, name: str) -> Any:
        if self._shared is not None and name not in self._own:
            return self._shared.built(name)
        return self._slots[name].value if name in self._slots else None


class _HasCache(Protocol):
    cache: Cache


Owner = TypeVar("Owner", bound=_HasCache)
Part = TypeVar("Part")


class Cached(Generic[Owner, Part]):
    """Decorates `build(owner, job)`, so that it runs once for each owner, on one thread."""

    def __init__(self, build: Callable[[Owner, Job], Part]) -> None:
        self._build, self.name, self.__doc__ = build, build.__name__, build.__doc__

    def __call__(self, owner: Owner, job: Job) -> Part:
        return owner.cache.slot(self.name).get(lambda: self._build(owner, job))

    def if_built(self, owner: Owner) -> Part | None:
        return cast("Part | None", owner.cache.built(self.name))

    def adopt(self, owner: Owner, part: Part) -> Part:
        """Keep a part that was come by otherwise, unless there is one; returns the one kept."""
        return owner.cache.slot(self.name).get(lambda: part)


class Idle(Generic[Part]):
    """Workspaces that wait to be used again, by any thread."""

    def __init__(self, make: Callable[[], Part]) -> None:
        self._make, self._waiting = make, list[Part]()

    @contextmanager
    def borrowed(self) -> Iterator[Part]:
        """Lend a workspace. One whose borrower is interrupted does not come back."""
        try:
            part = self._waiting.pop()
        except IndexError:
            part = self._make()
        yield part
        self._waiting.append(part)
