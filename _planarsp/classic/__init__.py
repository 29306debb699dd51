"""The classic searches. They know arcs and weights, and no decomposition."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from _planarsp.classic.bands import polished
    from _planarsp.classic.bellman_ford import BellmanFord
    from _planarsp.classic.blocks import Blocks, Matrices, Need, Search, Totals, no_totals
    from _planarsp.classic.correcting import LabelCorrecting
    from _planarsp.classic.descent import descend
    from _planarsp.classic.dijkstra import Dijkstra, run_dijkstra
    from _planarsp.classic.goldberg_radzik import GoldbergRadzik
    from _planarsp.classic.howard import Howard
    from _planarsp.classic.johnson import Johnson
    from _planarsp.classic.lattice import (
        Lattice,
        Steps,
        build_lattice,
        list_steps,
        of_lengths,
        tabulate,
    )
    from _planarsp.classic.lattice_search import LatticeSearch
    from _planarsp.classic.parametric import Parametric
    from _planarsp.classic.potentials import ROUNDING, settle_potential
    from _planarsp.classic.pseudoflow import Pseudoflow
    from _planarsp.classic.ratio_problem import (
        MARGIN,
        SPREAD_ADVICE,
        Candidate,
        Optimum,
        RatioProblem,
        rounded_costs,
        whole_cost,
    )
    from _planarsp.classic.regions import (
        NO_GUIDE,
        Explored,
        Guide,
        all_explored,
        cut_off,
        make_guide,
    )
    from _planarsp.classic.residual import build_residual, reaching
    from _planarsp.classic.small import small_trees
    from _planarsp.classic.splits import Splits
    from _planarsp.classic.star import Star, build_star, reached_from
    from _planarsp.classic.terminals import SINK, SOURCE, TerminalFlow
    from _planarsp.classic.trees import (
        PathTree,
        Starts,
        arcs_between,
        every_start,
        one_start,
        order_forest,
        parent_weights,
        parents_of,
        roots_of,
        sum_down,
        sum_forest,
        sum_paths,
        top_down_order,
    )

open_door(__name__)
