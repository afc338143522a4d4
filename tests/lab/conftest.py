import pytest
from django.contrib.auth.models import Group, User

from fairfeed_web.lab import tasks


@pytest.fixture
def researcher(db):
    user = User.objects.create_user("researcher", password="secret")
    user.groups.add(Group.objects.get(name="Researchers"))
    return user


@pytest.fixture
def lab(client, researcher):
    client.force_login(researcher)
    return client


@pytest.fixture
def queue(monkeypatch):
    """Stands in for the broker: `queue.drain()` does what a worker would."""

    class Queue(list):
        up = True

        def enqueue(self, task, *calls):
            self.extend(calls if self.up else [])
            return self.up

        def drain(self):
            tasks.requeue()
            while self:
                tasks.run_part(*self.pop(0))

    queue = Queue()
    monkeypatch.setattr(tasks, "enqueue", queue.enqueue)
    return queue
