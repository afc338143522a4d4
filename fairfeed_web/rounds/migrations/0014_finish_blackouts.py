from typing import Any

from django.db import migrations

BLACK = "█████"


def finish_blackouts(apps: Any, schema_editor: Any) -> None:
    """Earlier releases left a blacked-out text in the undo data, and as the “after” of the entry before."""
    changes = apps.get_model("rounds", "Change").objects
    for change in changes.filter(blacked_out=True):
        names = [name for name, text in change.before.items() if text == BLACK]
        for last in apps.get_model("rounds", "LastImport").objects.filter(round=change.round_id):
            for name in names:
                last.previous.get(str(change.proposal_id), {}).pop(name, None)
            last.save()
        if change.kind == "settings":
            earlier = changes.filter(round=change.round_id, kind="settings", pk__lt=change.pk).order_by("-pk")
            for name in names:
                if source := next((entry for entry in earlier if name in entry.after), None):
                    source.after[name] = BLACK
                    source.save()


class Migration(migrations.Migration):
    dependencies = [("rounds", "0013_fingerprints")]

    operations = [migrations.RunPython(finish_blackouts, migrations.RunPython.noop)]
