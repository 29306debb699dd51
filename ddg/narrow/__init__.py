"""Queries on trees of narrow pieces: small treewidth, and hammocks."""
