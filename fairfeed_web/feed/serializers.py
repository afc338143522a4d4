from typing import Any

from rest_framework import serializers

from fairfeed_web.feed.batches import BATCH_SIZE
from fairfeed_web.feed.models import Rating, Reason, Value
from fairfeed_web.rounds.api import ProposalSerializer
from fairfeed_web.rounds.browsing import MAX_QUERY_LENGTH
from fairfeed_web.rounds.sizes import MAX_DISTRICT, MAX_TOPIC


class ScoreSerializer(serializers.Serializer):
    """total = match + boost − penalty. All four are 0 under a baseline rule, which has no such parts."""

    match = serializers.FloatField()
    boost = serializers.FloatField()
    penalty = serializers.FloatField()
    total = serializers.FloatField()


class CardSerializer(ProposalSerializer):
    position = serializers.IntegerField(help_text="In her whole feed, from 0.")
    signal = serializers.CharField(allow_blank=True, help_text="The phrase of hers that it matches, if any.")
    related_to = serializers.CharField(
        allow_blank=True, help_text="The phrase that it is merely near, if any."
    )
    boosted = serializers.BooleanField(help_text="Moved up because few have seen it: give it a blue frame.")
    drawn = serializers.BooleanField(
        help_text="Drawn by lot, so neither her signals nor the score placed it."
    )
    score = ScoreSerializer()
    reasons = serializers.ListField(child=serializers.CharField())

    class Meta(ProposalSerializer.Meta):
        fields = [
            *ProposalSerializer.Meta.fields,
            "position",
            "signal",
            "related_to",
            "boosted",
            "drawn",
            "score",
            "reasons",
        ]


class FeedSerializer(serializers.Serializer):
    cards = CardSerializer(many=True)
    remaining = serializers.IntegerField(help_text="Eligible proposals that she has not rated, with these.")
    rejects_available = serializers.IntegerField()


class PassedSerializer(serializers.Serializer):
    proposals = serializers.ListField(child=serializers.IntegerField(), max_length=BATCH_SIZE)


class NotMeantSerializer(serializers.Serializer):
    proposal = serializers.IntegerField()
    signal = serializers.CharField(read_only=True)


class ValueField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(Value.choices, **options)

    def to_internal_value(self, data: Any) -> Any:
        if type(data) is not int or data not in Value.values:  # true and "1" are not ratings
            raise serializers.ValidationError("Use -1 (reject), 0 (neutral) or 1 (support).")
        return data


class RateSerializer(serializers.Serializer):
    value = ValueField()
    reason = serializers.ChoiceField(
        Reason.choices,
        required=False,
        allow_blank=True,
        allow_null=True,
        help_text="Kept with a reject only.",
    )


class RatedSerializer(serializers.Serializer):
    """The saved value and her own counts."""

    value = ValueField()
    supports = serializers.IntegerField()
    rejects = serializers.IntegerField()
    rejects_available = serializers.IntegerField()


class RatingSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(source="proposal_id", help_text="The proposal's.")
    external_id = serializers.CharField(source="proposal.external_id")
    title = serializers.CharField(source="proposal.title")
    position = serializers.IntegerField(allow_null=True, help_text="In her feed; null if rated directly.")

    class Meta:
        model = Rating
        fields = ["id", "external_id", "title", "value", "reason", "implicit", "held_reject", "position"]


class SearchSerializer(serializers.Serializer):
    q = serializers.CharField(max_length=MAX_QUERY_LENGTH, default="", allow_blank=True)
    topic = serializers.CharField(
        max_length=MAX_TOPIC, default="", allow_blank=True, help_text="A topic's name."
    )
    district = serializers.CharField(max_length=MAX_DISTRICT, default="", allow_blank=True)
