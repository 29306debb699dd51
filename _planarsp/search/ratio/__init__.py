"""Minimum ratio cycles in any graph.

- `problem.py`: weights and times, and the costs that test a ratio.
- `howard.py`: Howard's policy iteration; `bands.py` runs it near one long cycle.
- `young_tarjan_orlin.py`: Young, Tarjan and Orlin's parametric shortest paths.
- `components.py`: those pivots in each strong component.
- `newton.py`: Newton–Dinkelbach steps, each tested by Bellman–Ford.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
