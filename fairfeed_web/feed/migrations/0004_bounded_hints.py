from typing import Any

from django.db import migrations, models


def deal_again(apps: Any, schema_editor: Any) -> None:
    """Cards dealt in a round that nobody has rated do not say whether they are hints. Her draws stay."""
    batches = apps.get_model("feed", "Batch").objects.filter(citizen__round__bounds_hints=True)
    batches.exclude(draws=[]).update(stored_cards=[])


class Migration(migrations.Migration):
    dependencies = [
        ("feed", "0003_held_rejects"),
        ("rounds", "0015_bounded_hints"),
    ]

    operations = [
        migrations.AddField(
            model_name="rating",
            name="no_hint",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="She could pick this proposal, so the rating speaks for her alone.",
            ),
        ),
        migrations.RunPython(deal_again, migrations.RunPython.noop),
    ]
