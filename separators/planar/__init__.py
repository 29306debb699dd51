"""Embeddings, and the cycles that separate them."""

from typing import TYPE_CHECKING

from _planarsp import open_door

if TYPE_CHECKING:
    from separators.planar.boyer_myrvold import kuratowski_darts
    from separators.planar.dual import Forest, rotation_from_walks, spanning_forest
    from separators.planar.embedding import CycleSeparator, Embedding
    from separators.planar.geometric import (
        rotation_from_faces,
        rotation_from_positions,
    )
    from separators.planar.kuratowski import validate_kuratowski
    from separators.planar.left_right import embed
    from separators.planar.mesh import corners_of, face_corners
    from separators.planar.orbits import (
        FACE,
        VERTEX,
        exceeds_euler_bound,
        is_planar_rotation,
        list_orbits,
    )
    from separators.planar.radial import Scratch, find_cycle, new_scratch, scratch_from

open_door(__name__)
