"""What follows from a graph's arcs. Each part is built by one function, and kept in one cache."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.derived.piece_trees import (
        bag_tree,
        built_tree,
        cheap_tree,
        first_cut_of,
        hammock_tree,
        hammocks_of,
        has_small_width,
        separator_tree,
        tree_with_holes,
        vertex_bags,
        width_of,
        with_bags,
        working_tree,
    )
    from separators.derived.planarity import dual_of, embedding_of, is_planar, rotation_of
    from separators.derived.structure import (
        Hints,
        Structure,
        component_count,
        is_scattered,
        renumbered,
        skeleton_of,
        structure_of,
    )
    from separators.skeleton import Skeleton

open_door(__name__)
