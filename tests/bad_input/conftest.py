import pytest

from tests.bad_input.city import City


@pytest.fixture
def city(db, settings, tmp_path):
    settings.DATA_DIR = settings.MEDIA_ROOT = tmp_path
    return City(tmp_path)
