"""Settings for all tests, those in docstrings and docs included."""

import os
import re
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from _planarsp.runtime import compile_from_now

collect_ignore = [
    "docs/site_hooks.py",
    "tests/import_contracts.py",
]  # They need the extras `docs` and `lint`.
compile_from_now()  # or what a test runs would depend on the tests before it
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
    """Tests that need Monge searching run in a row, so that two workers do not both compile it."""
    searching = re.compile(r"tests/ddg/|\b(fr|hubs|megiddo)\b|_megiddo_|_matchings_agree")
    items.sort(key=lambda item: not searching.search(item.nodeid))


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


@pytest.fixture(autouse=True)
def _closing_figures():
    """Matplotlib warns once twenty are open, in whichever test that happens."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
