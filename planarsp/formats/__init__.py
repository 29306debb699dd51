"""Reading and writing files."""

FORMATS = ("dimacs", "pace", "metis", "mtx", "graphml", "csv", "obj", "off", "ply", "npy", "hgt")
