"""Cuts as cycles of the dual, and the maximum flows that follow from them."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from ddg.duals.edges import Edges
    from ddg.duals.flow_problem import Cut, FlowProblem
    from ddg.duals.hassin import flow_by_hassin
    from ddg.duals.plane import Plane
    from ddg.duals.residuals import (
        ALLOWANCE,
        are_whole,
        circulation,
        inexact_error,
        require_exact,
        require_room,
        total_of,
    )
    from ddg.duals.value_search import Verdict, flow_by_halving, flow_by_newton

open_door(__name__)
