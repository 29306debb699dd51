"""Pictures of answers, with matplotlib. Each function returns its Axes.

Calls on the same Axes draw over one another. A graph without positions is laid out from its
hop distances, which shows its shape but may cross edges.
"""

from planarsp.plot.networks import flow, matching
from planarsp.plot.outlines import regions
from planarsp.plot.pictures import arcs, cycles, decomposition, distances, paths

__all__ = ["arcs", "cycles", "decomposition", "distances", "flow", "matching", "paths", "regions"]
