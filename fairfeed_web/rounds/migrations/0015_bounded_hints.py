from typing import Any

from django.db import migrations, models


def keep_the_estimate(apps: Any, schema_editor: Any) -> None:
    """A round that has a rating keeps the estimate that it opened with, and a sealed one what it published."""
    rounds, seals = apps.get_model("rounds", "Round").objects, apps.get_model("results", "Seal").objects
    rounds.filter(models.Q(frozen_at__isnull=False) | models.Q(pk__in=seals.values("round"))).update(
        bounds_hints=False
    )


class Migration(migrations.Migration):
    dependencies = [
        ("results", "0002_public_record"),
        ("rounds", "0014_finish_blackouts"),
    ]

    operations = [
        migrations.AddField(
            model_name="round",
            name="bounds_hints",
            field=models.BooleanField(
                db_default=True,
                default=True,
                editable=False,
                help_text="What a citizen picks for herself is no hint. False where rating began without that.",
            ),
        ),
        migrations.RunPython(keep_the_estimate, migrations.RunPython.noop),
    ]
