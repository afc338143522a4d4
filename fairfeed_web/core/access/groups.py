"""Ready-made permission groups, so that nobody needs to be a superuser to do her job."""

from collections.abc import Iterable
from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate


def grant(app: AppConfig, group_name: str, codenames: Iterable[str]) -> None:
    """After each migration, make sure that the group exists and has these permissions of `app`."""

    def ensure(using: str, **details: Any) -> None:
        from django.contrib.auth.management import create_permissions
        from django.contrib.auth.models import Group, Permission

        if "auth_group" not in connections[using].introspection.table_names():
            return  # migrated backwards, or only in part
        create_permissions(app, verbosity=0, using=using)
        permissions = Permission.objects.filter(content_type__app_label=app.label, codename__in=codenames)
        Group.objects.get_or_create(name=group_name)[0].permissions.add(*permissions)

    post_migrate.connect(ensure, sender=app, weak=False)
