from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.ideas import _fates, sending
from fairfeed_web.ideas.drafts import TEXTS, Draft
from fairfeed_web.ideas.models import MAX_TITLE, Idea, Status
from fairfeed_web.rounds.phases import find_round


def _optional(name: str, help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(
        max_length=TEXTS[name][0], required=False, allow_blank=True, allow_null=True, help_text=help_text
    )


class DraftSerializer(serializers.Serializer):
    title = serializers.CharField(max_length=MAX_TITLE)
    description = _optional("description")
    topic = _optional(
        "topic", "The name of one of the round's topics. Without it, one is suggested from her words."
    )
    district = _optional("district")
    place = _optional("place", "In words.")


class IdeaSerializer(serializers.ModelSerializer):
    status = serializers.CharField(help_text=", ".join(Status.values))
    reason = serializers.CharField(allow_blank=True, help_text="Why it was declined.")
    proposal = serializers.SerializerMethodField(
        help_text="The id of the proposal that it became, or that it was declined for repeating."
    )

    class Meta:
        model = Idea
        fields = ["id", *TEXTS, "is_topic_suggested", "status", "reason", "proposal"]

    def get_proposal(self, idea: Idea) -> int | None:
        proposal = _fates.public_proposal(idea)
        return proposal.pk if proposal else None


class LookUpSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=sending.MAX_LOOK_UP, allow_blank=True)


class SimilarProposalSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    external_id = serializers.CharField()
    title = serializers.CharField()


class HintsSerializer(serializers.Serializer):
    proposals = SimilarProposalSerializer(many=True)
    topic = serializers.CharField(allow_null=True)


class IdeasView(CitizenAPIView):
    @extend_schema(operation_id="my_ideas", responses={200: IdeaSerializer(many=True), **errors(401, 404)})
    def get(self, request: Request, slug: str) -> Response:
        """Her own ideas, oldest first."""
        page = self.paginate_queryset(
            self.citizen.ideas.select_related("proposal", "duplicate_of").order_by("pk")
        )
        return self.get_paginated_response(IdeaSerializer(page, many=True).data)

    @extend_schema(
        operation_id="send_idea",
        request=DraftSerializer,
        responses={201: IdeaSerializer, **errors(400, 401, 404, 409, 415, 429)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Send an idea. The same words again give the same idea, so a request is safe to repeat."""
        sending.spend_a_write(request)
        return Response(IdeaSerializer(sending.send(self.citizen, _draft(request))).data, 201)


class IdeaView(CitizenAPIView):
    @extend_schema(operation_id="my_idea", responses={200: IdeaSerializer, **errors(401, 404)})
    def get(self, request: Request, slug: str, idea_id: int) -> Response:
        """One of her own."""
        return Response(IdeaSerializer(sending.hers(self.citizen, idea_id)).data)

    @extend_schema(
        operation_id="change_idea",
        request=DraftSerializer,
        responses={200: IdeaSerializer, **errors(400, 401, 404, 409, 415, 429)},
    )
    def put(self, request: Request, slug: str, idea_id: int) -> Response:
        """Replace its texts, until staff have decided. A picture that she sent on the page stays."""
        sending.spend_a_write(request)
        draft = _draft(request, sending.picture_of(sending.hers(self.citizen, idea_id)))
        return Response(IdeaSerializer(sending.change(self.citizen, idea_id, draft)).data)

    @extend_schema(operation_id="withdraw_idea", responses={200: IdeaSerializer, **errors(401, 404, 409)})
    def delete(self, request: Request, slug: str, idea_id: int) -> Response:
        """Withdraw it, until staff have decided."""
        return Response(IdeaSerializer(sending.withdraw(self.citizen, idea_id)).data)


class SimilarView(CitizenAPIView):
    @extend_schema(
        operation_id="similar_proposals",
        request=LookUpSerializer,
        responses={200: HintsSerializer, **errors(400, 401, 404, 415, 429)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """At most three proposals that are like this text, best first, and a topic for it. Nothing is stored."""
        sending.spend_a_look_up(request)
        found = sending.hints(self.round, validated(LookUpSerializer, request)["text"])
        return Response(HintsSerializer(found).data)


class DeclinedView(GenericAPIView):
    authentication_classes = ()

    @extend_schema(operation_id="declined_ideas", responses={200: IdeaSerializer(many=True), **errors(404)})
    def get(self, request: Request, slug: str) -> Response:
        """The declined ideas that are listed in public, with their reasons, newest first."""
        listed = find_round(slug).ideas.listed().select_related("duplicate_of").order_by("-pk")
        return self.get_paginated_response(IdeaSerializer(self.paginate_queryset(listed), many=True).data)


def _draft(request: Request, picture: bytes = b"") -> Draft:
    texts = {name: text or "" for name, text in validated(DraftSerializer, request).items()}
    return Draft(**texts, picture=picture)
