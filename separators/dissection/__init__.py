"""Cutting without an embedding: by positions, by hops, by peeling and flows, or by METIS."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.dissection.cutters import cut_cheaply, first_cut_size, keeps_bound
    from separators.dissection.metis import cut_by_metis

open_door(__name__)
