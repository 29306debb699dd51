"""Cost distances, paths and corridors between sites on a raster."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from planarsp.graph.rasters import tobler as tobler
    from planarsp.raster.surface import CellPath as CellPath, CostSurface as CostSurface

open_door(__name__, is_public=True)
