"""The reader and the writer of each file format."""

FORMATS = (
    *("csv", "parquet", "feather", "matrix"),
    *("dimacs", "pace", "metis", "mtx", "graphml", "gml", "pajek", "tntp"),
    *("obj", "off", "ply", "stl", "gii", "npy", "hgt", "asc", "tif"),
)
