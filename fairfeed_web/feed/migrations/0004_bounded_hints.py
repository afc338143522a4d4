from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("feed", "0003_held_rejects"),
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
    ]
