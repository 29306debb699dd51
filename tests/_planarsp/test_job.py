import threading

from _planarsp import Job, Once

LARGE = 10**6


def test_a_build_runs_meanwhile_in_silence_and_is_dropped_with_the_block():
    reports, has_begun = [], threading.Event()

    def endless(errand):
        while True:
            errand.report("aside", 0.0)
            errand.call(has_begun.set)

    with Job(LARGE, 2, lambda stage, _: reports.append(stage)) as job, job.meanwhile(endless):
        assert has_begun.wait(60)
        job.report("here", 0.0)
        assert job.map(abs, [-1, -2]) == [1, 2]
    assert reports == ["here"]


def test_one_thread_builds_nothing_meanwhile():
    errands = []
    with Job(LARGE, 1) as job, job.meanwhile(errands.append):
        job.call(abs, 1)
    assert errands == []


def test_a_build_that_fails_meanwhile_is_left_to_whoever_asks():
    part, has_failed = Once(), threading.Event()

    def failing():
        has_failed.set()
        raise MemoryError

    with Job(LARGE, 2) as job, job.meanwhile(lambda _: part.get(failing)):
        assert has_failed.wait(60)
        assert part.get(lambda: 7) == 7
