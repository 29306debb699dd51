"""Fakcharoenphol and Rao's algorithm: true dense distance graphs, merged by Monge searching.

The method "fr" has a better bound than elimination, because it never reads most entries. It adds
exact integers of 64, 128 or 256 bits, because floats would mislead a Monge search: in the rows (2,
3, 1) and 10¹⁸ + (2, 3, 1), the rounded ties of the second hide the minimum of the first. A missing
arc weighs more than any real path, so every distance in a connected piece is finite, as Monge
searching needs.

- `hierarchy`, `pieces`: the graphs of all pieces, and distances from them. Start here.
- `dijkstra`: FR-Dijkstra.
- `bellman_ford`: Bellman–Ford steps by Klawe and Kleitman's search.
- `union`, `descriptors`: a union of dense distance graphs, cut into Monge blocks.
- `all_pairs`: the four merges, of which two run `ddg.hubs` on `hub_steps`.
- `base_case`: the dense merge of small fronts.
- `shortcuts`: the method "hubs" for one source (Karczmarz and Sankowski's Theorem 3).
- `external`: external dense distance graphs.
- `tracing`: trees, paths and negative cycles in the arcs of the graph.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
