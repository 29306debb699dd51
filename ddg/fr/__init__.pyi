from .all_pairs import MERGES as MERGES
from .bellman_ford import (
    HAS_CYCLE as HAS_CYCLE,
    UNFINISHED as UNFINISHED,
    list_column_ranges as list_column_ranges,
    monge_step as monge_step,
    settle as settle,
)
from .descriptors import (
    UnionDescriptor as UnionDescriptor,
    describe_union as describe_union,
    new_loaded as new_loaded,
    reversed_descriptor as reversed_descriptor,
    turned as turned,
)
from .dijkstra import search as search, set_potential as set_potential
from .external import Externals as Externals
from .hierarchy import (
    COLUMNS_PER_VERTEX as COLUMNS_PER_VERTEX,
    Hierarchy as Hierarchy,
    Matrix as Matrix,
    WholeDarts as WholeDarts,
)
from .shortcuts import HubHierarchy as HubHierarchy
from .tracing import (
    Preparer as Preparer,
    cycle_below as cycle_below,
    paths_within as paths_within,
    traced_cycle as traced_cycle,
    traced_potential as traced_potential,
    traced_tree as traced_tree,
)
from .union import FOR_STEPS as FOR_STEPS, Part as Part, PlainArcs as PlainArcs, Union as Union
