from .bottom_up import Elimination as Elimination, warm_up_products as warm_up_products
from .closed_arcs import (
    NOTHING_CLOSED as NOTHING_CLOSED,
    ClosedArcs as ClosedArcs,
    IndexCopy as IndexCopy,
)
from .covers import CoverSearch as CoverSearch
from .darts import (
    bypasses_of_arcs as bypasses_of_arcs,
    close_cycles as close_cycles,
    negative_loop as negative_loop,
    weigh_darts as weigh_darts,
    weigh_for_integers as weigh_for_integers,
)
from .detours import detour_costs as detour_costs, doubtful_detours as doubtful_detours
from .external import bypass_distances as bypass_distances
from .forecast import tree_for_oracle as tree_for_oracle, tree_to_merge as tree_to_merge
from .index import Index as Index
from .lanes import LANES as LANES
from .merge import holds_large as holds_large
from .path_trees import swept_potential as swept_potential, swept_tree as swept_tree
from .plan import (
    count_costs as count_costs,
    entries_before as entries_before,
    share_out as share_out,
)
from .records import Shortcuts as Shortcuts
from .selected_inversion import reverse_distances as reverse_distances
from .unions import Found as Found
from .unpack import unpack_chain as unpack_chain
from .upward_search import side_of as side_of, slots_in_parent as slots_in_parent
