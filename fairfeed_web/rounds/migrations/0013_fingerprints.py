import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0012_matching_needs"),
    ]

    operations = [
        migrations.CreateModel(
            name="Imported",
            fields=[
                (
                    "proposal",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="imported",
                        serialize=False,
                        to="rounds.proposal",
                    ),
                ),
                ("ids", models.JSONField(default=list, help_text="Under which files have listed it.")),
                ("values", models.JSONField(default=dict, help_text="A fingerprint for each field.")),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BlackedOut",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_word", models.CharField(max_length=16)),
                ("length", models.PositiveIntegerField(help_text="In words.")),
                ("all_words", models.CharField(max_length=16)),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blacked_out",
                        to="rounds.round",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
