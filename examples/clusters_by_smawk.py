"""The best k clusters of numbers, by a dynamic program that SMAWK takes from k n² steps to k n.

Usage: python examples/clusters_by_smawk.py
"""

import numpy as np

import monge


def best_clusters(values, count):
    """Split sorted values into runs with the least sum of squared distances to their means."""
    sums, squares = (np.append(0, np.cumsum(each)).tolist() for each in (values, values**2))

    def spread(start, stop):
        return squares[stop] - squares[start] - (sums[stop] - sums[start]) ** 2 / (stop - start)

    size, starts = len(values), []
    least = [0.0] + [spread(0, stop) for stop in range(1, size + 1)]  # for each prefix
    for _ in range(count - 1):

        def total(stop, start, before=least):
            """The last run goes from `start` up to `stop`. These totals are a Monge matrix."""
            return before[start] + spread(start, stop)

        best = monge.smawk(total, shape=(size + 1, size), ranges=(0, np.arange(size + 1))).tolist()
        least = [0.0] + [total(stop, best[stop]) for stop in range(1, size + 1)]
        starts.append(best)
    cuts = [size]
    for best in reversed(starts):
        cuts.insert(0, best[cuts[0]])
    return np.split(values, cuts[:-1])


rng = np.random.default_rng(0)
values = np.sort(rng.normal(rng.choice([0, 5, 11, 16, 30], 5000)))
for cluster in best_clusters(values, 5):
    print(f"{len(cluster):5,} values round {cluster.mean():5.1f}")
