"""Settings for all tests, those in docstrings and docs included."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

collect_ignore = ["docs/reference.md"]  # its examples run in their docstrings
os.environ["MPLBACKEND"] = "Agg"
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """By the time that these run, the other part of `make -j2 test` has compiled their kernels."""
    items.sort(key=lambda item: item.nodeid.startswith("tests/ddg/"))


@pytest.fixture(autouse=True)
def _docs_run_in_a_scratch_clone(request, monkeypatch):
    """Examples in docs read `data/`, and may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        (folder / "data").symlink_to(Path(__file__).parent / "data")
        monkeypatch.chdir(folder)


@pytest.fixture
def public_data():
    if not os.environ.get("PLANARSP_TEST_DATA"):
        pytest.skip("PLANARSP_TEST_DATA names no folder of public graphs")
    return Path(os.environ["PLANARSP_TEST_DATA"])
