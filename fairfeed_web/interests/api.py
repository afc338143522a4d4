from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.interests import chips, services
from fairfeed_web.interests.models import Source
from onboarding.matching import Kind
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_SIGNALS, MAX_SYNONYMS, MAX_TEXT_LENGTH, Signal, Stance
from ranking.feeds import draws_cards


class SignalSerializer(serializers.Serializer):
    phrase = serializers.CharField(max_length=MAX_PHRASE_LENGTH)
    stance = serializers.ChoiceField([stance.value for stance in Stance])
    synonyms = serializers.ListField(
        child=serializers.CharField(max_length=MAX_PHRASE_LENGTH),
        max_length=MAX_SYNONYMS,
        required=False,
        help_text="Other words or typical titles that the signal matches by. A language model may suggest some.",
    )
    context = serializers.CharField(  # type: ignore[assignment]
        max_length=MAX_TEXT_LENGTH,
        required=False,
        allow_blank=True,
        help_text="Her own words about it, which shape its matches. Show them with the phrase.",
    )
    unsure = serializers.BooleanField(read_only=True, help_text="The stance is a guess: ask her.")
    alternatives = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="For an unclear need, remedies to offer. One that she picks replaces the phrase; the context stays.",
    )
    clashes_with = serializers.CharField(
        read_only=True, allow_blank=True, help_text="For an avoid, the want whose best matches it would sink."
    )
    kind = serializers.ChoiceField([kind.value for kind in Kind], read_only=True)
    matches = serializers.IntegerField(
        read_only=True, help_text="How many proposals it matches. 0: nothing fits."
    )
    related = serializers.IntegerField(read_only=True, help_text="How many more it lifts for being near.")
    remedies = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="For an avoid, some titles of proposals that reduce the thing. They come first.",
    )
    nearest_topics = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="To offer instead, where nothing fits."
    )
    examples = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="Some titles of its matches. For a want, the first that she will get.",
    )
    closest = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="Where nothing matches, the titles that come first instead.",
    )


class InterestsSerializer(serializers.Serializer):
    signals = serializers.ListField(child=SignalSerializer(), max_length=MAX_SIGNALS)


class TextSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=MAX_TEXT_LENGTH, allow_blank=True)


class ReadingSerializer(InterestsSerializer):
    source = serializers.ChoiceField(Source.values)  # type: ignore[assignment]
    draws_cards = serializers.BooleanField(
        help_text="Some of her cards will be drawn by lot, whatever she would avoid. Tell her before she confirms."
    )
    understood = serializers.BooleanField(
        help_text="False where the reader does not know her language. Then have her choose each stance."
    )


class SignalsAPIView(CitizenAPIView):
    def describe(self, signals: list[Signal]) -> list[dict[str, object]]:
        return [
            asdict(chip.signal)
            | {
                name: getattr(chip, name)
                for name in ("kind", "matches", "related", "nearest_topics", "clashes_with")
            }
            | {
                name: [proposal.title for proposal in getattr(chip, name)]
                for name in ("examples", "remedies", "closest")
            }
            for chip in chips.inspect(self.citizen, signals)
        ]


class InterpretView(SignalsAPIView):
    @extend_schema(
        operation_id="interpret",
        request=TextSerializer,
        responses={200: ReadingSerializer, **errors(400, 401, 404, 409, 415, 429)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Read her own words into signals. Nothing is confirmed: PUT the ones she agrees with to `interests/`."""
        reading = services.interpret(self.citizen, validated(TextSerializer, request)["text"])
        return Response(
            reading._asdict()
            | {"signals": self.describe(reading.signals), "draws_cards": draws_cards(self.citizen.feed_rule)}
        )


class InterestsView(SignalsAPIView):
    @extend_schema(operation_id="interests", responses={200: InterestsSerializer, **errors(401, 404)})
    def get(self, request: Request, slug: str) -> Response:
        """Her confirmed signals."""
        return Response({"signals": self.describe(services.confirmed(self.citizen))})

    @extend_schema(
        operation_id="confirm_interests",
        request=InterestsSerializer,
        responses={200: InterestsSerializer, **errors(400, 401, 404, 409, 415, 429)},
    )
    def put(self, request: Request, slug: str) -> Response:
        """Replace her signals. New signals discard what is left of the current batch."""
        signals = services.with_known_synonyms(
            self.citizen, validated(InterestsSerializer, request)["signals"]
        )
        return Response({"signals": self.describe(services.confirm(self.citizen, signals))})
