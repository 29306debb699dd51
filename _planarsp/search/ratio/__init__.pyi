from .bands import polished as polished
from .howard import Howard as Howard
from .newton import NewtonByLabels as NewtonByLabels
from .problem import (
    MARGIN as MARGIN,
    SPREAD_ADVICE as SPREAD_ADVICE,
    Candidate as Candidate,
    Optimum as Optimum,
    RatioProblem as RatioProblem,
    rounded_costs as rounded_costs,
    whole_cost as whole_cost,
)
from .young_tarjan_orlin import YoungTarjanOrlin as YoungTarjanOrlin
