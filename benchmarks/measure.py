"""Timing rivals in turns, and the rows of the table."""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ROUNDS = 3
_LONG_RUN = 5  # seconds; a rival that takes longer runs once
_QUICK_RUN = 0.1


class MissingError(Exception):
    """A peer or a data set is not installed. The message says how to get it."""


class Timing(NamedTuple):
    seconds: float
    answer: Any


class Median(Timing):
    one_core: float | None = None


class Row(NamedTuple):
    job: str
    ours: str
    peer: str = ""
    result: str = ""
    one_core: str = ""
    speedups: tuple[float, ...] = ()  # over the peer: on all cores, and perhaps on one

    def __str__(self) -> str:
        return "| " + " | ".join(self[:5]) + " |"


HEADER = "| Job | planarsp | Peer | Result | On one core |\n|---|---|---|---|---|"


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> Timing:
    start = time.perf_counter()
    answer = function(*arguments, **options)
    return Timing(time.perf_counter() - start, answer)


def scaled(timing: Timing, factor: float) -> Timing:
    return Timing(timing.seconds * factor, timing.answer)


def in_turns(*rivals: Callable[[], Timing], rounds: int = ROUNDS, ours: int = 0) -> list[Median]:
    """Each rival's median. They take turns, so that a slow spell of the machine hits them alike.

    The first few are `ours`, and are then timed on one core too.
    """
    runs: list[list[Timing]] = [[] for _ in rivals]
    for _ in range(rounds):
        for rival, own in zip(rivals, runs, strict=True):
            if not own or own[0].seconds < _LONG_RUN:
                own[-1:] = [each._replace(answer=None) for each in own[-1:]]
                own.append(rival())
    medians = [Median(statistics.median(each[0] for each in own), own[-1].answer) for own in runs]
    if ours:
        # A quick rival takes its turns again, since it leaves the caches colder.
        pairs = zip(rivals[ours:], medians[ours:], strict=True)
        quick = [rival for rival, median in pairs if median.seconds < _QUICK_RUN]
        with _on_one_core():
            again = in_turns(*rivals[:ours], *quick, rounds=rounds)
        for median, alone in zip(medians[:ours], again, strict=False):
            median.one_core = alone.seconds
    return medians


@contextmanager
def _on_one_core() -> Iterator[None]:
    def confine(cores: set[int]) -> None:
        for thread in psutil.Process().threads():
            with suppress(ProcessLookupError):
                os.sched_setaffinity(thread.id, cores)

    confine({min(cores := os.sched_getaffinity(0))})
    try:
        yield
    finally:
        confine(cores)


def peak_bytes() -> int:
    """That of the whole process: interpreter, compiled code and input too."""
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return 1024 * int(status["VmHWM"].split()[0])


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}" if value < 1e6 else f"{float(f'{value:.3g}'):,.0f}"


def in_seconds(timing: Timing) -> str:
    units = ("s", 0.1, 1), ("ms", 1e-4, 1e3), ("µs", 0, 1e6)
    return next(
        f"{figure(timing.seconds * scale)} {unit}"
        for unit, least, scale in units
        if timing.seconds >= least
    )


def _both(timing: Timing) -> list[float]:
    return list(filter(None, (timing.seconds, getattr(timing, "one_core", None))))


def times(ratio: float) -> str:
    return f"{figure(ratio)}×" if ratio >= 1 else f"**{ratio:.2f}×**"


def faster(job: str, ours: Timing, name: str, peer: Timing) -> Row:
    """A row for "so many times as fast as the peer". A loss is bold."""
    ratios = tuple(peer.seconds / seconds for seconds in _both(ours))
    cells = map(times, ratios)
    return Row(job, in_seconds(ours), f"{name} {in_seconds(peer)}", *cells, speedups=ratios)


def within(job: str, ours: Timing, name: str, peer: Timing) -> Row:
    """A row for "so many times the peer's time"."""
    cells = (f"{figure(seconds / peer.seconds)} {name}" for seconds in _both(ours))
    return Row(job, in_seconds(ours), f"{name} = {in_seconds(peer)}", *cells)
