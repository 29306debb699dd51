"""The errors of all four packages. Each pickles with its evidence."""

import inspect
import warnings
from typing import Any

_PACKAGES = ("planarsp", "ddg", "separators", "monge", "_planarsp")


class PlanarspError(Exception):
    """The base of every error that planarsp raises on purpose.

    Each such error keeps its evidence when it is pickled.

    Examples
    --------
    >>> import planarsp
    >>> issubclass(planarsp.InputError, planarsp.PlanarspError)
    True
    """

    def __reduce__(self) -> tuple[Any, ...]:
        """Rebuild it without `__init__`, which asks for the evidence that `args` lack."""
        return Exception.__new__, (type(self), *self.args), self.__dict__


class InputError(PlanarspError, ValueError):
    """The input cannot be used, or has several readings. It is also a `ValueError`.

    The message names the cause, and the option that settles each reading.

    Examples
    --------
    >>> import planarsp
    >>> planarsp.Graph([0, 1], [1])
    Traceback (most recent call last):
    planarsp.InputError: there are 2 tails but 1 heads
    """


class VerificationError(PlanarspError, ValueError):
    """A certificate or a structure breaks a rule. It is also a `ValueError`.

    The message names the rule.

    Examples
    --------
    >>> from separators import TreeDecomposition
    >>> TreeDecomposition([[0], [1]], [(0, 1)]).validate([0], [1])
    Traceback (most recent call last):
    planarsp.VerificationError: no bag holds both 0 and 1, which an arc joins
    """


class NegativeCycleError(PlanarspError):
    """There is no answer, and a negative cycle proves it.

    Parameters
    ----------
    message : str
        What went wrong.
    cycle : Cycle
        The negative cycle, which is kept as the attribute `cycle`.

    Examples
    --------
    >>> import planarsp
    >>> try:
    ...     planarsp.shortest_paths(planarsp.Graph([0, 1], [1, 0], [1, -3]), 0)
    ... except planarsp.NegativeCycleError as error:
    ...     print(error.cycle.weight)
    -2.0
    """

    def __init__(self, message: str, cycle: Any) -> None:
        super().__init__(message)
        self.cycle = cycle


class NotPlanarError(PlanarspError):
    """The work needs a planar graph, and a Kuratowski subgraph proves that this is none.

    Parameters
    ----------
    message : str
        What went wrong.
    arcs : ndarray of int
        The numbers of arcs that form a subdivision of K5 or K3,3, kept as the attribute `arcs`.

    Examples
    --------
    >>> import planarsp
    >>> from separators import Topology
    >>> try:
    ...     Topology([0, 0, 0, 1, 1, 1, 2, 2, 2], [3, 4, 5] * 3).embedding
    ... except planarsp.NotPlanarError as error:
    ...     print(len(error.arcs))
    9
    """

    def __init__(self, message: str, arcs: Any) -> None:
        super().__init__(message)
        self.arcs = arcs


class InfeasibleError(PlanarspError):
    """No flow, matching, timetable or choice of rules is possible.

    Parameters
    ----------
    message : str
        What went wrong.
    vertices : list
        The labels of a cut, a Hall set or a cycle that proves it, kept as the attribute `vertices`.

    Examples
    --------
    >>> import planarsp
    >>> try:
    ...     planarsp.perfect_matching(planarsp.Graph([0, 0, 0], [1, 2, 3]))
    ... except planarsp.InfeasibleError as error:
    ...     print(len(error.vertices) > 0)
    True
    """

    demands: Any = None
    """The demand at each vertex that no flow meets, or None if a matching was asked for."""
    capacity: Any = "capacity"
    """The column or the attribute that was taken as the capacities."""
    cycle: Any = None
    """The `Cycle` that holds no tokens, or that is negative though all its arcs are kept."""
    constraints: Any = None
    """The rules of a `TemporalNetwork` that conflict."""

    def __init__(self, message: str, vertices: Any) -> None:
        super().__init__(message)
        self.vertices = vertices


class TooLargeError(PlanarspError, MemoryError):
    """The work cannot fit in memory. It is also a `MemoryError`.

    It is raised before the memory is allocated.

    Parameters
    ----------
    message : str
        What went wrong.
    bytes_needed : int
        The memory that the work needs, kept as the attribute `bytes_needed`.

    Examples
    --------
    >>> import planarsp
    >>> try:
    ...     planarsp.Graph([0], [1], vertex_count=10**15)
    ... except planarsp.TooLargeError as error:
    ...     print(error.bytes_needed > 10**15)
    True
    """

    def __init__(self, message: str, bytes_needed: int) -> None:
        super().__init__(message)
        self.bytes_needed = bytes_needed


class InputWarning(UserWarning):
    """A remark beside an answer that is right, such as ids that stand in for repeated names.

    Examples
    --------
    >>> import warnings
    >>> import planarsp
    >>> with warnings.catch_warnings(action="ignore", category=planarsp.InputWarning):
    ...     graph = planarsp.Graph([0], [1])
    """


def warn(message: str) -> None:
    """Give an `InputWarning` that points at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


for _error in (PlanarspError, *PlanarspError.__subclasses__(), InputWarning):
    _error.__module__ = "planarsp"  # Tracebacks and pickles then use the public name.
