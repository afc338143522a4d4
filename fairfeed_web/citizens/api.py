from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fairfeed_web.citizens import joining
from fairfeed_web.core.api import errors, validated
from fairfeed_web.rounds.phases import find_round


class JoinSerializer(serializers.Serializer):
    pass


class JoinedSerializer(serializers.Serializer):
    token = serializers.CharField()
    verified = serializers.BooleanField()


class JoinView(APIView):
    @extend_schema(
        operation_id="join",
        request=JoinSerializer,
        responses={200: JoinedSerializer, **errors(400, 403, 404, 409, 415)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Become a citizen of the round. Send the token as `Authorization: Bearer TOKEN` from then on."""
        round = find_round(slug)
        validated(JoinSerializer, request)
        citizen, token = joining.join(round)
        return Response({"token": token, "verified": citizen.verified})
