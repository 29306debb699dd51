from .boyer_myrvold import kuratowski_darts as kuratowski_darts
from .dual import (
    Forest as Forest,
    rotation_from_walks as rotation_from_walks,
    spanning_forest as spanning_forest,
)
from .embedding import CycleSeparator as CycleSeparator, Embedding as Embedding
from .geometric import (
    rotation_from_faces as rotation_from_faces,
    rotation_from_positions as rotation_from_positions,
)
from .kuratowski import validate_kuratowski as validate_kuratowski
from .left_right import embed as embed
from .mesh import corners_of as corners_of, face_corners as face_corners
from .orbits import (
    FACE as FACE,
    VERTEX as VERTEX,
    is_planar_rotation as is_planar_rotation,
    list_orbits as list_orbits,
)
from .radial import (
    Workspace as Workspace,
    find_cycle as find_cycle,
    new_workspace as new_workspace,
    workspace_from as workspace_from,
)
