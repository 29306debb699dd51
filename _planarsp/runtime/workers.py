"""A pool of threads that Ctrl-C cannot leave stuck.

A signal's handler may raise between any two steps of the main thread. `Future`, `Semaphore` and
`Thread.start` take locks in Python, and would then keep them. Here the calling thread touches only
a `SimpleQueue` and a set, whose methods are single steps.
"""

import _thread
import atexit
import contextlib
import threading
import weakref
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any

from _planarsp.runtime.memory import address_headroom

_THREAD_BYTES = 1 << 27  # of address space, for a stack and an arena of malloc

_queues: weakref.WeakKeyDictionary[threading.Thread, SimpleQueue[Any]] = weakref.WeakKeyDictionary()


class Workers:
    """Up to `count` threads, started as they are needed. If none can start, the caller works."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads: list[threading.Thread] = []
        self._tasks: SimpleQueue[Any] = SimpleQueue()
        self._unfinished: set[Callable[[], Any]] = set()

    def submit(
        self, done: SimpleQueue[Any], function: Callable[[Any], Any], tasks: list[Any]
    ) -> None:
        """Have `(task, function(task), None)` put into `done`, or else `(task, None, error)`.

        Threads start first, since one at work could keep the next from starting for a millisecond.
        """
        calls = [partial(function, task) for task in tasks]
        self._unfinished.update(calls)
        wanted = min(self._count, len(self._unfinished))
        with contextlib.suppress(RuntimeError):  # The system allows no more threads.
            while len(self._threads) < wanted and address_headroom() > _THREAD_BYTES:
                self._start()
        for call in calls:
            if self._threads:
                self._tasks.put((done, call))
            else:
                _run(self._unfinished, done, call)

    def close(self, *, wait: bool) -> None:
        """Drop the tasks that have not started."""
        self._unfinished.clear()
        self._tasks.put(None)
        for thread in self._threads if wait else ():
            thread.join()

    def _start(self) -> None:
        # The weak reference lives as long as the worker, and stops it if `close` is never reached.
        arguments = self._tasks, self._unfinished, weakref.ref(self, self._tasks.put)
        thread = threading.Thread(target=_work, name="planarsp", args=arguments, daemon=True)
        _queues[thread] = self._tasks
        started: SimpleQueue[Any] = SimpleQueue()
        start = partial(threading.Thread.start, thread)
        _thread.start_new_thread(_run, ({start}, started, start))  # It gets no signals.
        if error := started.get()[2]:
            raise error
        self._threads.append(thread)


def _work(tasks: SimpleQueue[Any], unfinished: set[Any], _: object) -> None:
    while isinstance(item := tasks.get(), tuple):
        _run(unfinished, *item)
        del item  # An idle worker keeps no array and no pool alive.
    tasks.put(None)


def _run(unfinished: set[Any], done: SimpleQueue[Any], call: partial[Any]) -> None:
    outcome: tuple[Any, Any, BaseException | None]
    if call in unfinished:
        try:
            outcome = call.args[0], call(), None
        except BaseException as error:
            outcome = call.args[0], None, error
        unfinished.discard(call)
        done.put(outcome)


@atexit.register
def _join_all() -> None:
    """No kernel may still run when Python frees its code."""
    for thread, tasks in list(_queues.items()):
        tasks.put(None)
        if thread.is_alive():
            thread.join()
