"""Dense distance graphs of the pieces of a decomposition, and searches on them.

Vertices are numbers from 0. Start from `DenseDistanceGraphs`.
"""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from _planarsp.classic import PathTree as PathTree
    from ddg.hubs import HubDistances as HubDistances, hub_distances as hub_distances
    from ddg.toolkit import (
        DenseDistanceGraph as DenseDistanceGraph,
        DenseDistanceGraphs as DenseDistanceGraphs,
        FacePaths as FacePaths,
        GraphUnion as GraphUnion,
        MongeBlock as MongeBlock,
        Routes as Routes,
    )

open_door(__name__, is_public=True)
