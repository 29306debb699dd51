"""Flows and matchings in planar graphs, as shortest paths in the dual.

This is Corollary 22 of Karczmarz and Sankowski, by the reduction of Miller and Naor.
"""

from planarsp.flows.feasible import feasible_flow as feasible_flow
from planarsp.flows.matching import perfect_matching as perfect_matching
from planarsp.flows.maximum import maximum_flow as maximum_flow
