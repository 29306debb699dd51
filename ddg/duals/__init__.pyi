from .demands import Demands as Demands, route_by_potential as route_by_potential
from .edges import Edges as Edges
from .hassin import flow_by_hassin as flow_by_hassin
from .plane import Plane as Plane, lightest_pair as lightest_pair
from .ratio_cuts import least_ratio_cut as least_ratio_cut, lightest_cut as lightest_cut
from .residuals import (
    ALLOWANCE as ALLOWANCE,
    are_whole as are_whole,
    inexact_error as inexact_error,
    require_headroom as require_headroom,
    total_of as total_of,
)
from .two_terminals import Terminals as Terminals, TwoTerminals as TwoTerminals
from .value_search import (
    Verdict as Verdict,
    flow_by_halving as flow_by_halving,
    flow_by_newton as flow_by_newton,
)
