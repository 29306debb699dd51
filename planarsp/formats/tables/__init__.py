"""Delimited text, as people save it: arcs, positions and lists of vertices."""
