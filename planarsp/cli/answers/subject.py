"""The FILE of `index`, `query` and `matrix`: a graph, or a saved index."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from _planarsp.runtime import InputError, NegativeCycleError
from planarsp.cli.answers.proofs import no_solution
from planarsp.cli.options import take_reading
from planarsp.cli.output import Answer
from planarsp.formats import saved
from planarsp.formats.reader import read_contents
from planarsp.graph import Graph
from planarsp.solvers.oracle import DistanceOracle


class Subject(NamedTuple):
    graph: Graph
    loaded: DistanceOracle | None  # if the file is an index
    encoding: str | None  # of the files that name vertices

    def oracle(self, **options: Any) -> DistanceOracle:
        return self.loaded or DistanceOracle(self.graph, **options)


def on_a_subject(solve: Callable[..., Answer]) -> Callable[..., Answer]:
    @functools.wraps(solve)
    def open_and_solve(file: Path, **options: Any) -> Answer:
        reading = take_reading(options)
        encoding, weight_name = reading["encoding"], None
        if saved.is_saved_oracle(file):
            unused = {**reading, "progress": None, "encoding": None}
            given = [name for name, value in unused.items() if value is not None]
            given += ["method"] * (options["method"] != "auto")
            given = ["undirected"] * (reading["directed"] is False) + given
            if given:
                raise InputError(
                    f"{file} is an index already, so --{given[0].replace('_', '-')} does not apply"
                )
            oracle = DistanceOracle.load(file, threads=options["threads"], progress=True)
            subject = Subject(oracle.graph, oracle, encoding)
        else:
            graph, _, weight_name = read_contents(file, **reading)
            subject = Subject(graph, None, encoding)
        try:
            answer = solve(subject, **options)
        except NegativeCycleError as error:
            verdict = "No distances: a cycle is negative."
            answer = no_solution(subject.graph, error.cycle, verdict, {})
        return answer.naming_weights(weight_name)

    return open_and_solve
