from .folding import (
    SINK as SINK,
    SOURCE as SOURCE,
    Folding as Folding,
    fold_arcs as fold_arcs,
    fold_darts as fold_darts,
)
from .minimum_cut import GlobalMinCut as GlobalMinCut, best_single_node as best_single_node
from .pseudoflow import Pseudoflow as Pseudoflow
from .residual import (
    arcs_leaving as arcs_leaving,
    build_residual as build_residual,
    reaching as reaching,
)
from .terminals import TerminalFlow as TerminalFlow
