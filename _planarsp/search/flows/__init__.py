"""Maximum flows and minimum cuts in any graph.

- `pseudoflow.py`: Hochbaum's pseudoflow algorithm.
- `flow_recovery.py`: turning its pseudoflow into a flow.
- `folding.py`: the edges of a network, without its sources and sinks.
- `terminals.py`: a maximum flow between sets of sources and sinks, by those three.
- `minimum_cut.py`: the global minimum cut, after Hao and Orlin.
- `residual.py`: the residual network.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
