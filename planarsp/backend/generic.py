"""NetworkX's two functions that choose among the others by their arguments."""

from typing import Any

import networkx as nx

from planarsp.backend import bellman_ford, dijkstra

_GIVES_DICT = nx.__version__.startswith("3.4")  # for all paths, where later releases iterate


def shortest_path(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    found = _choose("path", G, source, target, weight, method)
    if source is None and target is None:
        return dict(found) if _GIVES_DICT else found
    return {node: path[::-1] for node, path in found.items()} if source is None else found


def shortest_path_length(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    return _choose("path_length", G, source, target, weight, method)


def _choose(form: str, G: Any, source: Any, target: Any, weight: Any, method: str) -> Any:
    """Without a source, the paths run from the target against the edges."""
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    is_dijkstra = weight is None or method == "dijkstra"
    module, name = (dijkstra, "dijkstra") if is_dijkstra else (bellman_ford, "bellman_ford")
    if source is None and target is None:
        return getattr(module, f"all_pairs_{name}_{form}")(G, weight=weight)
    if source is None:
        G, source, target = G.reverse(copy=False) if G.is_directed() else G, target, None
    if target is None:
        return getattr(module, f"single_source_{name}_{form}")(G, source, weight=weight)
    if weight is None or (is_dijkstra and form == "path"):
        length, path = dijkstra.bidirectional_dijkstra(G, source, target, weight)
        return path if form == "path" else length
    return getattr(module, f"{name}_{form}")(G, source, target, weight)
