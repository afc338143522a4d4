from datetime import timedelta
from unittest import mock

from django.db import transaction
from django.utils import timezone
from hypothesis.stateful import RuleBasedStateMachine


class Clocked(RuleBasedStateMachine):
    """A state machine with a clock of its own. Whatever a sequence stores is taken back at its end."""

    def __init__(self):
        super().__init__()
        self.now = timezone.now()
        self.clock = mock.patch("django.utils.timezone.now", self.tick)
        self.clock.start()
        self.transaction = transaction.atomic()
        self.transaction.__enter__()

    def tick(self):
        self.now += timedelta(milliseconds=1)
        return self.now

    def teardown(self):
        transaction.set_rollback(True)
        self.transaction.__exit__(None, None, None)
        self.clock.stop()
