from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("feed", "0002_jury"),
    ]

    operations = [
        migrations.AddField(
            model_name="rating",
            name="held_reject",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="She would reject it, but had not earned a reject yet.",
            ),
        ),
    ]
