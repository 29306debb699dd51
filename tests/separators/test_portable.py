import numpy as np
import pytest

from _planarsp.runtime import NONE, Job, VerificationError
from separators.tree import Portable, from_portable


@pytest.mark.parametrize("last", [(0, 1), (1, 0)])
def test_a_leaf_with_two_edges_between_the_same_vertices_is_refused(last):
    """Assembly would let the weights of one overwrite those of the other."""
    tails, heads = np.array([(0, 1), (1, 2), last], np.int32).T.copy()
    darts, none = np.array([0, NONE, 1, NONE, 2, NONE], np.int32), tails[:0]
    parts = Portable(np.arange(3, dtype=np.int32), darts, none, none, none, np.zeros(3, np.uint8))
    with pytest.raises(VerificationError, match="same ends"):
        from_portable(parts, tails, heads, Job(0))
