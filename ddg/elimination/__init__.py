"""Dense distance graphs by elimination, and the queries that they answer.

This is the method "ddg". It keeps *strict* dense distance graphs, which serve as well as the true
ones of `ddg.fr` and cost far less. Elimination is right on any tree of pieces, so "treewidth" and
"hammocks" share it, and only build another tree.

Merging, once for each set of weights:

- `bottom_up`: `Elimination`, which runs the merges on threads. Start here.
- `merge`, `assembly`: multifrontal LU over (min,+), and filling the matrix of a front.
- `monge_product`, `patterns`: Monge products for the largest pieces.
- `updates`: merging again after a few weights have changed.
- `darts`, `records`, `plan`, `storage`, `forecast`: weights, arrays, tasks and memory.

Queries:

- `index`: `Index`, through which an oracle asks them.
- `sweeps`, `path_trees`: one source, and a potential.
- `upward_search`, `pairs`: pairs of vertices.
- `unions`, `union_search`: pairs with arcs closed or updates pending, on the kept graphs.
- `closed_arcs`: larger queries with arcs closed, on a copy of the index.
- `covers`: searches of a whole such union, for the building blocks.
- `many_sweeps`: a matrix, by the cheapest of `lanes`, `many_to_many` and `pruned`.
- `unpack`: the arcs of paths and of negative cycles.
- `selected_inversion`: the shortest cycle through each arc; `detours`: replacement paths by it.
- `external`, `leaf_bypasses`: the replacement distance of each edge.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
