from . import (
    csgraph as csgraph,
    distributed as distributed,
    plot as plot,
    raster as raster,
    segmentation as segmentation,
)
from .certificates import verify as verify
from .compiling import precompile as precompile
from .errors import (
    InfeasibleError as InfeasibleError,
    InputError as InputError,
    InputWarning as InputWarning,
    NegativeCycleError as NegativeCycleError,
    NotPlanarError as NotPlanarError,
    PlanarspError as PlanarspError,
    TooLargeError as TooLargeError,
    VerificationError as VerificationError,
)
from .formats.reader import read_graph as read_graph
from .formats.writer import write_graph as write_graph
from .graph import Graph as Graph
from .solvers.batteries import BatteryPaths as BatteryPaths, battery_paths as battery_paths
from .solvers.corrections import (
    Correction as Correction,
    break_negative_cycles as break_negative_cycles,
)
from .solvers.cuts import minimum_cut as minimum_cut, minimum_ratio_cut as minimum_ratio_cut
from .solvers.cycles import (
    ReplacementPaths as ReplacementPaths,
    bypasses as bypasses,
    minimum_cycle as minimum_cycle,
    replacement_paths as replacement_paths,
    shortest_cycles as shortest_cycles,
)
from .solvers.distance_tables import (
    DistanceTable as DistanceTable,
    distance_table as distance_table,
)
from .solvers.feasible_flows import feasible_flow as feasible_flow
from .solvers.matchings import perfect_matching as perfect_matching
from .solvers.matrices import (
    closeness_centrality as closeness_centrality,
    diameter as diameter,
    distance_matrix as distance_matrix,
    eccentricities as eccentricities,
    group_distances as group_distances,
)
from .solvers.maximum_flows import maximum_flow as maximum_flow
from .solvers.optimal_cycles import (
    maximum_mean_cycle as maximum_mean_cycle,
    maximum_ratio_cycle as maximum_ratio_cycle,
    minimum_mean_cycle as minimum_mean_cycle,
    minimum_ratio_cycle as minimum_ratio_cycle,
)
from .solvers.oracle import DistanceOracle as DistanceOracle
from .solvers.paths import (
    feasible_potential as feasible_potential,
    find_negative_cycle as find_negative_cycle,
    longest_paths as longest_paths,
    shortest_negative_cycle as shortest_negative_cycle,
    shortest_path as shortest_path,
    shortest_paths as shortest_paths,
)
from .solvers.periodic import (
    PeriodicSchedule as PeriodicSchedule,
    periodic_schedule as periodic_schedule,
)
from .solvers.results import (
    Cut as Cut,
    Cycle as Cycle,
    Flow as Flow,
    OptimalCycle as OptimalCycle,
    Path as Path,
    ShortestPaths as ShortestPaths,
)
from .solvers.routing import RoutingTables as RoutingTables, routing_tables as routing_tables
from .temporal.constraints import Constraint as Constraint
from .temporal.network import TemporalNetwork as TemporalNetwork

__version__: str
