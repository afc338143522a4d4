from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.core.access import throttles
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.imports.exporting import plain_number
from fairfeed_web.results.api import SealSerializer
from fairfeed_web.results.exporting import DOWNLOADS
from fairfeed_web.rounds.phases import find_round
from fairfeed_web.voting import _exporting, casting
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.setting_up import MAX_CHOICES


class ChoicesSerializer(serializers.Serializer):
    chosen = serializers.ListField(child=serializers.IntegerField(), max_length=MAX_CHOICES)


class OptionSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The proposal's.")
    external_id = serializers.CharField()
    title = serializers.CharField()
    cost = serializers.FloatField()


class BallotSerializer(ChoicesSerializer):
    projects = OptionSerializer(many=True, help_text="In her own random order, which stays the same.")
    budget = serializers.FloatField()
    min = serializers.IntegerField()
    max = serializers.IntegerField(allow_null=True)
    receipt = serializers.CharField(allow_null=True, help_text="Null unless she has voted.")


class BallotView(CitizenAPIView):
    @extend_schema(operation_id="ballot", responses={200: BallotSerializer, **errors(401, 404, 409)})
    def get(self, request: Request, slug: str) -> Response:
        """The final vote's projects and her choices, from its opening on."""
        return Response(self._shown(casting.cast_by(self.citizen, self.round)))

    @extend_schema(
        operation_id="cast_ballot",
        request=ChoicesSerializer,
        responses={200: BallotSerializer, **errors(400, 401, 404, 409, 415)},
    )
    def put(self, request: Request, slug: str) -> Response:
        """Cast her ballot, in place of any earlier one. Repeating a call changes nothing."""
        return Response(
            self._shown(casting.cast(self.citizen, validated(ChoicesSerializer, request)["chosen"]))
        )

    def _shown(self, cast: casting.Cast) -> dict[str, Any]:
        offer = cast.offer
        return {
            "projects": [
                {"id": pk, "external_id": number, "title": title, "cost": plain_number(cost)}
                for pk, number, title, cost in offer.in_order(self.citizen.seed)
            ],
            "budget": plain_number(offer.budget),
            "min": offer.least,
            "max": offer.most,
            "chosen": [pk for pk in cast.chosen if pk in offer.options],
            "receipt": cast.receipt,
        }


class ProjectUpdateSerializer(serializers.Serializer):
    date = serializers.DateField()
    status = serializers.CharField()
    note = serializers.CharField(allow_blank=True)


class CountedProjectSerializer(OptionSerializer):
    votes = serializers.IntegerField()
    funded = serializers.BooleanField()
    paper_votes = serializers.IntegerField(help_text="Among its votes.")
    why = serializers.CharField()
    status = serializers.CharField(
        allow_null=True, help_text="If funded: planned, under_way, done or dropped."
    )
    updates = ProjectUpdateSerializer(many=True)


class VoteResultSerializer(serializers.Serializer):
    round = serializers.CharField()
    verified = serializers.BooleanField()
    simulated = serializers.BooleanField()
    rule = serializers.CharField(help_text="equal-shares, greedy or greedy-no-skip.")
    decided_by = serializers.CharField(help_text="The rule, or greedy if the comparison took its outcome.")
    currency = serializers.CharField(allow_blank=True)
    budget = serializers.FloatField()
    spent = serializers.FloatField()
    ballots = serializers.IntegerField()
    paper_ballots = serializers.IntegerField(help_text="Among the ballots.")
    paper_ballots_without_code = serializers.IntegerField()
    seal = SealSerializer()
    projects = CountedProjectSerializer(many=True, help_text="Most votes first.")
    withdrawn = serializers.ListField(child=serializers.CharField(), help_text="Their external ids.")


class VoteView(APIView):
    authentication_classes = ()

    @extend_schema(operation_id="vote", responses={200: VoteResultSerializer, **errors(403, 404, 429)})
    def get(self, request: Request, slug: str) -> Response:
        """The final vote's result, for anyone. Between the close and the seal, the 403's code is `being_counted`."""
        result = result_of(find_round(slug))
        throttles.spend(DOWNLOADS, throttles.client_address(request._request))
        return Response(_exporting.document(result))
