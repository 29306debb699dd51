"""The jobs of `precompile` call every kernel, here as plain Python, which checks each index."""

import ast
import inspect
import os
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from _planarsp.runtime.jit import Cast, Kernel
from ddg.elimination import many_sweeps
from planarsp import warm_up

ROOT = Path(__file__).parents[2]


def all_kernels():
    return {
        (".".join(path.relative_to(ROOT).with_suffix("").parts), each.name)
        for package in ("planarsp", "separators", "ddg", "monge", "_planarsp")
        for path in (ROOT / package).rglob("*.py")
        for each in ast.parse(path.read_text("utf-8")).body
        if "kernel" in map(ast.unparse, getattr(each, "decorator_list", ()))
    }


def first_only(answers, *_):
    return next(answers, False)


def note_wrapping_casts(monkeypatch):
    """Plain Python leaves a number as it is where a compiled cast would wrap it round."""
    wrapped, limits = set(), {kind: np.iinfo(kind) for kind in (np.int64, np.uint32, np.uint64)}
    ranges = {kind: range(each.min, each.max + 1) for kind, each in limits.items()}

    def checked(cast, value):
        if int(value) not in ranges[cast.compiled()]:
            caller = inspect.currentframe().f_back
            wrapped.add((caller.f_code.co_name, caller.f_lineno))
        return int(value)

    monkeypatch.setattr(Cast, "__call__", checked)
    return wrapped


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") != "1", reason="for `make test-plain`")
def test_the_warm_up_calls_every_kernel(monkeypatch):
    called, call = set(), Kernel.__call__

    def noted(kernel, *arguments):
        called.add((kernel.py_func.__module__, kernel.__name__))
        return call(kernel, *arguments)

    monkeypatch.setattr(Kernel, "__call__", noted)
    wrapped = note_wrapping_casts(monkeypatch)
    for name, value in {
        "planarsp.warm_up._LARGE_SIDE": 40,
        "planarsp.warm_up._PRUNED_SIDE": 8,
        "planarsp.warm_up._HALVED_SIDE": 4,
        "planarsp.warm_up._HUB_SIDE": 6,
        "ddg.ratio.megiddo.BASE_FRONT": 0,
        "_planarsp.search.paths.matrix_blocks._LEAST_TILED": 50,
        "planarsp.warm_up._MANY_ROWS": 2000,
        "ddg.elimination.bottom_up.SMALLEST_SHARED_FRONT": 30,
        "ddg.elimination.bottom_up.LEAST_FLOAT32": 1500,
        "separators.locality._LEAST_DRAWN": 1000,
        "separators.dissection.cutters._LEAST_PEELED": 1000,
        "ddg.elimination.plan._LONGEST_TASK": 3e6,
        "planarsp.warm_up._BOUNDED_SIDE": 6,
        "_planarsp.search.paths.eccentricity_bounds._BATCH": 4,
        "_planarsp.search.paths.eccentricity_bounds._ROUND_COST": 4,
        "planarsp.warm_up._LONG_CHAIN": 1000,
        "ddg.elimination.monge_product._MOST_SHARE": float("inf"),
        "planarsp.formats.records._LEAST_SCANNED": 0,
    }.items():
        monkeypatch.setattr(name, value)
    for stage in warm_up.STAGES:
        for job in stage:
            with monkeypatch.context() as patch:
                if job is warm_up.surfaces:
                    patch.setattr(many_sweeps, "LEAST_ENTRIES", 0)
                    patch.setattr(many_sweeps, "_PRUNING_COST", 0)
                    answers = iter([True])
                    patch.setattr(many_sweeps, "_meetings_win", partial(first_only, answers))
                job()
    assert called == all_kernels()
    assert wrapped == set()
