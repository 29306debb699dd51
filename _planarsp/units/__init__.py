"""Distances under unit weights, with a bit of a word for each source: the algorithms of Chan.

A distance is called a level here, and is NONE out of reach.
"""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from _planarsp.units.bit_parallel import BitParallel
    from _planarsp.units.clusters import cluster_size, table_by_clusters
    from _planarsp.units.levels import table_by_levels, table_of_digraph
    from _planarsp.units.sampled import eccentricities_by_sample, table_by_sample
    from _planarsp.units.short_long import ShortLong
    from _planarsp.units.tables import Table, Toured

open_door(__name__)
