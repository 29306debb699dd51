"""The format that the name of an output file promises."""

from pathlib import Path

from _planarsp.runtime import InputError

# Tables, arrays, databases, graphs, meshes, maps, sidecars, pictures, documents and archives.
_OF_FORMATS = """
csv tsv tab psv parquet pq parq feather arrow arrows ipc orc avro xls xlsx xlsm xlsb ods numbers
dbf dta sav sas7bdat xpt arff json jsonl ndjson yaml yml toml xml msgpack bson cbor pb npy npz zarr
mat h5 hdf hdf5 nc nc4 cdf omx fits pkl pickle joblib rds rda rdata pt safetensors db sql sqlite
sqlite3 duckdb mdb accdb graphml gml gexf gpickle dot gv net paj pajek mtx gr co dimacs metis graph
chaco tntp td g6 gdf obj off ply stl gii nii mgh mgz vtk vtp vtu glb gltf geojson geojsonl topojson
gpkg shp shx gdb fgb geoparquet kml kmz gpx osm pbf mif dxf dwg wkt wkb mbtiles pmtiles las laz asc
hgt dem vrt img grd bil flt prj cpg tfw pgw jgw wld ovr msk png jpg jpeg jp2 jxl tif tiff gif bmp
webp avif heic ppm pgm pbm svg svgz pdf ps eps html htm md tex rtf doc docx odt pptx
gz bz2 xz lzma zst zstd lz4 br z zip 7z rar tar tgz
"""


def promised_by(path: Path) -> str:
    """The suffix in lower case, or "" if it names no format, as `.txt`, `.out` and `.1` do."""
    _, dot, end = path.name.lower().rpartition(".")
    return dot + end if dot and end in _OF_FORMATS.split() else ""


def require_index_name(path: Path) -> None:
    if suffix := promised_by(path):
        raise InputError(f"cannot write {path}: an index is no {suffix} file; end it in .index")
