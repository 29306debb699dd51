from .bellman_ford import BellmanFord as BellmanFord
from .components import (
    on_cycles as on_cycles,
    pass_down as pass_down,
    strong_components as strong_components,
)
from .detour_batches import DetourBatches as DetourBatches, Pairs as Pairs
from .dijkstra import (
    MOST_PASSES as MOST_PASSES,
    NO_TARGETS as NO_TARGETS,
    Dijkstra as Dijkstra,
    Goal as Goal,
    idle_labels as idle_labels,
    new_labels as new_labels,
    run_dijkstra as run_dijkstra,
)
from .dynamic_distances import (
    ABSENT as ABSENT,
    DynamicDistances as DynamicDistances,
    Edges as Edges,
    multiples as multiples,
)
from .eccentricity_bounds import EccentricityBounds as EccentricityBounds
from .explored import (
    ZERO_POTENTIAL as ZERO_POTENTIAL,
    Explored as Explored,
    Potential as Potential,
    all_explored as all_explored,
    cut_off as cut_off,
    make_potential as make_potential,
    summed as summed,
)
from .forward_star import (
    Compressed as Compressed,
    Star as Star,
    build_star as build_star,
    hops_from as hops_from,
    reached_from as reached_from,
)
from .goldberg_radzik import GoldbergRadzik as GoldbergRadzik
from .group_statistics import Groups as Groups, fold_groups as fold_groups
from .johnson import Johnson as Johnson, Rows as Rows
from .johnson_matrices import JohnsonMatrices as JohnsonMatrices
from .label_correcting import LabelCorrecting as LabelCorrecting
from .matrix_blocks import (
    Blocks as Blocks,
    Matrices as Matrices,
    Need as Need,
    Search as Search,
    Totals as Totals,
    no_totals as no_totals,
)
from .potentials import ROUNDING as ROUNDING, settle_potential as settle_potential
from .small_bellman_ford import small_trees as small_trees
from .trees import (
    PathTree as PathTree,
    Starts as Starts,
    arcs_between as arcs_between,
    every_start as every_start,
    one_start as one_start,
    order_forest as order_forest,
    parent_weights as parent_weights,
    parents_of as parents_of,
    roots_of as roots_of,
    sum_down as sum_down,
    sum_paths as sum_paths,
    top_down_order as top_down_order,
)
