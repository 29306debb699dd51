from .almost_unweighted import high_degree as high_degree
from .bit_parallel import BitParallel as BitParallel
from .clusters import cluster_size as cluster_size, table_by_clusters as table_by_clusters
from .level_records import LANES as LANES
from .levels import table_by_levels as table_by_levels, table_of_digraph as table_of_digraph
from .sampled import (
    eccentricities_by_sample as eccentricities_by_sample,
    table_by_sample as table_by_sample,
)
from .short_long import ShortLong as ShortLong
from .tables import Table as Table, Toured as Toured
