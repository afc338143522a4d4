import ast
import importlib
import inspect

import pytest


def public_definitions(folder):
    for package in ("ranking", "onboarding", "simulation", "fairfeed_web"):
        for path in (folder / package).rglob("*.py"):
            module = ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__")
            for node in ast.parse(path.read_text()).body if ".migrations" not in module else ():
                targets = [node.target] if isinstance(node, ast.AnnAssign) else getattr(node, "targets", [])
                names = [getattr(node, "name", "_"), *(getattr(target, "id", "_") for target in targets)]
                yield from ((module, name, node) for name in names if not name.startswith("_"))


def faults(name, node, found):
    if isinstance(node, ast.ClassDef):
        for method in node.body:
            if (
                isinstance(method, ast.FunctionDef)
                and not method.name.startswith("_")
                and not hasattr(found, method.name)
            ):
                yield f"{name}.{method.name} is gone"
    elif isinstance(node, ast.FunctionDef) and not node.decorator_list:
        then, now = (
            [argument.arg for argument in node.args.posonlyargs + node.args.args],
            inspect.signature(found).parameters,
        )
        known = {*then, *(argument.arg for argument in node.args.kwonlyargs)}
        added = [
            p for p in now.values() if p.name not in known and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        ]
        if list(now)[: len(then)] != then or known - now.keys() or any(p.default is p.empty for p in added):
            yield f"{name} takes other arguments"


@pytest.mark.parametrize("version", [1, 2])
def test_every_released_name_still_imports_and_takes_its_arguments(releases, version):
    broken = []
    for module, name, node in public_definitions(releases[version]):
        if hasattr(now := importlib.import_module(module), name):
            broken += faults(f"{module}.{name}", node, getattr(now, name))
        else:
            broken.append(f"{module}.{name} is gone")
    assert broken == []
