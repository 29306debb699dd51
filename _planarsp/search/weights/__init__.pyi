from .changes import (
    Change as Change,
    apply_change as apply_change,
    are_whole as are_whole,
    check_arcs as check_arcs,
    check_change as check_change,
)
from .checking import (
    FLOAT_LIMIT as FLOAT_LIMIT,
    SLACK as SLACK,
    TOLERANCE as TOLERANCE,
    Weights as Weights,
    are_integers as are_integers,
    check_weights as check_weights,
    ordinary_weights as ordinary_weights,
    path_bound as path_bound,
    two_sum as two_sum,
    with_slack as with_slack,
    with_starts as with_starts,
)
from .fixed_point import (
    WHOLE as WHOLE,
    FixedPoint as FixedPoint,
    add_fraction as add_fraction,
    coarse_part as coarse_part,
    copy_fraction as copy_fraction,
    fixed_point_for as fixed_point_for,
    is_smaller as is_smaller,
    may_improve as may_improve,
)
from .scale import (
    PRECISION_BITS as PRECISION_BITS,
    SPREAD_ADVICE as SPREAD_ADVICE,
    Scale as Scale,
    choose_scale as choose_scale,
    choose_width as choose_width,
    needed_bits as needed_bits,
    total_exponent as total_exponent,
    unit_for as unit_for,
)
