"""What NetworkX asks of each backend while it is being imported. So this imports nothing."""

FUNCTIONS = (
    "all_pairs_bellman_ford_path",
    "all_pairs_bellman_ford_path_length",
    "bellman_ford_path",
    "bellman_ford_path_length",
    "bellman_ford_predecessor_and_distance",
    "check_planarity",
    "check_planarity_recursive",
    "find_negative_cycle",
    "floyd_warshall_numpy",
    "get_counterexample",
    "get_counterexample_recursive",
    "goldberg_radzik",
    "is_planar",
    "johnson",
    "negative_edge_cycle",
    "single_source_bellman_ford",
    "single_source_bellman_ford_path",
    "single_source_bellman_ford_path_length",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "planarsp",
        "project": "planarsp",
        "package": "planarsp",
        "short_summary": "Compiled shortest paths with negative weights, and planarity.",
        "functions": {name: {} for name in FUNCTIONS},
    }
