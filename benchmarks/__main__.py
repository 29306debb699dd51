"""Run every job, and write docs/benchmarks.md and its pictures. Named jobs are only printed."""

import argparse
import json
import shutil
import traceback
from collections.abc import Iterator

from benchmarks import page, paths
from benchmarks.jobs import JOBS
from benchmarks.measure import HEADER, Row

_KEPT = page.ROOT / "build" / "benchmarks" / "rows"


def _measured(job: str, name: str, n: int) -> Iterator[Row]:
    for row in JOBS[job][0](name, n):
        print(row, flush=True)
        yield row


def _run_all(resumes: bool) -> dict[tuple[str, str], list[Row]]:
    """Each job's rows are kept as it ends, so one that fails costs none of the others."""
    if not resumes:
        shutil.rmtree(_KEPT, ignore_errors=True)
    _KEPT.mkdir(parents=True, exist_ok=True)
    files = {(job, name): _KEPT / f"{job}, {name}.json" for job in JOBS for name in JOBS[job][1]}
    for key, file in files.items():
        try:
            if not file.exists():
                file.write_text(json.dumps(list(_measured(*key, 10**6))))
        except Exception:
            traceback.print_exc()
    if failed := [file.stem for file in files.values() if not file.exists()]:
        raise SystemExit(f"Mend these, and run again with --resume: {'; '.join(failed)}")
    return {key: [Row(*row) for row in json.loads(file.read_text())] for key, file in files.items()}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}")
    parser.add_argument("-n", type=int, default=10**6, help="vertices, for named jobs")
    parser.add_argument("--only", metavar="NAME", help="the instance of named jobs, such as snake")
    parser.add_argument("--resume", action="store_true", help="go on with a run that stopped")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"there is no job {unknown.pop()!r}")
    paths.warm_up()
    print(HEADER)
    for job in arguments.jobs:
        for name in [arguments.only] if arguments.only else JOBS[job][1]:
            list(_measured(job, name, arguments.n))
    if not arguments.jobs:
        page.write(_run_all(arguments.resume))


if __name__ == "__main__":
    main()
