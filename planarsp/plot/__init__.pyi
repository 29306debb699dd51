from .networks import cut as cut, flow as flow, matching as matching
from .outlines import regions as regions
from .pictures import (
    arcs as arcs,
    bypasses as bypasses,
    cycles as cycles,
    decomposition as decomposition,
    distances as distances,
    origins as origins,
    paths as paths,
)
from .schedules import schedule as schedule
