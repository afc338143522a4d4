"""The log of what staff did to a round. Write to it in the transaction that makes the change."""

from fairfeed_web.rounds.models import Round, StaffAction

COMMAND_LINE = "(command line)"  # no user's name has brackets


def record(round: Round, actor: str, text: str) -> None:
    StaffAction.objects.create(round=round, actor=actor, text=text)
