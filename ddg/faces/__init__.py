"""Klein's multiple-source shortest paths, from all the vertices round one face."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from ddg.faces.first_tree import Plane, plane_of
    from ddg.faces.history import History
    from ddg.faces.pivots import changes_round

open_door(__name__)
