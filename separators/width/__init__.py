"""Tree decompositions: finding them, balancing them, and products along their paths."""
