import pytest

from tests.ideas.sending import round_for_ideas


@pytest.fixture
def round(db, settings, tmp_path):
    """It takes ideas, and has neither proposals nor topics."""
    settings.MEDIA_ROOT = tmp_path / "uploads"
    return round_for_ideas()
