from .bypasses import bypass_weights as bypass_weights, lightest_cycle as lightest_cycle
from .digraph import Digraph as Digraph, turned as turned, weigh as weigh
from .driver import is_small as is_small
from .exceptions import ArcRefused as ArcRefused, NegativeCycleFound as NegativeCycleFound
from .flows import (
    greatest_flow as greatest_flow,
    lightest_split as lightest_split,
    meet_demands as meet_demands,
)
from .groups import between_groups as between_groups
from .live_index import (
    IndexSpec as IndexSpec,
    Oracle as Oracle,
    new_oracle as new_oracle,
    reopen_oracle as reopen_oracle,
)
from .many_sources import (
    are_rows_cheap as are_rows_cheap,
    fill_matrix as fill_matrix,
    find_eccentricities as find_eccentricities,
    inward_totals as inward_totals,
    matrix_size as matrix_size,
    oracle_pays as oracle_pays,
    prepare_searches as prepare_searches,
    require_matrix_method as require_matrix_method,
)
from .nearby import clamped_tree as clamped_tree, find_path as find_path, find_within as find_within
from .paths import (
    cycle_of_fewest_arcs as cycle_of_fewest_arcs,
    find_cycle as find_cycle,
    find_potential as find_potential,
    solve as solve,
    solve_without_cycle as solve_without_cycle,
)
from .ratios import (
    instant_arcs as instant_arcs,
    instant_cycle as instant_cycle,
    least_ratio as least_ratio,
)
from .shortest_cycles import cycle_weights as cycle_weights, detour_weights as detour_weights
from .surfaces import GraphSurface as GraphSurface, LatticeSurface as LatticeSurface
from .table import (
    ROUTES as ROUTES,
    Ability as Ability,
    method_for as method_for,
    methods_with as methods_with,
)
from .undirected import (
    cycle_below as cycle_below,
    least_two_way_ratio as least_two_way_ratio,
)
from .unit_weights import Tabled as Tabled, open_arcs as open_arcs, tabulate_pairs as tabulate_pairs
