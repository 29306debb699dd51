"""Meshes and rasters, whose graphs follow from their shape."""
