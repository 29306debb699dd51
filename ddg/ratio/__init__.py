"""The cycle with the least ratio of weight to time, by searches on a decomposition.

A cycle has a ratio below λ exactly if it is negative under the costs weight − λ time. Each search
lowers λ until those costs have a feasible potential.

- `newton`: Newton–Dinkelbach steps, with elimination as the test.
- `megiddo`: Megiddo's parametric search (Karczmarz and Sankowski's Theorem 4).
- `level`, `line_steps`: its hub algorithm on linear functions of λ, and the kernels of that.
- `interval`: its comparisons.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
