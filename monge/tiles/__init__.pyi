from .bands import (
    Band as Band,
    Factor as Factor,
    copy_anchors as copy_anchors,
    find_bounds as find_bounds,
    gather_panel as gather_panel,
    relax_band as relax_band,
)
from .dense import (
    DEPTH as DEPTH,
    STRIP as STRIP,
    Panel as Panel,
    min_plus as min_plus,
    padded as padded,
    panel_block as panel_block,
    relax_listed_rows as relax_listed_rows,
    relax_packed as relax_packed,
    relax_product as relax_product,
    relax_rows as relax_rows,
    relax_short_row as relax_short_row,
    relax_strip as relax_strip,
    relax_strip_row as relax_strip_row,
    stride_for as stride_for,
)
from .vectors import (
    Block as Block,
    clear_chunk as clear_chunk,
    copy_run as copy_run,
    least_sum as least_sum,
    merge_chunk as merge_chunk,
    relax_run as relax_run,
    shifted as shifted,
)
