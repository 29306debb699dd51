"""The answer of `match`."""

from typing import IO, Any

import numpy as np

from _planarsp.runtime import InfeasibleError, InputError
from planarsp import plot
from planarsp.cli.answers.phrases import MOST_LISTED, counted
from planarsp.cli.answers.proofs import obstacle
from planarsp.cli.output import Answer
from planarsp.formats.atomic import save_npy
from planarsp.graph import Graph
from planarsp.graph.describing import describe_label
from planarsp.solvers.matchings import perfect_matching


def match(graph: Graph, **options: Any) -> Answer:
    try:
        pairs = perfect_matching(graph, **options)
    except InfeasibleError as error:
        return obstacle(graph, error, plot.matching)
    lines = ["  {} - {}".format(*map(describe_label, pair)) for pair in pairs[:MOST_LISTED]]
    lines += ["  ... (-o writes them all)"] * (len(pairs) > MOST_LISTED)
    return Answer(
        [f"Perfect matching of {counted(len(pairs), 'pair')}", *lines],
        lambda: {"pairs": pairs},
        lambda axes: plot.matching(graph, pairs, ax=axes),
        ("first", "second"),
        lambda: pairs,
        save_array=lambda file: _save_pairs(file, pairs),
    )


def _save_pairs(file: IO[bytes], pairs: list[Any]) -> None:
    """NumPy would round large integers, spread out tuples and turn numbers into text."""
    labels = [label for pair in pairs for label in pair]
    array = np.array([None if isinstance(label, tuple) else label for label in labels])
    if array.dtype == object or array.tolist() != labels:
        raise InputError("a .npy file cannot hold these labels; write a .csv")
    save_npy(file, array.reshape(-1, 2))
