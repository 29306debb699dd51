"""Matrices over (min,+), and searching Monge matrices. This package knows nothing of graphs.

M is Monge if M[i, j] + M[k, l] <= M[i, l] + M[k, j] for all i < k and j < l. The searches take it
as an array, or as a function of (row, column) with `shape=`. They trust that it is Monge, which
`check_monge` tests. NumPy arrays and functions under `numba.njit` are searched by compiled code.
Other functions and nested lists are searched in plain Python, so integers of any size and fractions
compare exactly.

Entries are finite, or else `ranges=(starts, stops)` says that row i has only the columns from
`starts[i]` up to `stops[i]`. Empty rows aside, both ends must move one way from row to row.

In the source, `minima.py`, `heap.py` and `check.py` hold the public calls, and `matrices.py` checks
their input. `compiled.py` serves callers under `numba.njit`. The algorithms are in these files:

- `search/smawk.py`: SMAWK.
- `search/staircase.py`: Klawe and Kleitman's staircase search.
- `search/rounds.py`: row minima in parallel rounds.
- `search/envelope.py`: Fakcharoenphol and Rao's Monge heap.
- `tiles/dense.py`, `tiles/bands.py`: (min,+) products, of any matrices and with a Monge factor.
"""

import lazy_loader

import _planarsp.runtime  # It makes a fork wait for the lazy imports of other threads.

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
