from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairfeed_web.citizens import codes, joining, privacy
from fairfeed_web.citizens.authentication import CitizenAPIView, bearer_token
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.rounds.phases import find_round


class JoinSerializer(serializers.Serializer):
    code = serializers.CharField(
        max_length=codes.MAX_TYPED,
        required=False,
        allow_blank=True,
        allow_null=True,
        help_text="Her voter code, in any case and with or without spaces and dashes.",
    )
    consent = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Her answer to the consent text in `study/`. Ignored if no study is asking her.",
    )


class JoinedSerializer(serializers.Serializer):
    token = serializers.CharField()
    verified = serializers.BooleanField()


class JoinView(APIView):
    @extend_schema(
        operation_id="join",
        request=JoinSerializer,
        responses={200: JoinedSerializer, **errors(400, 403, 404, 409, 415, 429)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Become a citizen of the round. Send the token as `Authorization: Bearer TOKEN` from then on."""
        round = find_round(slug)
        data = validated(JoinSerializer, request)
        citizen, token = joining.admit(request, round, data.get("code") or "")
        joining.joined_by_api.send(JoinView, citizen=citizen, consent=data.get("consent"))
        return Response({"token": token, "verified": citizen.verified})


class SignOutView(CitizenAPIView):
    @extend_schema(operation_id="sign_out", request=None, responses={204: None, **errors(401, 404)})
    def post(self, request: Request, slug: str) -> Response:
        """Make this token useless. Her voter code gives a new one."""
        joining.sign_out(bearer_token(request))
        return Response(status=204)


class DataView(CitizenAPIView):
    @extend_schema(operation_id="my_data", responses={200: OpenApiTypes.OBJECT, **errors(401, 404)})
    def get(self, request: Request, slug: str) -> Response:
        """Everything that is stored about her."""
        return Response(privacy.data_of(self.citizen))

    @extend_schema(operation_id="erase_my_data", responses={204: None, **errors(401, 404)})
    def delete(self, request: Request, slug: str) -> Response:
        """Erase her text, signals and tokens. Her ratings count anonymously, and her code stays used."""
        privacy.erase(self.citizen)
        return Response(status=204)
