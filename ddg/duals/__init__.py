"""Cuts as cycles of the dual, and the maximum flows that follow from them.

- `hassin`: Hassin's algorithm, for a source and a sink on one face.
- `value_search`: any maximum flow, by Newton's steps or a binary search on its value.
- `demands`: Miller and Naor's flows that meet demands.
- `ratio_cuts`: Wang and Siskind's cuts.
- `residuals`: circulations as potentials on the faces.
- `plane`: the dual, and the routing of demands along a spanning forest.
- `edges`: capacities on darts, and flows on arcs, for any graph.
- `flow_problem`: the records of a problem and of its cut.
- `two_terminals`: one source and one sink in the place of several.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
