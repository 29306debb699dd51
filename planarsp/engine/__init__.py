"""Which method answers a question, and when to give one up. It sees no labels and no files.

`table` lists the methods, each of which is a module in `methods`. `digraph` is the record that they
are given, and `exceptions` is what they raise. `driver` makes every choice of "auto". Each kind
of question has a module:

- `paths`: a tree of shortest paths, a potential or a negative cycle. Start here.
- `nearby`: searches that stop at a cutoff or at a target.
- `label_correcting`: Bellman–Ford and Goldberg and Radzik's search, in turns.
- `many_sources`, `groups`: matrices of distances, and eccentricities.
- `unit_weights`: Chan's tables of all pairs.
- `live_index`: oracles.
- `shortest_cycles`, `bypasses`: the shortest cycle through each arc, and replacement paths.
- `detours`: a plain search for each of those.
- `ratios`, `undirected`: minimum mean and ratio cycles.
- `flows`: flows and cuts.
- `surfaces`: least-cost paths on rasters.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
