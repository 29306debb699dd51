"""Dense distance graphs by elimination, and the queries that they answer."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from ddg.dense.climbs import side_of
    from ddg.dense.darts import close_cycles, negative_loop, weigh_darts, weigh_for_integers
    from ddg.dense.elimination import Elimination, rehearse_products
    from ddg.dense.forecast import tree_to_merge
    from ddg.dense.index import Index
    from ddg.dense.inverse import return_distances
    from ddg.dense.lanes import LANES
    from ddg.dense.merge import holds_large
    from ddg.dense.outsides import bypass_distances
    from ddg.dense.path_trees import swept_potential, swept_tree
    from ddg.dense.plan import count_costs, entries_before, share_out
    from ddg.dense.records import Shortcuts

open_door(__name__)
