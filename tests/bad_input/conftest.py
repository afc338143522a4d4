import pytest

from tests.bad_input.city import City
from tests.bad_input.stages import Stages


@pytest.fixture
def city(db, settings, tmp_path):
    settings.DATA_DIR = settings.MEDIA_ROOT = tmp_path
    return City(tmp_path)


@pytest.fixture
def stages(city):
    return Stages(city)
