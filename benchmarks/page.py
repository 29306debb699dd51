"""docs/benchmarks.md and the README's chart, from `page.md` and the rows of one run."""

import os
import platform
import re
import shutil
from pathlib import Path

import numba
import psutil
from llvmlite import binding

from benchmarks.measure import HEADER, Row, times
from benchmarks.merges import PICTURE

ROOT = Path(__file__).parents[1]
_IMAGES = ROOT / "docs" / "images"
_CHARTED = {  # a job, its instance, and the place of its row
    "Negative weights on Florida's roads": ("easy", "FLA", 0),
    "Cutting a triangulation": ("decompose", "delaunay", 0),
    "New weights on a grid": ("reweight", "grid", 0),
    "New weights on Florida's roads": ("reweight", "FLA", 0),
    "Pairs by stored labels on New York's roads": ("pairs", "NY", 0),
    "Least costs between 1,000 sites": ("surfaces", "resistances", 2),
    "Ratio cycle, long": ("ratios", "swirl", 0),
    "Mean cycle, large circuit": ("means", "s38584", 0),
    "Mean cycle, small circuit": ("means", "sbc", 0),
    "Ratio regions of photographs": ("regions", "contrast", 0),
    "An object from scribbles": ("objects", "scribbles", 1),
    "Maximum flow across a grid": ("flows", "sides", 0),
    "Maximum flow on a photograph": ("flows", "124084", 0),
}


def write(rows: dict[tuple[str, str], list[Row]]) -> None:
    """A line `{{ a b }}` of the template stands for the table of the jobs a and b."""

    def table(match: re.Match[str]) -> str:
        own = [
            row for job in match[1].split() for key in rows if key[0] == job for row in rows[key]
        ]
        lines = [*HEADER.splitlines(), *map(str, own)]
        if not any(row.one_core for row in own):
            lines = [line[: line.rindex("|", 0, -1) + 1] for line in lines]
        return "\n".join(lines)

    text = Path(__file__).with_name("page.md").read_text().replace("{machine}", _machine())
    (ROOT / "docs" / "benchmarks.md").write_text(re.sub(r"\{\{(.*)\}\}", table, text))
    shutil.copy(PICTURE, _IMAGES)
    _draw({label: rows[job, name][place] for label, (job, name, place) in _CHARTED.items()})


def _machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{len(os.sched_getaffinity(0))} cores of the kind `{binding.get_host_cpu_name()}` and "
        f"{memory:.0f} GiB, with Python {platform.python_version()} and Numba {numba.__version__}"
    )


def _draw(rows: dict[str, Row]) -> None:
    from matplotlib.figure import Figure

    axes = Figure(figsize=(9, 6), layout="constrained").subplots()
    colours = {f"{len(os.sched_getaffinity(0))} cores": "#1f5fa8", "1 core": "#9cc3e6"}
    for side, (label, colour) in enumerate(colours.items()):
        ratios = [row.speedups[side] for row in rows.values()]
        places = [at + 0.4 * side - 0.2 for at in range(len(rows))]
        axes.barh(places, [each - 1 for each in ratios], 0.4, 1, color=colour, label=label)
        for place, ratio in zip(places, ratios, strict=True):
            axes.text(1.05 * max(ratio, 1), place, times(ratio).strip("*"), va="center", size=8)
    peers = (row.peer.rsplit(" ", 2)[0].replace("`", "") for row in rows.values())
    axes.set_yticks(range(len(rows)), list(map("{}\nagainst {}".format, rows, peers)), size=8.5)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlabel="times as fast as the peer, which has one core")
    axes.set(ylim=(len(rows) - 0.4, -0.6), xmargin=0.08)
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right", frameon=False)
    axes.figure.savefig(_IMAGES / "benchmarks.png", dpi=110)
