"""The API's side of a visit: a bearer token names the citizen."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.generics import GenericAPIView
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.views import APIView

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.settling import catch_up
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.phases import find_round


def bearer_token(request: Request) -> str:
    scheme, _, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    return str(token.strip()) if scheme.lower() == "bearer" else ""


class CitizenToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Citizen] | None:
        context = request.parser_context or {}
        slug = context["kwargs"]["slug"]
        if citizen := joining.recognise(slug, bearer_token(request)):
            catch_up(citizen.round)
            return AnonymousUser(), citizen
        context["round"] = find_round(slug)  # an unknown round is a 404, with any token or none
        if request.META.get("HTTP_AUTHORIZATION"):
            raise exceptions.AuthenticationFailed("This is not a token of this round. POST to join/ for one.")
        return None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class CitizenTokenScheme(OpenApiAuthenticationExtension):
    target_class = CitizenToken
    name = "citizenToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "The token that join/ returned."}


class HasJoined(BasePermission):
    def has_permission(self, request: Request, view: APIView) -> bool:
        return isinstance(request.auth, Citizen)


class CitizenAPIView(GenericAPIView):
    """An endpoint about the citizen who calls it. No address names another citizen."""

    authentication_classes = [CitizenToken]
    permission_classes = [HasJoined]

    @property
    def citizen(self) -> Citizen:
        assert isinstance(self.request.auth, Citizen)
        return self.request.auth

    @property
    def round(self) -> Round:
        return self.citizen.round if self.request.auth else self.request.parser_context["round"]
