"""Shortest paths on arcs and weights alone.

- `dijkstra.py`: Dijkstra's algorithm; `explored.py` has its potential and its partial trees.
- `bellman_ford.py`: Bellman–Ford with Tarjan's subtree disassembly.
- `small_bellman_ford.py`, `staggered_sources.py`: Bellman–Ford on tiny graphs, and many sources.
- `goldberg_radzik.py`: Goldberg and Radzik's topological scan.
- `label_correcting.py`: the base class of Bellman–Ford and Goldberg–Radzik.
- `dynamic_distances.py`: a potential and two trees that follow each change of an arc.
- `johnson.py`: Johnson's algorithm, for rows of a matrix and for detours.
- `matrix_blocks.py`: the interface of matrices, and filling one from blocks of sources.
- `johnson_matrices.py`: that interface by Johnson's algorithm; `detour_batches.py` runs detours.
- `eccentricity_bounds.py`, `group_statistics.py`: what is worked out through that interface.
- `components.py`: strong components.
- `forward_star.py`, `trees.py`, `potentials.py`: adjacency lists, path trees and potentials.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
