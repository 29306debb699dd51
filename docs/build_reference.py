"""Write `reference.md` from the docstrings: `python docs/build_reference.py`, or `make docs`."""

from __future__ import annotations

import ast
import functools
import importlib
import inspect
import itertools
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PAGE = Path(__file__).with_name("reference.md")
PUBLIC_MODULES = (
    *("planarsp", "planarsp.segmentation", "planarsp.plot", "planarsp.csgraph"),
    *("planarsp.distributed", "separators", "ddg", "monge"),
)
_INTRODUCTION = """\
# API reference

Every public name, from its docstring; `make docs` rebuilds this page. Anything that is not here
may change. [Conventions](conventions.md) covers labels, numbers, `threads=` and `progress=`.
"""
# Users get the other classes from a function, and their constructors are not public.
_CONSTRUCTED = (
    *("Graph", "DistanceOracle", "Topology", "Embedding", "TreeDecomposition"),
    *("DenseDistanceGraphs", "GraphUnion", "MongeHeap"),
)


def build() -> str:
    modules = [importlib.import_module(name) for name in PUBLIC_MODULES]
    parts = [_INTRODUCTION, "| Module | Names |\n|---|---|"]
    for module in modules:
        links = (f"[`{name}`](#{_anchor(module, name)})" for name in module.__all__)
        parts[-1] += f"\n| `{module.__name__}` | {', '.join(links)} |"
    for module in modules:
        parts += [f"## {module.__name__}", _text(module)]
        for name in module.__all__:
            parts += [f"### {module.__name__}.{name}", *_entry(name, getattr(module, name))]
    return "\n\n".join(part.strip() for part in parts if part) + "\n"


def _anchor(module: Any, name: str) -> str:
    return (module.__name__ + name).replace(".", "").lower()


def _entry(name: str, thing: Any) -> Iterator[str]:
    if not inspect.isclass(thing):
        yield from (f"```text\n{_call(name, thing)}\n```", _text(thing))
        return
    if name in _CONSTRUCTED:
        yield f"```text\n{_call(name, thing.__init__)}\n```"
    yield _text(thing)
    members = _fields(thing)
    for member, value in vars(thing).items():
        if isinstance(value, property | functools.cached_property):
            members[f".{member}"] = _text(value)
        elif isinstance(value, classmethod) or inspect.isfunction(value):
            owner, method = name * isinstance(value, classmethod), getattr(thing, member)
            members[f"{owner}.{_call(member, method)}"] = _text(method)
    yield "\n".join(
        f"- `{member}`" + textwrap.indent(text and f": {text}", "  ").lstrip()
        for member, text in members.items()
        if "._" not in member
    )


def _fields(kind: type) -> dict[str, str]:
    """Each annotated field, with the string below it or the comment beside it."""
    if issubclass(kind, Exception):
        return {}
    source, found = inspect.getsource(kind), {}
    body = ast.parse(source).body[0].body
    body += [line for node in body if getattr(node, "name", "") == "__init__" for line in node.body]
    for node, below in itertools.zip_longest(body, body[1:]):
        if isinstance(node, ast.AnnAssign):
            text = source.splitlines()[node.lineno - 1].partition("  # ")[2]
            if isinstance(below, ast.Expr):
                text = inspect.cleandoc(ast.literal_eval(below.value))
            found["." + ast.unparse(node.target).removeprefix("self.")] = text
    return found


def _call(name: str, function: Any) -> str:
    """The signature, without annotations."""
    signature = inspect.signature(function)
    parameters = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name != "self"
    ]
    text = str(signature.replace(parameters=parameters, return_annotation=signature.empty))
    return name + re.sub(r"<class '(.*?)'>", r"\1", text)


def _text(thing: Any) -> str:
    paragraphs = inspect.cleandoc(thing.__doc__ or "").split("\n\n")
    return "\n\n".join(_paragraph(each) for each in paragraphs)


def _paragraph(text: str) -> str:
    if text.startswith(">>>"):
        return f"```pycon\n{text}\n```"
    if text.startswith("Parameters\n---"):
        return re.sub(r"^(\w[\w, ]*) : ", r"- `\1`: ", text.split("\n", 2)[2], flags=re.M)
    return text


if __name__ == "__main__":
    PAGE.write_text(build(), "utf-8")
