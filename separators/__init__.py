"""Topology: embeddings, duals, cycle separators, and tree and hammock decompositions.

It sees no weights. Start from a `Topology`.
"""

from separators.hammocks.decomposition import Hammock, HammockDecomposition
from separators.planar.embedding import CycleSeparator, Embedding
from separators.topology import Topology
from separators.tree.decomposition import Decomposition, Piece
from separators.width.bags import TreeDecomposition

__all__ = [
    "CycleSeparator",
    "Decomposition",
    "Embedding",
    "Hammock",
    "HammockDecomposition",
    "Piece",
    "Topology",
    "TreeDecomposition",
]
