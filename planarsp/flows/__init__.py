"""Flows and matchings in planar graphs, as shortest paths in the dual.

This is Corollary 22 of Karczmarz and Sankowski, by the reduction of Miller and Naor.
"""

from planarsp.flows.feasible import feasible_flow
from planarsp.flows.matching import perfect_matching
from planarsp.flows.maximum import maximum_flow

__all__ = ["feasible_flow", "maximum_flow", "perfect_matching"]
