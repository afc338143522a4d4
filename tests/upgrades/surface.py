"""Run by a released version: prints each of its public names, and the parameters of those that can be called."""

import ast
import importlib
import inspect
import json
from enum import Enum
from pathlib import Path

import calling  # noqa: F401  # sets Django up

import ranking

PACKAGES = ("ranking", "onboarding", "simulation", "fairfeed_web")
ROOT = Path(ranking.__file__).parents[1]


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).partition(".")[0] in PACKAGES


def parameters(thing):
    if not (callable(thing) and is_ours(thing)) or (inspect.isclass(thing) and issubclass(thing, Enum)):
        return None
    try:
        found = inspect.signature(getattr(thing, "py_func", thing)).parameters.values()
    except ValueError:  # a class that keeps a built-in constructor
        return None
    return [(p.name, p.kind.name, p.default is p.empty) for p in found]


def members(kind):
    """With those that it inherits from our own classes."""
    ours = [base for base in kind.__mro__ if is_ours(base)]
    return {name for base in ours for name in vars(base) if not name.startswith("_")}


def borrowed(path):
    """What a module imports for its own use, and what its loops leave behind. `import x as x` offers x."""
    tree = ast.parse(path.read_text())
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.alias) and node.asname != node.name]
    loops = [node.target for node in tree.body if isinstance(node, ast.For)]
    return {(node.asname or node.name).partition(".")[0] for node in nodes} | set(map(ast.unparse, loops))


def names():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        parts = [part for part in path.relative_to(ROOT).with_suffix("").parts if part != "__init__"]
        if any(part.startswith("_") for part in parts):
            continue
        module, imported = importlib.import_module(".".join(parts)), borrowed(path)
        for name, thing in list(vars(module).items()):
            is_offered = name not in imported or name in getattr(module, "__all__", ())
            if is_offered and not name.startswith("_") and not inspect.ismodule(thing):
                yield f"{module.__name__}:{name}", parameters(thing)
                for member in members(thing) if inspect.isclass(thing) else ():
                    yield f"{module.__name__}:{name}.{member}", parameters(getattr(thing, member, None))


print(json.dumps(dict(names())))
