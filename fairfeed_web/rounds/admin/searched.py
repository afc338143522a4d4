from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from fairfeed_web.core.text import one_line


class SearchedAdmin(admin.ModelAdmin):
    """Keeps a NUL in an address away from PostgreSQL, which refuses even to look for one."""

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return "\0" not in value and super().lookup_allowed(lookup, value, request)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> Any:
        return super().get_search_results(request, queryset, one_line(search_term))
