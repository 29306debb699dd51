import threading

import pytest

from _planarsp import Job

LARGE = 10**6


def test_steps_are_taken_meanwhile_and_report_nothing():
    reports, has_begun = [], threading.Event()

    def endless():
        while True:
            job.report("aside", 0.0)
            yield has_begun.set()

    with Job(LARGE, 2, lambda stage, _: reports.append(stage)) as job, job.meanwhile(endless()):
        assert has_begun.wait(60)
        job.report("here", 0.0)
        assert job.map(abs, [-1, -2]) == [1, 2]
    assert reports == ["here"]


def test_one_thread_leaves_all_steps_to_the_caller():
    with Job(LARGE, 1) as job, job.meanwhile(steps := iter(range(3))):
        job.call(abs, 1)
    assert list(steps) == [0, 1, 2]


def test_an_error_in_a_step_reaches_the_caller():
    with Job(LARGE, 2) as job, pytest.raises(ZeroDivisionError), job.meanwhile(1 / n for n in [0]):
        pass
