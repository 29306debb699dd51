"""Pictures of answers, with matplotlib. Each function returns its Axes.

Calls on the same Axes draw over one another. A graph without positions is laid out from its
hop distances, which shows its shape but may cross edges.
"""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from planarsp.plot.networks import cut as cut, flow as flow, matching as matching
    from planarsp.plot.outlines import regions as regions
    from planarsp.plot.pictures import (
        arcs as arcs,
        bypasses as bypasses,
        cycles as cycles,
        decomposition as decomposition,
        distances as distances,
        origins as origins,
        paths as paths,
    )

open_door(__name__, is_public=True)
