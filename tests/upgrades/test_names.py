import importlib
import inspect
import json
from functools import reduce

import pytest

from tests.upgrades.running import run


def find(address):
    module, _, path = address.partition(":")
    return reduce(inspect_member, path.split("."), importlib.import_module(module))


def inspect_member(owner, name):
    """Some descriptors refuse to be read from their class."""
    try:
        return getattr(owner, name)
    except AttributeError:
        return inspect.getattr_static(owner, name)


def takes(signature, then):
    """Whether each parameter has its old place and name, and nothing more is required."""
    placed = [name for name, kind, _ in then if kind.startswith("POSITIONAL")]
    named = [name for name, kind, _ in then if kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")]
    unnamed = [name for name in placed if name not in named]
    required = [name for name, _, is_required in then if is_required]
    kinds = {parameter.kind.name for parameter in signature.parameters.values()}
    try:
        bound = signature.bind(*placed, **{name: name for name in named if name not in placed})
        signature.bind(*unnamed, **dict.fromkeys(named))
        signature.bind(*unnamed, **dict.fromkeys(name for name in named if name in required))
    except TypeError:
        return False
    return {kind for _, kind, _ in then if kind.startswith("VAR")} <= kinds and all(
        name == value for name, value in bound.arguments.items() if value in named
    )


def faults(released):
    for address, then in released.items():
        try:
            now = find(address)
        except (ImportError, AttributeError):
            yield f"{address} is gone"
            continue
        forms = getattr(now, "FORMS", [now]) if inspect.isclass(now) else [getattr(now, "py_func", now)]
        if then is not None and not any(takes(inspect.signature(form), then) for form in forms):
            yield f"{address} takes other arguments"


@pytest.mark.parametrize("version", [1, 2])
def test_every_released_name_still_imports_and_takes_its_arguments(releases, version, tmp_path):
    released = json.loads(
        run("surface.py", releases[version], tmp_path, {"FAIRFEED_DATA_DIR": str(tmp_path)})
    )
    assert released["simulation.engine.state:Room.of"]
    assert list(faults(released)) == []
