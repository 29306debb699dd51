from .envelope import (
    COLUMN as COLUMN,
    ROW as ROW,
    Envelope as Envelope,
    activate_row as activate_row,
    extract_column as extract_column,
    reset_heap as reset_heap,
    row_owning as row_owning,
)
from .order import Search as Search
from .range_minima import MOST_VALUES as MOST_VALUES, build_tree as build_tree, least_in as least_in
from .rounds import cover as cover, places as places, search_in_rounds as search_in_rounds
from .row_set import clear_rows as clear_rows, new_row_set as new_row_set
from .staircase import (
    Workspace as Workspace,
    falling_minima as falling_minima,
    new_workspace as new_workspace,
    rising_minima as rising_minima,
)
