import importlib
import os
import subprocess
import sys

import pytest

from ranking._moved import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_a_moved_name_is_the_very_same_thing(old, new):
    module, _, name = old.partition(":")
    then, now = importlib.import_module(module), importlib.import_module(new)
    assert getattr(then, name) is getattr(now, name) if name else then is now


def test_a_new_process_gets_each_from_its_old_package():
    olds = (old.replace(":", ".").rpartition(".") for old in MOVED)
    lines = [
        "import django",
        "django.setup()",
        *(f"from {package} import {name}" for package, _, name in olds),
    ]
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(lines)], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_a_moved_package_takes_its_modules_along_and_invents_none():
    old = importlib.import_module("fairfeed_web.rounds.files.cells.places")
    assert old is importlib.import_module("fairfeed_web.imports.files.cells.places")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("fairfeed_web.rounds.files.nothing")


def test_a_moved_module_still_runs_as_a_program():
    command = [sys.executable, "-m", "fairfeed_web.core.supervisor", sys.executable, "-c", "print('ran')"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as supervisor:
        try:
            assert supervisor.stdout.readline() == "ran\n"
        finally:
            supervisor.terminate()
