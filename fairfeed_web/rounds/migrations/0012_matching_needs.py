from typing import Any

from django.db import migrations, models


def keep_the_order(apps: Any, schema_editor: Any) -> None:
    """A round that has a rating keeps the order that it opened with, and so does its preview."""
    rounds = apps.get_model("rounds", "Round").objects
    begun = rounds.filter(frozen_at__isnull=False).values("pk")
    rounds.filter(models.Q(pk__in=begun) | models.Q(preview_of__in=begun)).update(matches_needs=False)


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0011_own_rules_and_panels"),
    ]

    operations = [
        migrations.AddField(
            model_name="round",
            name="matches_needs",
            field=models.BooleanField(
                db_default=True,
                default=True,
                editable=False,
                help_text="Her wishes lead, and are matched by needs. False where rating began without that.",
            ),
        ),
        migrations.RunPython(keep_the_order, migrations.RunPython.noop),
    ]
