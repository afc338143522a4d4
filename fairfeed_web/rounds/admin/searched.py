from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest

from fairfeed_web.core.wording.text import fold


class SearchedAdmin(admin.ModelAdmin):
    """PostgreSQL refuses even to look for a NUL, and SQLite for a huge number."""

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return "\0" not in value and super().lookup_allowed(lookup, value, request)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> Any:
        """Without regard to accents, which no database lookup offers on both. These tables are small."""
        if not (words := fold(search_term[:200]).split()):
            return queryset, False
        found = [
            pk
            for pk, *texts in queryset.values_list("pk", *self.search_fields)
            if all(word in fold(" ".join(map(str, texts))) for word in words)
        ]
        return queryset.filter(pk__in=found), False

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        try:
            return super().get_changelist_instance(request)
        except OverflowError as error:
            raise IncorrectLookupParameters from error
