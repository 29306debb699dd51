"""Checking answers against the graph alone, in linear time."""

from planarsp.certificates.dispatch import verify as verify
