"""Regions with the most mass for the least boundary, and objects in photographs."""

from planarsp.segmentation.objects import segment
from planarsp.segmentation.pixels import border_costs, pixel_mass
from planarsp.segmentation.regions import Region, best_regions, ratio_cut, ratio_region

__all__ = [
    "Region",
    "best_regions",
    "border_costs",
    "pixel_mass",
    "ratio_cut",
    "ratio_region",
    "segment",
]
