from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class ResultsConfig(AppConfig):
    name = "fairfeed_web.results"

    def ready(self) -> None:
        from fairfeed_web.results import _corrections
        from fairfeed_web.results.sealing import _blackout, seals
        from fairfeed_web.rounds import record
        from fairfeed_web.rounds.record import consequences

        record.sealing.connect(seals.seal_of)
        record.closed.connect(seals.seal_of)
        record.corrected.connect(seals.correct)
        record.blacking_out.connect(seals.black_out)
        record.blacking_out.connect(_blackout.drop_texts)
        consequences.correcting.connect(_corrections.foresee)
        post_migrate.connect(seal_after_upgrade, sender=self)


def seal_after_upgrade(plan: Any = None, **details: Any) -> None:
    """Counting takes today's models, so it cannot be a migration's step, and waits until all have run."""
    from fairfeed_web.results.sealing import seals

    if plan and not (executor := MigrationExecutor(connection)).migration_plan(
        executor.loader.graph.leaf_nodes()
    ):
        seals.seal_all()
