from .cuts import (
    LEAF_VERTICES as LEAF_VERTICES,
    MOST_DEPTH as MOST_DEPTH,
    MOST_SPARSE as MOST_SPARSE,
    Cuts as Cuts,
    cut_to_leaves as cut_to_leaves,
    record_cut as record_cut,
)
from .decomposition import (
    Decomposition as Decomposition,
    Piece as Piece,
    positions_of as positions_of,
)
from .division import RDivision as RDivision
from .fronts import (
    IN_LEFT as IN_LEFT,
    IN_RIGHT as IN_RIGHT,
    Fronts as Fronts,
    Layout as Layout,
    Tree as Tree,
    boundary_size as boundary_size,
    build_layout as build_layout,
    darts_of_arcs as darts_of_arcs,
    first_below as first_below,
    front_size as front_size,
    of_twins as of_twins,
    owner_of as owner_of,
    pieces_above as pieces_above,
    pivot_count as pivot_count,
    slot_of as slot_of,
)
from .holes import Holes as Holes
from .ordered_cuts import Line as Line, cut_along as cut_along, link_line as link_line
from .outside import OuterHoles as OuterHoles
from .piece_tree import PieceTree as PieceTree
from .planar_cuts import MOST_HOLES as MOST_HOLES, cut_plane as cut_plane
from .portable import (
    Portable as Portable,
    from_portable as from_portable,
    to_portable as to_portable,
)
