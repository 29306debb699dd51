"""The threads and the progress hook of one call.

Kernels release the GIL and run on this pool, because Numba's `parallel=True` is unsafe under `fork`
and with concurrent callers.
"""

import functools
import numbers
import os
import queue
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, Self, TypeVar

from _planarsp.runtime.errors import InputError
from _planarsp.runtime.progress import Bar, Hook, Progress
from _planarsp.runtime.workers import Workers

Task = TypeVar("Task")
Result = TypeVar("Result")

_SMALLEST_THREADED = 30_000  # arcs; below this, waking a thread costs more than it saves
_SHORTEST_PASS = 1 << 17  # items; a light pass over fewer ends about as soon as a thread is awake
_SHORTEST_CALL = 1 << 20  # arcs; on fewer, one kernel ends before Ctrl-C is missed
_MOST_THREADS = 256
_LONGEST_CHUNK = 1 << 22
_POLL_SECONDS = 0.2


def available_cpus() -> int:
    """The CPUs that the affinity mask and the container's quota leave to this process."""
    return _cpu_count(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None)


@functools.cache
def _cpu_count(affinity: int | None) -> int:
    """Counting reads files, so it is done again only if the `affinity` changes."""
    import loky

    return int(loky.cpu_count())


class Job:
    """Runs the tasks of one call, whose input has about `size` items. Use it in a `with` block.

    The pool lives only as long as the call, so a forked child inherits no dead threads. The
    calling thread only waits, so Ctrl-C reaches it at once; tasks that have started then run to
    their end, which is why each is short, and why an interrupted caller drops its buffers.
    The hook is called on the calling thread alone.
    """

    def __init__(self, size: int, threads: int | None = None, progress: Progress = None) -> None:
        is_large = size >= _SMALLEST_THREADED
        if threads is None:
            threads = available_cpus() if is_large else 1
        elif not isinstance(threads, numbers.Integral) or threads < 1:
            raise InputError(f"threads must be a whole number of at least 1, not {threads!r}")
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be True, False or a function, not {progress!r}")
        self.threads: int = min(int(threads), _MOST_THREADS) if is_large else 1
        self._pool = Workers(self.threads) if is_large else None
        self._is_short = size < _SHORTEST_CALL
        self._bar: Bar | None = Bar() if progress is True else None
        self._hook: Hook | None = progress if callable(progress) else self._bar
        self._latest: tuple[str, float] | None = None
        self.is_over: bool = False
        """Whether the call has ended, so that a long task in Python can give up."""

    @classmethod
    def for_one_pass(cls, size: int) -> Self:
        """A job for a single light pass, which has to be long to repay starting threads."""
        return cls(size if size >= _SHORTEST_CALL else 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: Any, *_: Any) -> None:
        self.is_over = True
        if self._pool is not None:
            self._pool.close(wait=error_type is None)
        if self._bar is not None:
            self._bar.close()

    def report(self, stage: str, share: float) -> None:
        """Say that `share` of `stage` is done."""
        self._latest = stage, share
        if self._hook is not None:
            self._hook(stage, share)

    def stream(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        finish: Callable[[Task, Result], Iterable[Task] | None],
    ) -> None:
        """Run `function` on each task; `finish` takes each result here, and may give new tasks."""
        waiting = list(tasks)
        if self._pool is None:
            for task in waiting:
                waiting.extend(finish(task, function(task)) or ())
            return
        running = 0
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while running := running + len(waiting):
            self._pool.submit(done, function, waiting)
            task, result, error = self._wait(done)
            if error is not None:
                raise error
            waiting, running = list(finish(task, result) or ()), running - 1

    def _wait(self, done: queue.SimpleQueue[Any]) -> Any:
        while True:
            try:
                return done.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if self._bar is not None and self._latest is not None:
                    self._bar(*self._latest)

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
        """Run `function` on each task, and return the results in the order of the tasks."""
        if self._pool is None:
            return [function(task) for task in tasks]
        items = list(tasks)
        results: dict[int, Result] = {}
        self.stream(lambda index: function(items[index]), range(len(items)), results.__setitem__)
        return [results[index] for index in range(len(items))]

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run one kernel that cannot be cut into tasks, without holding up Ctrl-C."""
        if self._is_short:
            return function(*arguments)
        return self.map(lambda given: function(*given), [arguments])[0]

    def split(self, function: Callable[..., Result], span: range, *arguments: Any) -> list[Result]:
        """Call `function(*arguments, start, stop)` on parts of `span`, cut at its steps."""
        if self._pool is None and span and span.stop - span.start < 2 * _LONGEST_CHUNK:
            return [function(*arguments, span.start, span.stop)]
        count = min(len(span), max(self.threads, (span.stop - span.start) // _LONGEST_CHUNK))
        cuts = [span[len(span) * part // count] for part in range(count)]
        return self.split_at(function, [*cuts, span.stop], *arguments)

    def parallel_for(
        self, function: Callable[..., Result], count: int, *arguments: Any
    ) -> list[Result]:
        """Call `function(*arguments, start, stop)` on parts of a light pass over `count` items."""
        if 0 < count < _SHORTEST_PASS:
            return [function(*arguments, 0, count)]
        return self.split(function, range(count), *arguments)

    def split_at(
        self, function: Callable[..., Result], cuts: list[int], *arguments: Any
    ) -> list[Result]:
        """Call `function(*arguments, start, stop)` from each of `cuts` to the next."""
        return self.map(lambda part: function(*arguments, *part), pairwise(cuts))
