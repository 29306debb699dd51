"""Describe what the manual shows, which is what programs may rely on.

To record a release, run this file in a checkout of it, and keep its output beside this file under
the commit's name: `PYTHONPATH=. python path/to/interface.py > 5bf69b5.json`.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import re
import sys
import textwrap
from pathlib import Path

import click

MODULES = (
    *("planarsp", "planarsp.segmentation", "planarsp.plot", "planarsp.csgraph"),
    *("planarsp.distributed", "planarsp.raster", "separators", "ddg", "monge"),
)
# The other classes come from a function, and their constructors are not public.
CONSTRUCTED = (
    *("Graph", "DistanceOracle", "Topology", "Embedding", "TreeDecomposition"),
    *("DenseDistanceGraphs", "GraphUnion", "MongeHeap", "CostSurface", "Segmenter", "FacePaths"),
)
PROTOCOLS = ("__len__", "__getitem__", "__iter__", "__contains__", "__bool__")


def describe():
    facts = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            facts |= _of_name(f"{module.__name__}.{name}", getattr(module, name))
    return facts | _of_methods() | _of_backend() | _of_commands()


def _of_name(path, thing):
    if not inspect.isclass(thing):
        return {path: {"parameters": _parameters(thing)}}
    bases = [base.__name__ for base in thing.__mro__ if base.__module__ in ("builtins", "planarsp")]
    facts = {path: {"bases": bases}}
    if thing.__name__ in CONSTRUCTED:
        facts[path]["parameters"] = _parameters(thing)
    if issubclass(thing, tuple):
        facts[path]["unpacks"] = list(thing._fields)
    names = {*vars(thing), *inspect.get_annotations(thing), *_set_by_init(thing)}
    names |= set(getattr(thing, "_fields", ()))
    for name in sorted(names):
        if not name.startswith("_") or name in PROTOCOLS:
            member = getattr(thing, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            facts[f"{path}.{name}"] = {"parameters": _parameters(member)} if is_method else {}
    return facts


def _set_by_init(kind):
    if "__init__" not in vars(kind) or dataclasses.is_dataclass(kind):
        return []
    nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(kind.__init__))))
    return [
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self"
    ]


def _parameters(function):
    """Rows of a name, a kind, and the default or None."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]


def _of_methods():
    """The values of `method=`, which each function lists when it gets a wrong one."""
    import planarsp
    from planarsp import segmentation

    graph = planarsp.Graph([0, 1], [1, 0], times=[1, 1])
    arguments = {"graph": graph, "source": 0, "target": 1, "sink": 1, "outside": 0}
    arguments |= {"demands": [0, 0], "mass": [0, 1]}
    facts = {}
    for name, function in [*inspect.getmembers(planarsp), ("ratio_cut", segmentation.ratio_cut)]:
        if not (inspect.isfunction(function) or function is planarsp.DistanceOracle):
            continue
        if "method" in (parameters := inspect.signature(function).parameters):
            try:
                function(**{key: arguments[key] for key in parameters & arguments.keys()}, method=0)
            except planarsp.InputError as error:
                facts[f"{name}(method=)"] = {"choices": re.findall("'(.*?)'", str(error))}
    return facts


def _of_backend():
    from _planarsp.backend_info import get_info
    from planarsp import backend

    return {
        f"backend {name}": {"parameters": _parameters(getattr(backend, name))}
        for name in get_info()["functions"]
    }


def _of_commands():
    from planarsp.cli.commands import commands

    facts = {}
    for name, command in {"": commands, **commands.commands}.items():
        facts[f"$ {name}"] = {"required": [each.name for each in command.params if each.required]}
        for option in (each for each in command.params if isinstance(each, click.Option)):
            shape = {"values": 0 if option.is_flag else option.nargs, "repeats": option.multiple}
            if isinstance(option.default, str):
                shape["default"] = option.default
            if isinstance(option.type, click.Choice):
                shape["choices"] = list(option.type.choices)
            facts |= {f"$ {name} {flag}": shape for flag in option.opts + option.secondary_opts}
    return facts


if __name__ == "__main__":
    manual = "".join(page.read_text("utf-8") for page in Path("docs").rglob("*.md"))
    lines = (
        f"{json.dumps(name)}: {json.dumps(fact)}"
        for name, fact in describe().items()
        if " -" not in name or name.split()[-1] in manual  # An option counts only if it is shown.
    )
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
