"""Formats that are not read, so that the message can name them and say what to do."""

import re
from typing import Any

from planarsp.tables.readings import Origin

_TO_CSV = "save its arcs as CSV"
_TO_TABLE = "save its arcs or points as CSV, with a column for each end or coordinate"
_TO_GRAPHML = "save it as GraphML or GML"
_TO_MESH = "save it as OBJ, PLY or STL"
_TO_RASTER = "save it as GeoTIFF or .npy"
_AS_FRAME = "load it with pandas or Polars for Graph.from_edges, or save it as CSV"
_OF_OSM = "make a graph of it with OSMnx, and save that as GraphML"
_TO_GIFTI = "save it as GIFTI"
_OF_PICTURE = f"segment it, or {_TO_RASTER}"
_OF_COLUMNS = "only arcs and positions may be, so save it as CSV"
_OF_FREESURFER = "a FreeSurfer annotation, label or overlay"
_UNLESS_TABLE = f"{_TO_GRAPHML}; if it is a table, say --format csv"
_UNPACK = "unpack it first"

# Each row says how a file starts, what it is then, and what to do about it.
_BINARY = (
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP", "a picture and not a text file", _OF_PICTURE),
    (rb"PAR1\x15|ARROW1\0", "Parquet or Feather", _OF_COLUMNS),
    (rb"FEA1\0|\xff{4}..\0\0\x10\0\0\0", "an Arrow stream, or Feather of version 1", _AS_FRAME),
    (rb"ORC[\0-\x1f]|Obj\x01|.{8}DUCK", "ORC, Avro or DuckDB", _AS_FRAME),
    (rb"<stata_dta>|\$FL[23]@|\0{12}\xc2\xea\x81\x60", "Stata, SPSS or SAS data", _AS_FRAME),
    (rb"\x03[\0-\xff][\x01-\x0c][\x01-\x1f]...\0", "a dBASE table", _AS_FRAME),
    (rb"fgb\x03", "FlatGeobuf", _TO_CSV),
    (rb"LASF\0?.\0", "a LAS point cloud", _TO_RASTER),
    (rb"\0\0\0\x0cjP  |GRIB...[\x01\x02]", "JPEG 2000 or GRIB", _TO_RASTER),
    (rb"II\*\0|MM\0\*|\x93NUMPY", "TIFF or .npy, and not a text file", "save it as CSV"),
    (rb"\x89HDF|CDF[\x01\x02\x05]", "HDF5 or NetCDF", _TO_RASTER),
    (rb"EHFA_HEADER_TAG", "an ERDAS image", _TO_RASTER),
    (rb"SQLite format 3", "SQLite or a GeoPackage", _TO_CSV),
    (rb"\0\0\x27\x0a", "a shapefile", _TO_CSV),
    (rb".{6}OSMHeader", "OpenStreetMap's PBF", _OF_OSM),
    (rb"\x80[\x02\x03][(c\]}]|\x80[\x04\x05]\x95", "a Python pickle", _TO_GRAPHML),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "R data", _TO_CSV),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", "save it as Matrix Market"),
    (rb"\xe2\x9b\xbe gt", "graph-tool's format", _TO_GRAPHML),
    (rb"glTF[\x01\x02]\0", "glTF", _TO_MESH),
    (rb"Kaydara FBX", "FBX", _TO_MESH),
    (rb"\xff\xff\xfecreated", "a FreeSurfer surface", _TO_GIFTI),
    (rb"\xff\xff\xff\0|\0...\0{4}.{4}\0\0\0\x01.{4}\0\0\0\x02", _OF_FREESURFER, _TO_GIFTI),
    (rb"#!ascii label|\0\0\0\x01\0...\0\0\0.\0\0\0.\0", _OF_FREESURFER, _TO_GIFTI),
    (rb".{344}n\+1\0|.{4}n\+2\0", "NIfTI or CIFTI", "save a surface or its values as GIFTI"),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"),
    (rb"%PDF-", "PDF", _TO_CSV),
    (rb"\x28\xb5\x2f\xfd", "Zstandard", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar(\0|  \0)", "a 7z, RAR or tar archive", _UNPACK),
    (rb"# vtk DataFile", "VTK", _TO_MESH),
)
_XML = r"(?=<)(?:<\?.*?\?>\s*|<!.*?>\s*){0,9}+<"
_DOT = r"(//[^\n]*+\s*+|/\*.*?\*/\s*+)*+(strict\s+)?(di)?graph(\s+(\w+|\"[^\"]*\"))?\s*\{"
_TEXT = (
    (r'\{.*"type"\s*:\s*"(Feature|Point|LineString|Topology)', "GeoJSON or TopoJSON", _TO_TABLE),
    (r"\{\s*[\"}]|\[\s*[\[{]", "JSON", f"{_TO_CSV}, or load it with NetworkX"),
    (_XML + "gexf", "GEXF, not GraphML", _TO_GRAPHML),
    (_XML + "osm", "OpenStreetMap's XML, not GraphML", _OF_OSM),
    (_XML + "(kml|gpx)", "KML or GPX", _TO_TABLE),
    (_XML + "svg", "an SVG drawing", _TO_GRAPHML),
    (_XML + "VRTDataset", "GDAL's VRT", _TO_RASTER),
    (_XML + "VTKFile", "VTK", _TO_MESH),
    (_XML + "COLLADA", "COLLADA", _TO_MESH),
    (_XML + "(?i:html)", "a web page", "download the file itself"),
    (_DOT, "Graphviz's DOT", _TO_GRAPHML),
    (r"(#[^\n]*\n\s*)*@(nodes|arcs|edges)\s*\n", "LEMON's LGF", _TO_CSV),
    (r"(?i:dl[\s,]+n\s*=)", "UCINET's DL", _TO_GRAPHML),
    (r"nodedef>", "GDF", _TO_GRAPHML),
    (r"LEDA\.GRAPH", "LEDA's format", _TO_GRAPHML),
    (r"\(tlp ", "Tulip's format", _TO_GRAPHML),
    (r">>(graph6|sparse6|digraph6|planar_code)", "graph6 or its like", _TO_GRAPHML),
    (r"\$MeshFormat", "a Gmsh mesh", _TO_MESH),
    (r"NAME ?:.*\nDIMENSION ?:", "TSPLIB's format", _TO_CSV),
    (r"33D32945 STP", "SteinLib's format", _TO_CSV),
    (r"DSAA\s+[0-9]", "a Surfer grid", _TO_RASTER),
    (r"north: .*\nrows: ", "a GRASS raster", _TO_RASTER),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself"),
)
# These have no mark of their own, and could pass for a table of arcs.
_SUFFIXES = (
    (r"\.lgl\Z", "the LGL format", _UNLESS_TABLE),
    (r"\.adjlist\Z", "NetworkX's adjacency list", _UNLESS_TABLE),
    (r"\.[gsd]6\Z", "graph6 or its like", _UNLESS_TABLE),
)
# The name of a file that only such a zip archive holds.
_MEMBERS = (
    (r".*\.model\Z", "3MF", _TO_MESH),
    (r"(\[Content_Types]\.xml|mimetype)\Z", "a workbook", "save the sheet as CSV"),
    (r"format\.npy\Z", "SciPy's .npz", "load it with scipy.sparse.load_npz"),
    (r".*\.kml\Z", "KMZ", _TO_TABLE),
    (r".*\.shp\Z", "a shapefile", _TO_CSV),
)
_WITHIN = 2000


def _refuse(origin: Origin, formats: Any, *contents: Any) -> None:
    for pattern, name, advice in formats:
        if any(re.match(pattern, content, re.DOTALL) for content in contents):
            raise origin.error(None, f"this is {name}, which is not read; {advice}")


def refuse_binary(origin: Origin, data: bytearray) -> None:
    _refuse(origin, _BINARY, data[:_WITHIN])


def refuse_text(origin: Origin, content: str, suffix: str = "") -> None:
    _refuse(origin, _SUFFIXES, suffix)
    _refuse(origin, _TEXT, content[:_WITHIN].lstrip())


def refuse_archive(origin: Origin, members: list[str]) -> None:
    """Unless a zip file is just one file in an archive."""
    _refuse(origin, _MEMBERS, *members)
    if len(members) != 1:
        raise origin.error(None, f"the archive holds {len(members)} files; it must hold one")
