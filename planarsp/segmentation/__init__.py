"""Regions with the most mass for the least boundary, and objects in photographs."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from planarsp.segmentation.objects import Segmenter as Segmenter, segment as segment
    from planarsp.segmentation.pixels import border_costs as border_costs, pixel_mass as pixel_mass
    from planarsp.segmentation.regions import (
        Region as Region,
        best_regions as best_regions,
        ratio_cut as ratio_cut,
        ratio_region as ratio_region,
    )

open_door(__name__, is_public=True)
