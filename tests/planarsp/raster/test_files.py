import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from rasterio import Affine
from rasterio.transform import xy
from rasterio.warp import transform

from planarsp import InputError
from planarsp.raster import CostSurface
from tests.planarsp.cli.test_commands import run

UTM, PLACE = rasterio.CRS.from_epsg(32632), Affine(30, 0, 500_000, 0, -20, 5_200_000)
COSTS = np.array([[1, 2, 255, 1], [1, 3, 255, 1], [1, 1, 1, 1]], np.uint8)


def save(name, *bands, nodata=255, crs=UTM, place=PLACE):
    (height, width), options = bands[0].shape, {"nodata": nodata, "crs": crs, "transform": place}
    with rasterio.open(
        name, "w", "GTiff", width, height, len(bands), dtype=bands[0].dtype, **options
    ) as file:
        file.write(np.array(bands))
    return name


@pytest.mark.parametrize("name", ["out.tif", "out.asc"])
@pytest.mark.parametrize("nodata", [255, -9999, float(np.finfo("f4").min)])
def test_a_layer_keeps_the_georeference_and_the_nodata(name, nodata):
    values = np.where(COSTS == 255, nodata, COSTS.astype("f4"))
    surface = CostSurface.read(save("in.tif", values, nodata=nodata))
    layer = surface.distances(surface.cell(500_029, 5_199_981))
    assert (layer[0, 1], layer[1, 0]) == (45, 20)
    surface.write(name, layer)
    with rasterio.open(name) as file:
        assert (file.crs.to_epsg(), file.transform, file.nodata) == (32632, PLACE, nodata)
        np.testing.assert_allclose(file.read(1, masked=True).filled(np.inf), layer, rtol=1e-7)
    again = CostSurface.read(name)
    np.testing.assert_array_equal(again.values, np.where(layer < np.inf, layer, np.nan))
    again.write("zones.tif", surface.allocation([(0, 0), (0, 3)]))
    with rasterio.open("zones.tif") as file:
        assert file.crs.to_epsg() == 32632
        assert file.read(1, masked=True)[0].tolist() == [0, 0, None, 1]


def test_a_nodata_that_is_also_a_distance_is_replaced():
    surface = CostSurface.read(save("in.tif", COSTS % 255, nodata=0))
    surface.write("out.tif", surface.distances((0, 0)))
    with rasterio.open("out.tif") as file:
        assert file.read(1, masked=True)[0, :3].tolist() == [0, 45, None]


def test_degrees_are_measured_in_metres_row_by_row():
    place = Affine(1, 0, 10, 0, -30, 75)
    surface = CostSurface.read(save("in.tif", COSTS * 0 + 1, crs="EPSG:4326", place=place))
    across = [surface.path((row, 0), (row, 1)).weight for row in range(3)]
    np.testing.assert_allclose(across, 111_195 * np.cos(np.radians([60, 30, 0])))


def test_bands_and_turned_maps():
    turned = Affine(24, -12, 500_000, -18, -16, 5_200_000)
    save("in.tif", COSTS, COSTS * 0 + 2, place=turned)
    with pytest.raises(InputError, match="band="):
        CostSurface.read("in.tif")
    surface = CostSurface.read("in.tif", band=2)
    assert (surface.values.max(), surface.cell(*xy(turned, 1, 3))) == (2, (1, 3))
    with pytest.raises(InputError, match="north at the top"):
        surface.write("out.asc", surface.values)
    assert not Path("out.asc").exists()


def test_paths_are_written_in_longitude_and_latitude():
    surface = CostSurface.read(save("in.tif", COSTS))
    path = surface.path((0, 0), (0, 3))
    surface.write("out.geojson", {"=long": path, "none": None, 3: surface.path((0, 0), (0, 0))})
    long, none, short = json.loads(Path("out.geojson").read_text())["features"]
    assert (long["properties"], none["geometry"]) == ({"name": "=long", "cost": path.weight}, None)
    points = transform("EPSG:4326", UTM, *np.transpose(long["geometry"]["coordinates"]))
    np.testing.assert_allclose(points, xy(PLACE, *path.cells.T), atol=1e-3)
    assert len(short["geometry"]["coordinates"]) == 2


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,x,y\nden,500010,5199990\nford,500100,5199950\n", ["den", "ford"]),
        ("Y;X;Site\r\n5199990,5;500010,5;007\r\n5199950;500100;8\r\n", ["007", "8"]),
        ("x,y,height\n500010,5199990,4\n500100,5199950,4\n", [1, 2]),
        ("species,easting,northing\nlynx,500010,5199990\nlynx,500100,5199950\n", [1, 2]),
        ("5 500010 5199990\n9 500100 5199950\n5 500011 5199991\n", [5, 9]),
        ("500010,5199990\n500100,5199950\n", [1, 2]),
        ("id,col,row\n4,0,0\n2,3,2\n", [4, 2]),
    ],
)
def test_tables_of_sites(text, names):
    Path("sites.csv").write_text(text)
    found = CostSurface.read(save("in.tif", COSTS)).sites("sites.csv")
    assert (list(found), [each.tolist() for each in found.values()]) == (
        names,
        [[[0, 0]], [[2, 3]]],
    )


def test_the_command_answers_each_question():
    surface = CostSurface.read(save("in.tif", COSTS))
    save("sites.tif", np.array([[9, 9, 0, 4], [0] * 4, [0] * 4], np.uint8), nodata=0)
    command, sites = ("cost", "in.tif", "--sites", "sites.tif"), [(0, 3), [(0, 0), (0, 1)]]

    def written(*options):
        run(*command, *options, "-o", "out.tif")
        with rasterio.open("out.tif") as file:
            assert file.transform == PLACE
            return file.read(masked=True).astype(float).filled(np.inf)

    layers = list(surface.each(sites))
    assert (written("--each") == layers).all()
    assert (written("--plot", "out.png") == np.minimum(*layers)).all()
    assert (written("--corridor") == surface.corridor(*sites)).all()
    assert written("--allocation")[0, 0].tolist() == [9, 9, np.inf, 4]
    run(*command, "--each", "-o", "out.npy")
    assert (np.load("out.npy") == layers).all()
    cost = surface.path(*sites).weight
    (path,) = json.loads(run(*command, "--paths", "--json", "-o", "out.geojson"))["paths"]
    assert (path["start"], path["end"], path["cost"]) == (4, 9, cost)
    run(*command, "--matrix", "-o", "out.csv")
    assert Path("out.csv").read_text().startswith(f"site,4,9\n4,0,{cost}\n")
    assert "10 cells reached" in run("cost", "in.tif", "--point", 500_010, 5_199_990)


def test_the_command_names_a_mistake():
    save("in.tif", COSTS)
    save("moved.tif", COSTS, place=Affine(30, 0, 500_030, 0, -20, 5_200_000))
    Path("sites.csv").write_text("name,lon,lat\nden,9.0,46.9\n")
    for options, message in {
        ("--sites", "sites.csv"): "sites.csv: the sites are in longitude and latitude",
        ("--sites", "moved.tif"): "1 cells beside the map",
        ("--cell", 0, 0, "--cell", 1, 2): "site 2, the cell (1, 2), is on a barrier",
        ("--cell", 0, 0, "--corridor"): "joins two sites",
        ("--cell", 0, 0, "--matrix", "-o", "out.tif"): "ends in .csv, .npy",
        (): "give the sites",
    }.items():
        assert message in run("cost", "in.tif", *options, status=2)


def test_doubtful_tables_of_sites():
    surface = CostSurface(np.ones((4, 9)))
    assert surface.matrix({"row": [0, 0], "column": [3, 8]})[0, 1] == 5
    Path("sites.csv").write_text("Id,Name,x,y\n0,A,1,1\n0,B,2,2\n")
    assert list(surface.sites("sites.csv")) == ["A", "B"]
    Path("sites.csv").write_text("id,name,x,y\n1,A,1,1\n2,A,2,2\n")
    with pytest.raises(InputError, match="one 'name' may be one site"):
        surface.sites("sites.csv")
    Path("sites.csv").write_text("name,x,y\nA,1,1\n,2,2\n")
    for source, message in (
        ("sites.csv", "line 3: the name"),
        (pd.read_csv("sites.csv"), "the name"),
    ):
        with pytest.raises(InputError, match=message):
            surface.sites(source)


def test_other_files_and_values_keep_their_meaning():
    surface = CostSurface.read(save("in.tif", COSTS % 255, nodata=0))
    lower = surface.with_values(np.maximum(COSTS % 255, 1) - 1)
    assert (np.isnan(lower.values) == (COSTS == 255)).all()
    with pytest.raises(InputError, match=r"coordinate system is .*33N.*32N"):
        surface.sites(save("sites.tif", COSTS, crs="EPSG:32633"))
    surface.write("out.asc", surface.values)
    assert surface.sites("out.asc").keys() == {1, 2, 3}


@pytest.mark.parametrize(
    ("crs", "place", "message"),
    [
        (UTM, Affine(30, 15, 500_000, 0, -30, 4e6), "not rectangles"),
        ("EPSG:4326", Affine(0, 0.01, 10, 0.01, 0, 60), "from west to east"),
    ],
)
def test_a_map_whose_steps_would_be_mismeasured_is_refused(crs, place, message):
    with pytest.raises(InputError, match=message):
        CostSurface.read(save("in.tif", COSTS, crs=crs, place=place))


def test_grads_are_nine_tenths_of_a_degree():
    surface = CostSurface.read(save("in.tif", COSTS, crs="EPSG:4807", place=Affine.scale(2, -2)))
    assert surface.path((0, 0), (1, 0)).weight == pytest.approx(1.8 * 111_195)


def test_sites_keep_their_names_and_count_as_one_where_one_is_wanted():
    surface = CostSurface(np.ones((4, 9)))
    Path("sites.csv").write_text("X,Y,Site_No\n1,1,7\n8,2,3\n")
    assert list(surface.sites("sites.csv")) == [7, 3]
    frame = pd.DataFrame({"column": [1, 8], "row": [2, 1]}, ["den", "ford"])
    assert list(surface.sites(frame)) == ["den", "ford"]
    for several in (frame, surface.sites("sites.csv")):
        assert np.argwhere(surface.distances(several) == 0).tolist() == [[1, 8], [2, 1]]


@pytest.mark.parametrize("ground", [np.nan, -1])
def test_zeros_on_an_empty_ground_may_be_a_site(ground):
    numbers = np.full((4, 9), ground)
    numbers[0, :3] = 0, 1, 2
    with pytest.raises(InputError, match="hold 0"):
        CostSurface(np.ones((4, 9))).sites(numbers)
    clipped = CostSurface(np.where(numbers >= 0, 1, np.nan))
    assert list(clipped.sites(numbers)) == [1, 2]


@pytest.mark.parametrize(
    "content",
    [
        "name,N,E\nA,0,7\n",
        "name,lat,lon,easting,northing\nA,49.6,7.6,7,0\n",
        "7|0|A\n",
        "7|0|99\n",
        "99|7|0\n",
    ],
)
def test_the_coordinates_of_sites_are_those_on_the_map(content):
    Path("sites.csv").write_text(content)
    (cells,) = CostSurface(np.ones((4, 9))).sites("sites.csv").values()
    assert cells.tolist() == [[3, 7]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,hoch,rechts\nA,0,3\n", "head them 'x' and 'y'"),
        ("name,lat,lon,x,y\nA,1,2,3,0\n", "the coordinates may be"),
        ("3,1,2\n2,2,1\n", "the coordinates may be"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
    ],
)
def test_sites_whose_coordinates_are_in_doubt(content, cause):
    Path("sites.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        CostSurface(np.ones((4, 9))).sites("sites.csv")


def test_degrees_are_not_taken_for_metres_on_a_map_that_holds_its_origin():
    world = Affine(9e6, 0, -18e6, 0, -6e6, 9e6)
    surface = CostSurface.read(save("in.tif", COSTS, nodata=None, crs="EPSG:3857", place=world))
    with pytest.raises(InputError, match="in longitude and latitude, and the map is projected"):
        surface.sites({"lon": [36.8, -77], "lat": [-1.3, -12]})
    for x, y in (("x", "y"), ("lon", "lat")):
        assert surface.sites({x: [-1e7], y: [5e6]})[1].tolist() == [[0, 0]]
