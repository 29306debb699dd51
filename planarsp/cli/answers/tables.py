"""Matrices with named rows and columns, on the terminal and in a picture."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from _planarsp.runtime import Floats
from planarsp.cli.answers.phrases import MOST_LISTED
from planarsp.cli.output import Answer, nullable, plain
from planarsp.graph.describing import describe_label, describe_number

Names = Sequence[Any]


def table_answer(title: str, noun: str, names: Names, values: Floats) -> Answer:
    """Make the answer for a square matrix that fits in memory."""
    return Answer(
        [title, *corner_lines(names, names, values[:MOST_LISTED, :MOST_LISTED])],
        lambda: {
            f"{noun}s": names,
            "distances": [[*map(nullable, row)] for row in values.tolist()],
        },
        lambda axes: draw_table(axes, names, names, values),
        (noun,),
        lambda: (
            [name, *map(plain, row.tolist())] for name, row in zip(names, values, strict=True)
        ),
        values,
        header_labels=names,
    )


def corner_lines(rows: Names, columns: Names, corner: Floats) -> list[str]:
    cells = [["", *map(describe_label, columns[:MOST_LISTED])]]
    cells += [
        [describe_label(name), *map(describe_number, row)]
        for name, row in zip(rows, corner.tolist(), strict=False)
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
    lines = ["".join(map(str.rjust, row, widths)) for row in cells]
    return lines + ["  ... (-o writes them all)"] * (max(len(rows), len(columns)) > MOST_LISTED)


def draw_table(axes: Any, rows: Names, columns: Names, sample: Floats) -> None:
    """`sample` has all rows and columns, or evenly spaced ones."""
    extent = -0.5, len(columns) - 0.5, len(rows) - 0.5, -0.5
    values = np.ma.masked_invalid(sample)
    image = axes.imshow(values, aspect="auto", extent=extent, interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label="distance; white is out of reach")
    axes.set(xlabel="target", ylabel="source")
    for axis, names in ((axes.xaxis, columns), (axes.yaxis, rows)):
        places = np.unique(np.linspace(0, len(names) - 1, MOST_LISTED).round().astype(int))
        texts = [textwrap.fill(describe_label(names[at]), 24) for at in places]
        is_turned = axis is axes.xaxis and max(map(len, texts), default=0) > 12
        axis.set_ticks(places, texts, parse_math=False, rotation=90 * is_turned)
