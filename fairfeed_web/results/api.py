from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairfeed_web.core.access import throttles
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.results import exporting
from fairfeed_web.results.result import require_closed, result_of
from fairfeed_web.rounds.models import ShortlistRule
from fairfeed_web.rounds.phases import find_round


class EstimateSerializer(serializers.Serializer):
    """How many would have supported it had everybody seen it, with a 95% interval."""

    supporters = serializers.FloatField()
    low = serializers.FloatField()
    high = serializers.FloatField()


class PlaceSerializer(serializers.Serializer):
    external_id = serializers.CharField()
    title = serializers.CharField()
    supports = serializers.IntegerField()
    neutrals = serializers.IntegerField()
    rejects = serializers.IntegerField()
    exposure = serializers.IntegerField()
    net = serializers.FloatField()
    rank = serializers.IntegerField()
    shortlisted = serializers.BooleanField()
    tie = serializers.CharField(allow_blank=True, help_text="What settled a tie: supports, lot or nothing.")
    adjusted = serializers.FloatField(help_text="How well liked in feeds: 1 is typical.")
    adjusted_low = serializers.FloatField()
    adjusted_high = serializers.FloatField()
    feed_views = serializers.IntegerField()
    feed_supports = serializers.IntegerField()
    estimate = EstimateSerializer(allow_null=True, help_text="Null where no cards were drawn by lot.")
    estimated = serializers.FloatField(allow_null=True, help_text="The estimated supporters, less rejects.")
    too_close = serializers.BooleanField(help_text="Its interval holds the shortlist's cut.")


class ShortlistRulesSerializer(serializers.Serializer):
    shortlist_rule = serializers.ChoiceField(ShortlistRule.choices)
    shortlist_size = serializers.IntegerField()
    reject_cap = serializers.FloatField()
    supports_per_reject = serializers.IntegerField()
    lot_seed = serializers.IntegerField()
    needs_support = serializers.BooleanField()
    bounds_hints = serializers.BooleanField()


class SealSerializer(serializers.Serializer):
    version = serializers.IntegerField()
    sha256 = serializers.CharField()


class VersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=10**6, help_text="Default: the newest."
    )


class RoundResultSerializer(serializers.Serializer):
    round = serializers.CharField()
    verified = serializers.BooleanField()
    simulated = serializers.BooleanField()
    closed = serializers.BooleanField()
    notices = serializers.ListField(child=serializers.CharField())
    citizens = serializers.IntegerField(help_text="Who rated at least once.")
    seal = SealSerializer()
    rules = ShortlistRulesSerializer()
    decided_by = serializers.ChoiceField(
        ["score", "supports", "lot"], help_text="The shortlist's last place."
    )
    proposals = PlaceSerializer(many=True)


class ResultsView(APIView):
    authentication_classes = ()

    @extend_schema(
        operation_id="results",
        parameters=[VersionSerializer],
        responses={200: RoundResultSerializer, **errors(400, 403, 404, 429)},
    )
    def get(self, request: Request, slug: str) -> Response:
        """Every eligible proposal, best first. For anyone, once the round has closed."""
        round, version = find_round(slug), validated(VersionSerializer, request).get("version")
        if version is None:
            require_closed(round)
        throttles.spend(exporting.DOWNLOADS, throttles.client_address(request._request))
        return Response(exporting.document(result_of(round, version)))
