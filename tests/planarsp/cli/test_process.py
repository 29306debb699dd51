"""Signals, broken streams, crashes and limits never give status 1, and leave no draft."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.planarsp.cli.test_commands import DATA, SMALL

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.process
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")

# It runs a statement in place of writing the result, while the draft is open.
FAULTY = """
import os, signal, sys, time, planarsp.cli
fault, first = sys.argv.pop(1), os.getpid()
planarsp.cli.output._write_result = lambda *_: exec(fault)
planarsp.cli.main()
"""
AMPLE = resource.RLIMIT_AS, 1 << 36


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(*words, limit=None, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "PYTHONPATH": str(DATA.parent), **environment},
        preexec_fn=limit and (lambda: resource.setrlimit(limit[0], (limit[1], limit[1]))),
        timeout=100,
    )


@pytest.mark.parametrize(
    ("fault", "limit", "status"),
    [
        ("os.kill(first, signal.SIGTERM); time.sleep(60)", None, -signal.SIGTERM),
        ("os.kill(first, signal.SIGHUP); time.sleep(60)", None, -signal.SIGHUP),
        ("raise EOFError", None, 2),
        ("raise RuntimeError('two\\nlines')", None, 2),
        pytest.param("os.kill(first, signal.SIGHUP); time.sleep(60)", AMPLE, 129, marks=on_linux),
        pytest.param("os._exit(1)", AMPLE, 2, marks=on_linux),
        pytest.param("os.kill(os.getpid(), signal.SIGKILL)", AMPLE, 2, marks=on_linux),
    ],
)
def test_a_fault_while_writing_leaves_the_old_file_alone(fault, limit, status):
    Path("out.csv").write_text("old")
    done = python("-c", FAULTY, fault, "info", SMALL, "-oout.csv", limit=limit)
    assert done.returncode == status
    assert len(done.stderr.strip().splitlines()) == (status == 2)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.parametrize("words", [["--help"], ["info", SMALL]])
def test_a_broken_pipe_is_status_2(words):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert python("-m", "planarsp", *words, stdout=pipe).returncode == 2


def test_unbuffered_output_that_is_cut_short_is_status_2():
    with open("summary", "w") as file:
        limit = resource.RLIMIT_FSIZE, 50
        done = python("-Bum", "planarsp", "info", SMALL, limit=limit, stdout=file)
    assert done.returncode == 2
    assert done.stderr == "Error: cannot write to standard output: File too large\n"


@on_linux
def test_no_solution_is_status_1_under_a_limit_and_on_a_narrow_terminal():
    Path("g.csv").write_text("from,to,weight\na,東,-1\n東,a,0\n", "utf-8")
    words = "-m", "planarsp", "sssp", "g.csv", "--source", "a"
    done = python(*words, limit=AMPLE, PYTHONIOENCODING="latin-1")
    assert done.returncode == 1
    assert "\\u6771" in done.stdout


@on_linux
def test_blas_is_not_loaded_into_a_space_where_it_would_spin():
    fault = (
        "import psutil, resource, scipy._lib._util;"
        "size = psutil.Process().memory_info().vms + (45 << 20);"
        "resource.setrlimit(resource.RLIMIT_AS, (size, size)); import scipy.linalg"
    )
    done = python("-c", FAULTY, fault, "info", SMALL, "-oout.csv", limit=AMPLE)
    assert done.returncode == 2
    assert "no memory left for scipy.linalg" in done.stderr


@on_linux
@pytest.mark.parametrize("megabytes", [60, 120, 250])
def test_a_tight_limit_gives_an_answer_or_status_2(megabytes):
    done = python("-m", "planarsp", "info", SMALL, limit=(resource.RLIMIT_AS, megabytes << 20))
    assert done.returncode in (0, 2)
    assert "Traceback" not in done.stderr


def test_the_command_loads_no_numpy_before_it_can_report_a_failure():
    done = python("-c", "import sys, planarsp.cli.process; print('numpy' in sys.modules)")
    assert done.stdout == "False\n"
