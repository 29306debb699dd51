"""The commands and the links in the docs. Their Python examples run as doctests."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from planarsp.cli.commands import commands

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SESSIONS = [
    match
    for page in PAGES
    for match in re.findall(r"^\$ planarsp (.*)\n((?:[^$`].*\n)*)", page.read_text("utf-8"), re.M)
]


@pytest.mark.parametrize(("arguments", "printed"), SESSIONS, ids=[each[0] for each in SESSIONS])
def test_a_command_prints_what_the_docs_show(arguments, printed, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert CliRunner().invoke(commands, shlex.split(arguments)).stdout == printed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\[([^]]*)\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8"))
    for text, name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)
        if text.startswith("`test_"):
            assert f"def {text.strip('`')}(" in target.read_text("utf-8"), text


def test_the_reference_is_current_and_has_every_public_name():
    script = runpy.run_path(str(ROOT / "docs" / "build_reference.py"))
    assert script["PAGE"].read_text("utf-8") == script["build"](), "run `make docs`"
    exporting = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for package in ("planarsp", "separators", "ddg", "monge", "_planarsp")
        for path in (ROOT / package).rglob("*.py")
        if "\n__all__" in path.read_text("utf-8")
    }
    assert exporting == set(script["PUBLIC_MODULES"])
