from .distances import (
    HubDistances as HubDistances,
    cycle_shorter_than as cycle_shorter_than,
    distances_by_hubs as distances_by_hubs,
    hub_distances as hub_distances,
    hub_job as hub_job,
)
from .runs import Forest as Forest, Runs as Runs, link as link, note as note
from .scheme import HubScheme as HubScheme
from .search import HubSearch as HubSearch
from .squaring import metric_closure as metric_closure
from .steps import Steppable as Steppable
