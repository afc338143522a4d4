import io
import subprocess
import tarfile

import pytest

from tests.factories import CHECKOUT

RELEASED = {1: "9660c37", 2: "c7bc0f5"}  # by format version


@pytest.fixture(scope="session")
def releases(tmp_path_factory):
    """Each released version's code, in a folder of its own."""
    folders = {}
    for version, commit in RELEASED.items():
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True)
        if archive.returncode:
            pytest.skip("this checkout lacks a released commit")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder := tmp_path_factory.mktemp(f"v{version}"), filter="data")
        folders[version] = folder
    return folders
