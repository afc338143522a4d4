import os
import subprocess
import sys
from pathlib import Path


def run(script, code, folder, environment, given=""):
    """What a script of this folder prints when it runs on the version in `code`."""
    ours = ("FAIRFEED_", "DATABASE_URL", "REDIS_URL", "DJANGO_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name(script)],
        env=inherited
        | {"PYTHONPATH": str(code), "FAIRFEED_EMBEDDINGS": "off", "NUMBA_DISABLE_JIT": "1"}
        | environment,
        cwd=folder,
        input=given,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
