from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairfeed_web.core.web.api import errors
from fairfeed_web.core.wording.text import sort_key
from fairfeed_web.rounds.browsing import district_choices
from fairfeed_web.rounds.feed_rules import own_rules
from fairfeed_web.rounds.models import Phase, Proposal, Round
from fairfeed_web.rounds.phases import find_round


class ProposalSerializer(serializers.ModelSerializer):
    topics: serializers.Field = serializers.StringRelatedField(many=True)
    cost = serializers.FloatField(allow_null=True)
    picture = serializers.SerializerMethodField()
    link = serializers.CharField(allow_blank=True)

    class Meta:
        model = Proposal
        fields = [
            *(
                "id",
                "external_id",
                "title",
                "description",
                "topics",
                "cost",
                "district",
                "latitude",
                "longitude",
            ),
            *("picture", "picture_description", "link", "eligible", "withdrawal_reason", "duplicate_of"),
        ]

    def get_picture(self, proposal: Proposal) -> str | None:
        return proposal.picture.url if proposal.picture else None


class StageSerializer(serializers.Serializer):
    name = serializers.CharField(source="stage")
    phase = serializers.ChoiceField([phase.value for phase in Phase])
    opens_at = serializers.DateTimeField(allow_null=True)
    closes_at = serializers.DateTimeField(allow_null=True)


class RoundSerializer(serializers.ModelSerializer):
    feed_rule = serializers.CharField(help_text="A built-in rule, or one that the operator has registered.")
    own_rule = serializers.SerializerMethodField(help_text="The docstring of such a rule.")
    phase = serializers.ChoiceField([phase.value for phase in Phase])
    stages = StageSerializer(source="timetable", many=True)
    topics = serializers.SerializerMethodField()
    districts = serializers.SerializerMethodField()
    budget = serializers.FloatField(allow_null=True)
    idea_link = serializers.CharField(allow_blank=True)

    class Meta:
        model = Round
        fields = [
            *("slug", "title", "description", "language", "currency", "topics", "districts", "is_sample"),
            *("budget", "next_steps", "help_contact", "idea_link"),
            *("phase", "opens_at", "closes_at", "time_zone", *Round.RULES, "own_rule", "stages"),
        ]

    def get_topics(self, round: Round) -> list[str]:
        return sorted(round.topics.values_list("name", flat=True), key=sort_key(round.language))

    def get_own_rule(self, round: Round) -> str | None:
        return own_rules().get(round.feed_rule)

    def get_districts(self, round: Round) -> list[str]:
        return [district.name for district in district_choices(round)]


class RoundView(APIView):
    @extend_schema(operation_id="round", responses={200: RoundSerializer, **errors(404)})
    def get(self, request: Request, slug: str) -> Response:
        """The round, its topics and its public rules."""
        return Response(RoundSerializer(find_round(slug)).data)
