"""The public classes, for those who build their own algorithms on dense distance graphs."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from ddg.toolkit.all_pieces import DenseDistanceGraphs
    from ddg.toolkit.face_paths import FacePaths
    from ddg.toolkit.one_piece import DenseDistanceGraph, MongeBlock
    from ddg.toolkit.searches import GraphUnion, Routes

open_door(__name__)
