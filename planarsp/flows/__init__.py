"""Flows, cuts and matchings: by pseudoflow, or on a planar graph as paths in its dual.

The latter is Corollary 22 of Karczmarz and Sankowski, by the reduction of Miller and Naor.
"""

from planarsp.flows.cuts import minimum_cut as minimum_cut
from planarsp.flows.feasible import feasible_flow as feasible_flow
from planarsp.flows.matching import perfect_matching as perfect_matching
from planarsp.flows.maximum import maximum_flow as maximum_flow
