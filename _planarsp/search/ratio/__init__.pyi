from .bands import polished as polished
from .components import ComponentOptima as ComponentOptima, component_optima as component_optima
from .even_subgraphs import lightest_even_set as lightest_even_set, pair_keys as pair_keys
from .howard import Howard as Howard
from .newton import NewtonByLabels as NewtonByLabels
from .problem import (
    MARGIN as MARGIN,
    SPREAD_ADVICE as SPREAD_ADVICE,
    Candidate as Candidate,
    Optimum as Optimum,
    RatioProblem as RatioProblem,
    reduced_costs as reduced_costs,
    rounded_costs as rounded_costs,
    whole_cost as whole_cost,
)
from .undirected import (
    TwoWayOptimum as TwoWayOptimum,
    TwoWaySearch as TwoWaySearch,
    pair_arcs as pair_arcs,
)
from .young_tarjan_orlin import YoungTarjanOrlin as YoungTarjanOrlin
