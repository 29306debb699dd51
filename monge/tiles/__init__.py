"""Products over (min,+) on tiles of vector registers, for the kernels of other packages."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from monge.tiles.bands import Band, Factor, copy_anchors, find_bounds, gather_panel, relax_band
    from monge.tiles.dense import (
        DEPTH,
        STRIP,
        Panel,
        min_plus,
        padded,
        panel_block,
        relax_listed_rows,
        relax_packed,
        relax_product,
        relax_rows,
        relax_strip,
        relax_strip_row,
        stride_for,
    )
    from monge.tiles.vectors import (
        Block,
        clear_chunk,
        copy_run,
        least_sum,
        merge_chunk,
        relax_run,
        shifted,
    )

open_door(__name__)
