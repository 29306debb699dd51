"""Filling the cache of compiled code ahead of use."""

import os
import subprocess
import sys

from _planarsp.runtime import (
    MOST_ITEMS,
    Job,
    PlanarspError,
    Progress,
    compile_from_now,
    has_disk_cache,
)
from planarsp.warm_up import STAGES

_CHILD = "import sys; from planarsp.warm_up import run_job; run_job(sys.argv[1])"


def precompile(*, progress: Progress = None) -> None:
    """Compile all of planarsp for this machine, so that no later call or process waits for it.

    From then on this process uses the compiled code for small graphs too.

    Parameters
    ----------
    progress : bool or callable, optional
        True draws a bar. A function is called with a stage's name and the share that is done.

    Raises
    ------
    PlanarspError
        If there is no folder to keep the code in, or compiling fails.

    Notes
    -----
    It takes some minutes, in a process for each CPU, and far less if it has been done.

    Examples
    --------
    >>> from planarsp import precompile
    >>> precompile(progress=True)  # doctest: +SKIP
    """
    with Job(MOST_ITEMS, None, progress) as job:
        if not compile_from_now():
            return
        if not has_disk_cache():
            raise PlanarspError("no folder for compiled code is writable; set NUMBA_CACHE_DIR")
        done, count = [], sum(map(len, STAGES))

        def finish(name: str, _: None) -> None:
            done.append(name)
            job.report("compiling", len(done) / count)

        job.report("compiling", 0.0)
        for stage in STAGES:
            job.stream(lambda name: _run(name, job), [each.__name__ for each in stage], finish)


def _run(name: str, job: Job) -> None:
    """Numba compiles on one thread, so it takes a process."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    command = [sys.executable, "-P", "-c", _CHILD, name]
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as child:
        while True:
            try:
                complaint = child.communicate(timeout=0.2)[1].decode(errors="replace")
                break
            except subprocess.TimeoutExpired:
                if job.is_over:
                    child.kill()
    if child.returncode:
        last_line = complaint.strip().rpartition("\n")[2]
        raise PlanarspError(f"compiling failed with status {child.returncode}: {last_line}")
