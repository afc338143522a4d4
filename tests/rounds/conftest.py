import pytest
from django.contrib.auth.models import Group, User
from django.test import Client


@pytest.fixture
def clerk(db, settings, tmp_path):
    """A browser signed in as a member of the Clerks group, who is no superuser."""
    settings.DATA_DIR = tmp_path
    user = User.objects.create(username="clerk", is_staff=True)
    user.groups.add(Group.objects.get(name="Clerks"))
    client = Client()
    client.force_login(user)
    return client
