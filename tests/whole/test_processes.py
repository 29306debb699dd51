"""Threads, fork, spawn, Ctrl-C, the compile cache, and an installed copy."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import planarsp
from benchmarks import families
from benchmarks.instances import graph_of

ROOT = Path(__file__).parents[2]
PACKAGES = ("planarsp", "separators", "ddg", "monge", "_planarsp")
SSSP = ("-m", "planarsp", "sssp", str(ROOT / "data/small.gr"), "--source", "1", "--target", "5")
COMPILED = (
    "-c",
    "import planarsp, _planarsp.runtime; _planarsp.runtime.CompileNotice.needs_terminal = False;"
    "print(planarsp.Graph([0] * 20_000, [1] * 20_000))",
)

pytestmark = [pytest.mark.process, pytest.mark.skipif(os.name != "posix", reason="needs POSIX")]


def python(*arguments, cwd=ROOT, **environment):
    merged = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=merged, capture_output=True, text=True, check=True)


def solve(graph):
    return planarsp.shortest_paths(graph, 0, method="ddg").distances


def test_many_threads_share_one_fresh_graph():
    instance = families.maze(20_000)
    expected, graph = solve(graph_of(instance)), graph_of(instance, has_positions=False)
    with ThreadPoolExecutor(6) as pool:
        assert all(np.array_equal(seen, expected) for seen in pool.map(solve, [graph] * 12))


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_child_processes(start):
    instance = families.grid(20_000)
    used = graph_of(instance)
    expected = solve(used)
    with multiprocessing.get_context(start).Pool(2) as pool:
        for seen in pool.map_async(solve, [used, graph_of(instance)]).get(timeout=300):
            assert np.array_equal(seen, expected)
        cycle = pool.apply_async(solve, [planarsp.Graph([0], [0], [-1])])
        with pytest.raises(planarsp.NegativeCycleError) as caught:
            cycle.get(timeout=300)
    assert caught.value.cycle.arcs == [0]


def test_a_child_forked_during_a_build_builds_for_itself():
    graph, statuses = graph_of(families.grid(20_000)), []

    def fork_once(stage, share):
        if stage == "decomposing" and not statuses:
            other = threading.Thread(target=in_child)  # a thread that does not hold the lock
            other.start()
            other.join()

    def in_child():
        child = multiprocessing.get_context("fork").Process(target=graph.topology.decompose)
        child.start()
        child.join(timeout=120)
        child.kill()
        statuses.append(child.exitcode)

    graph.topology.decompose(progress=fork_once)
    assert statuses == [0]


@pytest.mark.parametrize("method", ["bellman-ford", "ddg"])
def test_ctrl_c_stops_work_that_would_never_end(method):
    program = f"""
import planarsp, signal
from benchmarks import families
from benchmarks.instances import graph_of
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
instance = families.maze(250_000)
started = []
def progress(stage, share):
    if stage != "embedding" and not started:
        started.append(print("working", flush=True))
try:
    while True:
        planarsp.shortest_paths(graph_of(instance), 0, method={method!r}, progress=progress)
except KeyboardInterrupt:
    print(planarsp.shortest_paths(planarsp.Graph([0], [1], [-4]), 0).distance(1))
"""
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "working\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0] == "-4.0\n"
        finally:
            child.kill()


@pytest.mark.slow
def test_a_cold_start_from_several_processes_compiles_once_for_all(tmp_path):
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: python(*COMPILED, NUMBA_CACHE_DIR=tmp_path), range(3)))
    assert all("20,000 arcs" in run.stdout for run in runs)
    assert any("Compiling" in run.stderr for run in runs)
    assert python(*COMPILED, NUMBA_CACHE_DIR=tmp_path).stderr == ""
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:-100])
    assert "20,000 arcs" in python(*COMPILED, NUMBA_CACHE_DIR=tmp_path).stdout


def test_only_a_terminal_is_told_of_compiling(tmp_path):
    program = "import planarsp; planarsp.Graph([0] * 20_000, [1] * 20_000)"
    assert python("-c", program, NUMBA_CACHE_DIR=tmp_path / "quiet").stderr == ""
    screen, terminal = os.openpty()
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=environment, stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert shown.read(9) == b"Compiling"


ANSWERS = """
import pickle, sys, numpy as np, planarsp
from benchmarks import families
from benchmarks.instances import graph_of
instance, answers = families.grid(150), []
for unit in (1, 0.1):
    graph = graph_of(instance._replace(weights=instance.weights * unit), has_positions=unit == 1)
    for method in ("bellman-ford", "goldberg-radzik", "ddg", "treewidth"):
        tree = planarsp.shortest_paths(graph, sources={0: 0, 7: 5}, method=method)
        answers += [tree.distances, tree.parent_arcs]
        answers += [planarsp.feasible_potential(graph, method=method)]
    best = planarsp.minimum_mean_cycle(graph)
    answers += [planarsp.DistanceOracle(graph).matrix(), planarsp.shortest_cycles(graph)]
    answers += [best.potential]
    answers += [best.cycle.arcs, planarsp.shortest_paths(graph, 0, cutoff=9).parent_arcs]
cells = np.random.default_rng(0).random((12, 12))
answers += [planarsp.distance_matrix(planarsp.Graph.from_raster(cells, neighbours=8), method="ddg")]
digest = b"".join(np.asarray(each).tobytes() for each in answers).hex()
"""


def test_small_graphs_need_no_compiler_and_get_the_same_bits():
    exec(ANSWERS, compiled := {})
    printed = python("-c", ANSWERS + "print('numba' in sys.modules, digest)").stdout
    assert printed.split() == ["False", compiled["digest"]]


@pytest.mark.slow
def test_every_example_runs_and_nothing_compiles_after_the_command_compile(tmp_path):
    python("-m", "planarsp", "compile", NUMBA_CACHE_DIR=tmp_path)
    before = set(tmp_path.rglob("*.nbc"))
    python("-c", COMPILED[1] + ANSWERS, NUMBA_CACHE_DIR=tmp_path)
    for example in (ROOT / "examples").glob("*.py"):
        (folder := tmp_path / example.stem).mkdir()
        printed = python(example, cwd=folder, NUMBA_CACHE_DIR=tmp_path).stdout
        assert printed or list(folder.iterdir()), f"{example.name} showed nothing"
    assert set(tmp_path.rglob("*.nbc")) == before


def test_precompile_runs_each_job_in_a_process_and_names_a_failure(monkeypatch):
    def hubs(): ...
    def missing(): ...

    shares = []
    monkeypatch.setattr("planarsp.compiling._CHILD", "import sys; sys.argv[1] == 'hubs' or 1 / 0")
    monkeypatch.setattr("planarsp.compiling.STAGES", [[hubs], [hubs]])
    planarsp.precompile(progress=lambda stage, share: shares.append(share))
    assert shares == [0, 0.5, 1]
    monkeypatch.setattr("planarsp.compiling.STAGES", [[hubs, missing]])
    with pytest.raises(planarsp.PlanarspError, match="ZeroDivisionError"):
        planarsp.precompile()


@pytest.fixture
def install(tmp_path):
    for package in PACKAGES:
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=ignore)
    return tmp_path


def test_a_new_process_can_link_a_cached_kernel_that_holds_assembly():
    script = """
import _planarsp.runtime.compiler
from llvmlite import binding
binding.initialize_native_target()
binding.initialize_native_asmprinter()
module = binding.parse_assembly('define void @f() { call void asm "nop", ""() ret void }')
print(len(binding.Target.from_default_triple().create_target_machine().emit_object(module)) > 0)
"""
    assert python("-c", script).stdout == "True\n"


@pytest.mark.slow
def test_a_change_in_another_file_invalidates_the_cache(install):
    python(*COMPILED, cwd=install)
    with (install / "_planarsp/runtime/arrays.py").open("a") as file:
        file.write("# changed\n")
    assert "Compiling" in python(*COMPILED, cwd=install).stderr


def test_an_install_where_nothing_can_be_written(install):
    """Files stand where the cache folders would go, which stops root as well."""
    for folder in [path for path in install.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").touch()
    blocked = install / "planarsp/py.typed"
    options = {
        "cwd": install,
        "HOME": blocked,
        "XDG_CACHE_HOME": blocked,
        "NUMBA_CACHE_DIR": blocked,
    }
    assert "20,000 arcs" in python(*COMPILED, **options).stdout
    with pytest.raises(subprocess.CalledProcessError) as caught:
        python("-m", "planarsp", "compile", **options)
    assert "set NUMBA_CACHE_DIR" in caught.value.stderr
    assert not list(install.rglob("*.nbc"))


def test_a_built_wheel_runs_outside_the_checkout(install):
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, install)
    site = install / "site"
    python("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", site, install)
    assert all((site / package / "py.typed").exists() for package in PACKAGES)
    sources = [path for package in PACKAGES for path in (install / package).rglob("*.py")]
    assert all((site / path.relative_to(install)).exists() for path in sources)
    assert "Distance to 5: 6" in python(*SSSP, cwd=site).stdout


def test_the_package_imports_nothing_heavy():
    program = "import planarsp.cli, sys; print({'numba', 'networkx', 'scipy'} & {*sys.modules})"
    assert python("-c", program).stdout == "set()\n"


@pytest.mark.slow
def test_the_examples_run(tmp_path):
    run = python(ROOT / "examples/energy_routes.py", cwd=tmp_path)
    assert "kWh left" in run.stdout
    assert (tmp_path / "energy_routes.png").exists()
    assert "random trips" in python(ROOT / "examples/critical_links.py", cwd=tmp_path).stdout
    assert (tmp_path / "critical_links.png").exists()
    assert "Without vertex" in python(ROOT / "examples/failed_vertex.py", cwd=tmp_path).stdout
    assert "30.0" in python(ROOT / "examples/clusters_by_smawk.py", cwd=tmp_path).stdout
    for name in ("corridors", "folded_surface", "counted_work"):
        python(ROOT / f"examples/{name}.py", cwd=tmp_path)
        assert (tmp_path / f"{name}.png").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is full")
def test_a_full_standard_output_is_one_line_and_status_2():
    with open("/dev/full", "w") as full:
        run = subprocess.run([sys.executable, *SSSP], stdout=full, stderr=subprocess.PIPE, cwd=ROOT)
    assert run.returncode == 2
    assert run.stderr.endswith(b"cannot write to standard output: No space left on device\n")
