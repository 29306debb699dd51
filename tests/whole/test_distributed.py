"""Matrices on a cluster of processes on loopback."""

import os
import signal
import time

import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of
from planarsp.distributed import distance_matrix
from planarsp.engine.live_index import Oracle

pytestmark = pytest.mark.process


@pytest.fixture(scope="module")
def graph():
    return graph_of(families.grid(2500))


@pytest.fixture(scope="module")
def client(graph):
    planarsp.distance_matrix(graph, method="ddg")  # so that the workers need not compile
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, processes=True, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_it_is_lazy_and_keeps_the_weights_of_its_moment(graph):
    oracle = planarsp.DistanceOracle(graph)
    array, expected = distance_matrix(oracle, [3, 1], chunks=(1, 999)), oracle.matrix([3, 1])
    oracle.reweight(2 * graph.weights)
    assert array.numblocks == (2, 3)
    assert np.array_equal(array.compute(scheduler="threads"), expected)
    assert distance_matrix(graph, []).compute(scheduler="sync").shape == (0, 2500)
    with pytest.raises(planarsp.NegativeCycleError):
        distance_matrix(planarsp.Graph([0], [0], [-1]))


@pytest.mark.slow
def test_blocks_go_to_zarr_and_each_worker_gets_the_oracle_once(graph, client, tmp_path):
    distance_matrix(graph, chunks=(120, 1250), dtype=np.float32).to_zarr(str(tmp_path / "zarr"))
    expected = planarsp.distance_matrix(graph, dtype=np.float32)
    assert np.array_equal(zarr.open(str(tmp_path / "zarr"))[:], expected)

    def places(block):
        import gc

        oracles = [id(each) for each in gc.get_objects() if type(each) is Oracle]
        return np.array([[os.getpid(), len(oracles), max(oracles)]])

    array = distance_matrix(graph, chunks=(250, -1))
    seen = array.map_blocks(places, chunks=(1, 3), meta=np.empty((0, 0), int)).compute()
    assert len(np.unique(seen, axis=0)) == len(np.unique(seen[:, 0])) <= 2


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX")
def test_a_worker_killed_midway(graph, client, tmp_path):
    def die_once(block, block_id=None):
        time.sleep(0.01)
        if block_id[0] == 10 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    array = distance_matrix(graph, chunks=(120, -1)).map_blocks(die_once, meta=np.empty((0, 0)))
    assert np.array_equal(array.compute(), planarsp.distance_matrix(graph))
    assert (tmp_path / "died").exists()
