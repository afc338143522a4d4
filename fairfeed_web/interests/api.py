from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.core.api import errors, validated
from fairfeed_web.interests import chips, services
from fairfeed_web.interests.models import Source
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_SIGNALS, MAX_SYNONYMS, MAX_TEXT_LENGTH, Signal, Stance


class SignalSerializer(serializers.Serializer):
    phrase = serializers.CharField(max_length=MAX_PHRASE_LENGTH)
    stance = serializers.ChoiceField([stance.value for stance in Stance])
    synonyms = serializers.ListField(
        child=serializers.CharField(max_length=MAX_PHRASE_LENGTH),
        max_length=MAX_SYNONYMS,
        required=False,
        help_text="Other words that the signal matches by. A language model may suggest some.",
    )
    matches = serializers.IntegerField(read_only=True, help_text="How many proposals the signal matches.")
    examples = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="Some of their titles."
    )


class InterestsSerializer(serializers.Serializer):
    signals = serializers.ListField(child=SignalSerializer(), max_length=MAX_SIGNALS)


class TextSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=MAX_TEXT_LENGTH, allow_blank=True)


class ReadingSerializer(InterestsSerializer):
    source = serializers.ChoiceField(Source.values)  # type: ignore[assignment]


class SignalsAPIView(CitizenAPIView):
    def describe(self, signals: list[Signal]) -> list[dict[str, object]]:
        return [
            asdict(chip.signal)
            | {"matches": chip.matches, "examples": [example.title for example in chip.examples]}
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
        return Response({"source": reading.source, "signals": self.describe(reading.signals)})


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
