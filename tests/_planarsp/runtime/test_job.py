import contextlib
import gc
import itertools
import sys
import threading

import pytest

from _planarsp.runtime import Job
from _planarsp.runtime.job import _cpu_count

LARGE = 10**6


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_at_any_step_leaves_no_worker():
    def interrupt(frame, event, _):
        frame.f_trace_opcodes = True
        if next(steps) == last_step:
            raise KeyboardInterrupt
        return interrupt

    before, tracer = set(threading.enumerate()), sys.gettrace()
    for last_step in itertools.count():
        steps = itertools.count()
        with contextlib.suppress(KeyboardInterrupt):
            try:
                sys.settrace(interrupt)
                results = absolute_values()
            finally:
                sys.settrace(tracer)
        if next(steps) <= last_step:
            break
    assert results == [1, 2]
    gc.collect()
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def absolute_values():
    with Job(LARGE, 2) as job:
        return job.map(abs, [-1, -2])


def test_the_caller_works_if_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert absolute_values() == [1, 2]


def test_only_a_large_call_asks_for_the_quota(monkeypatch):
    monkeypatch.setattr("_planarsp.runtime.job._cpu_count", _cpu_count.__wrapped__)
    monkeypatch.setattr("loky.cpu_count", lambda: 3)
    assert Job(LARGE).threads == 3
    monkeypatch.setattr("loky.cpu_count", None)
    assert Job(10).threads == 1
