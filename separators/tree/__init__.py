"""The decomposition tree: cutting a graph into pieces, and what each piece knows."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.tree.cuts import LEAF_VERTICES, Cuts, cut_to_leaves, record_cut
    from separators.tree.decomposition import Decomposition, Piece
    from separators.tree.division import RDivision
    from separators.tree.fronts import (
        IN_LEFT,
        IN_RIGHT,
        Fronts,
        Layout,
        Tree,
        boundary_size,
        build_layout,
        darts_of_arcs,
        first_below,
        front_size,
        of_twins,
        owner_of,
        pieces_above,
        pivot_count,
        slot_of,
    )
    from separators.tree.holes import Holes
    from separators.tree.ordered_cuts import Line, cut_along, link_line
    from separators.tree.outside import OuterHoles
    from separators.tree.piece_tree import PieceTree
    from separators.tree.planar_cuts import MOST_HOLES, cut_plane
    from separators.tree.portable import Portable, from_portable, to_portable
    from separators.tree.steps import MOST_SPARSE, sparse_front

open_door(__name__)
