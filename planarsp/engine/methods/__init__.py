"""A module `by_...` for each entry of the table of methods, with these functions for its abilities.

`graph` is a `Digraph` whose weights are in range. Any function may raise `ArcRefused`, and those
that return no `Solution` raise `NegativeCycleFound`.

PATHS      `paths(graph, starts, job) -> Solution`; the graph may be `turned`
POTENTIAL  `paths` with the starts None, which stands for all vertices at once
SEARCHES   `searches(graph, job) -> Matrices`
MATRIX     `matrix(graph, ends, depth, threads, progress) -> Floats`, all of it at once
TABLE      `table(graph, job) -> Table`, of all pairs under unit weights
EXTREMES   `eccentricities(graph, job) -> Floats`, under unit weights
ORACLE     `oracle(graph, k, threads, job) -> Oracle`, and `index(spec, arcs, job) -> Index`
CYCLES     `cycles(graph, job) -> Floats`, the weight of the shortest cycle through each arc
RATIO      `ratio(graph, problem, job) -> Outcome`
TWO_WAY    `two_way(problem, twins, job) -> TwoWayOptimum`, for an undirected graph
FLOW       `flow(graph, terminals, job) -> GreatestFlow`; the weights are capacities, of any size
DEMANDS    `route(demands, job) -> Routing`
SPLIT      `split(graph, job) -> Split`
"""
