"""Tree decompositions: finding them, balancing them, and products along their paths."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.width.bags import Bags, TreeDecomposition, check_bags
    from separators.width.balance import MOST_LEVEL, Lineup, cut_lineup, line_up
    from separators.width.finding import (
        MOST_WIDTH,
        SMALL_WIDTH,
        bags_by_degree,
        bags_if_narrow,
        bags_of_fronts,
        balance_bags,
    )
    from separators.width.links import MOST_LINKS, Links, build_links, first_mark, links_between
    from separators.width.min_degree import min_degree_bags, peel

open_door(__name__)
