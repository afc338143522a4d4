from django.db import models


class Counter(models.Model):
    """Uses of one limit in its current period. In the database, so all processes share it and no Redis is needed."""

    key = models.CharField(max_length=100, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key
