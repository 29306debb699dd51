"""Which method answers a question, and when to give one up. It sees no labels and no files."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from planarsp.engine.circulations import (
        Demands,
        Terminals,
        arcs_leaving,
        greatest_flow,
        lightest_split,
        meet_demands,
    )
    from planarsp.engine.closures import Closures
    from planarsp.engine.digraph import Digraph, turned
    from planarsp.engine.extremes import all_eccentricities, greatest_distance
    from planarsp.engine.findings import ArcRefused, NegativeCycleFound
    from planarsp.engine.groups import between_groups
    from planarsp.engine.live_index import Blueprint, Oracle, new_oracle, reopen_oracle
    from planarsp.engine.many_sources import (
        fill_matrix,
        inward_totals,
        matrix_size,
        prepare_searches,
        require_matrix_method,
    )
    from planarsp.engine.nearby import find_path, find_within
    from planarsp.engine.next_arcs import routing_intervals
    from planarsp.engine.paths import (
        cycle_of_fewest_arcs,
        find_cycle,
        find_potential,
        solve,
        solve_without_cycle,
    )
    from planarsp.engine.ratios import instant_cycle, least_ratio
    from planarsp.engine.surfaces import GraphSurface, LatticeSurface
    from planarsp.engine.table import ROUTES, Ability, method_for, methods_with
    from planarsp.engine.unit_weights import Tabled, open_arcs, tabulate_pairs
    from planarsp.engine.ways_back import cycle_weights, detour_weights
    from planarsp.engine.ways_round import bypass_weights, lightest_cycle

open_door(__name__)
