"""Topology: embeddings, duals, cycle separators, and tree and hammock decompositions.

None of them depends on weights. Start from a `Topology`.
"""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.hammocks import Hammock as Hammock, HammockDecomposition as HammockDecomposition
    from separators.planar import CycleSeparator as CycleSeparator, Embedding as Embedding
    from separators.topology import Topology as Topology, r_division as r_division
    from separators.tree import (
        Decomposition as Decomposition,
        Piece as Piece,
        RDivision as RDivision,
    )
    from separators.width import TreeDecomposition as TreeDecomposition

open_door(__name__, is_public=True)
