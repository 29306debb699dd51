from .many_objects import find_objects as find_objects, region_at as region_at
from .objects import Segmenter as Segmenter, segment as segment
from .partitions import partition as partition
from .pixels import border_costs as border_costs, pixel_mass as pixel_mass
from .regions import (
    Region as Region,
    best_regions as best_regions,
    ratio_cut as ratio_cut,
    ratio_region as ratio_region,
)
