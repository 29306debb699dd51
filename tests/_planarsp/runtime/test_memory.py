"""The memory guard, on made-up control groups and without Linux's files."""

import types
from pathlib import Path

import psutil
import pytest

from _planarsp.runtime import memory
from planarsp import TooLargeError

MB = 1 << 20
V1, V2 = "/sys/fs/cgroup/memory", "/sys/fs/cgroup"


@pytest.fixture
def machine(monkeypatch):
    def install(files):
        def read_text(path):
            if str(path) not in files:
                raise FileNotFoundError(path)
            return str(files[str(path)])

        monkeypatch.setattr(memory, "Path", type("Fake", (type(Path()),), {"read_text": read_text}))

    return install


@pytest.mark.parametrize(
    "files",
    [
        {f"{V2}/memory.max": 100 * MB, f"{V2}/memory.stat": f"anon {40 * MB}\nfile 99"},
        {
            "/proc/self/cgroup": "0::/jobs/7/step",
            f"{V2}/jobs/7/step/memory.max": "max",
            f"{V2}/jobs/7/memory.max": 100 * MB,
            f"{V2}/jobs/7/memory.stat": f"anon {40 * MB}",
            f"{V2}/jobs/memory.max": 900 * MB,
        },
        {
            "/proc/self/cgroup": "5:cpu:/other\n4:memory,pids:/jobs/7\n0::/",
            f"{V1}/memory.limit_in_bytes": 2**63 - 4096,
            f"{V1}/jobs/7/memory.limit_in_bytes": 100 * MB,
            f"{V1}/jobs/7/memory.stat": f"rss 1\ntotal_rss {40 * MB}",
        },
        {"/proc/self/cgroup": "4:memory:/docker/abc", f"{V1}/memory.limit_in_bytes": 60 * MB},
    ],
)
def test_the_tightest_control_group_counts(machine, files, monkeypatch):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    machine(files)
    assert memory.available_bytes() == 60 * MB
    with pytest.raises(TooLargeError):
        memory.require_memory(61 * MB, "this")


def test_psutil_answers_without_control_groups(machine, monkeypatch):
    machine({})
    monkeypatch.setattr(psutil, "virtual_memory", lambda: types.SimpleNamespace(available=77 * MB))
    assert memory.available_bytes() == 77 * MB
