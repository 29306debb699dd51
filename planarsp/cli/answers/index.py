"""The answer of `index`."""

from typing import Any

from planarsp import plot
from planarsp.cli.answers.phrases import counted
from planarsp.cli.answers.subject import Subject, on_a_subject
from planarsp.cli.output import Answer
from planarsp.formats import saved
from planarsp.solvers.oracle import saved_form


@on_a_subject
def index(subject: Subject, **options: Any) -> Answer:
    oracle, graph = subject.oracle(**options), subject.graph
    size = counted(graph.vertex_count, "vertex", "vertices"), counted(graph.arc_count, "arc")
    return Answer(
        ["Index of {} and {}, by {}".format(*size, oracle.method)],
        lambda: {"vertices": graph.vertex_count, "arcs": graph.arc_count, "method": oracle.method},
        lambda axes: plot.decomposition(graph, ax=axes),
        save=lambda file, _: saved.write_saved(saved_form(oracle), file),
    )
