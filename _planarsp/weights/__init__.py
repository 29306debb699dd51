"""Checked weights, changes to them, and their exact forms as integers."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from _planarsp.weights.changes import Change, apply_change, check_arcs, check_change
    from _planarsp.weights.checking import (
        FLOAT_LIMIT,
        SLACK,
        TOLERANCE,
        Weights,
        are_integers,
        check_weights,
        ordinary_weights,
        two_sum,
        with_slack,
        with_starts,
    )
    from _planarsp.weights.fixed_point import (
        FixedPoint,
        add_fraction,
        coarse_part,
        copy_fraction,
        fixed_point_for,
        is_smaller,
        may_improve,
    )
    from _planarsp.weights.scale import (
        PRECISION_BITS,
        SPREAD_ADVICE,
        Scale,
        choose_scale,
        choose_width,
        needed_bits,
        total_exponent,
        unit_for,
    )

open_door(__name__)
