"""Schedules as bars."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from _planarsp.runtime import InputError
from planarsp.graph.describing import describe_label, describe_number
from planarsp.plot.canvas import axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 60  # bars
_DAY = 86_400  # seconds; matplotlib counts days since 1970


def schedule(schedule: Any, *, ax: Axes | None = None) -> Axes:
    """Draw a schedule as a bar for each event, with the critical ones in red.

    Parameters
    ----------
    schedule : TemporalNetwork or PeriodicSchedule
        A network's bars are its windows, and those with the least room are critical. Where no rule
        sets a latest time, the last of the earliest does, and a window without an earliest time
        starts at the left. A timetable's bars run from each start for the longest arc that leaves
        the vertex.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that were drawn on.

    Raises
    ------
    InputError
        If what is to be drawn is of another kind.

    Examples
    --------
    >>> from planarsp import Graph, periodic_schedule, plot
    >>> plot.schedule(periodic_schedule(Graph([0, 1], [1, 0], [3, 4]))).get_title()
    'Period 3.5'
    """
    from planarsp.solvers.periodic import PeriodicSchedule
    from planarsp.temporal.network import TemporalNetwork, spans_of

    if not isinstance(schedule, PeriodicSchedule | TemporalNetwork):
        kinds = "a TemporalNetwork or a PeriodicSchedule"
        raise InputError(f"expected {kinds}, not {type(schedule).__name__}")
    graph, axes = schedule.graph, axes_or_new(ax)
    if isinstance(schedule, PeriodicSchedule):
        starts, lengths = schedule.starts, np.zeros(graph.vertex_count)
        np.maximum.at(lengths, graph.tails, np.where(graph.weights < np.inf, graph.weights, 0))
        is_critical = np.isin(range(len(starts)), graph.tails[schedule.critical_arcs])
        is_shown, title = starts > -np.inf, f"Period {describe_number(float(schedule.period))}"
    else:
        (earliest, latest), clock = spans_of(schedule)
        is_shown, room = (np.arange(len(latest)) > 0) & (latest < np.inf), latest - earliest
        is_critical, title = np.isclose(room, room[is_shown].min(initial=np.inf)), "Windows"
        starts = np.maximum(earliest, np.fmin(earliest[earliest > -np.inf].min(), latest.min()))
        lengths = latest - starts
        if clock.kind == "date":
            starts, lengths = starts / _DAY, lengths / _DAY
            axes.xaxis_date(clock.zone)
    order = np.flatnonzero(is_shown)[np.argsort(starts[is_shown], kind="stable")]
    rows = np.arange(len(order))
    colours = np.where(is_critical[order], "tab:red", "tab:blue").tolist()
    axes.hlines(
        rows, starts[order], (starts + lengths)[order], colours, lw=min(8, 200 / (len(rows) + 1))
    )
    if len(order) <= _MOST_NAMED:
        axes.scatter(starts[order], rows, c=colours, marker="D", zorder=3)
        axes.set_yticks(rows, [describe_label(graph.labels[at]) for at in order], parse_math=False)
    axes.set(ylim=(len(rows) - 0.5, -0.6), xlabel="time", title=title)
    return axes
