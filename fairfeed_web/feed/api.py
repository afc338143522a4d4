from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.feed import batches, contesting, explanations, ratings, storage
from fairfeed_web.feed import serializers as shapes
from fairfeed_web.interests import searching
from fairfeed_web.rounds import browsing
from fairfeed_web.rounds.api import ProposalSerializer


class FeedView(CitizenAPIView):
    @extend_schema(operation_id="feed", responses={200: shapes.FeedSerializer, **errors(401, 404, 409)})
    def get(self, request: Request, slug: str) -> Response:
        """The unrated cards of her current batch, else a new batch of ten. No cards: she has rated everything."""
        feed = batches.serve(self.citizen)
        records = storage.records_in(self.round, [card.proposal_id for card in feed.unrated])
        cards, explained, rule = [], self.citizen.cohort.explanations, self.citizen.feed_rule
        for card in (card for card in feed.unrated if card.proposal_id in records):
            score = {"match": card.match, "boost": card.boost, "penalty": card.penalty, "total": card.total}
            reasons = explanations.reasons(card, rule) if explained else []
            cards.append(
                {
                    **records[card.proposal_id],
                    "position": card.position,
                    "signal": card.signal if explained else "",
                    "related_to": card.related if explained else "",
                    "boosted": card.lifted and explained,
                    "drawn": card.drawn,
                    "score": score,
                    "reasons": reasons,
                }
            )
        available = feed.allowance.rejects_available
        return Response({"cards": cards, "remaining": feed.remaining, "rejects_available": available})


class PassedView(CitizenAPIView):
    @extend_schema(
        operation_id="pass_cards",
        request=shapes.PassedSerializer,
        responses={200: shapes.PassedSerializer, **errors(400, 401, 404, 409, 415)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Count cards that she saw and moved past as implicit neutrals. Returns those that were counted."""
        proposals = validated(shapes.PassedSerializer, request)["proposals"]
        return Response({"proposals": ratings.pass_over(self.citizen, proposals)})


class NotMeantView(CitizenAPIView):
    @extend_schema(
        operation_id="remove_match",
        request=shapes.NotMeantSerializer,
        responses={200: shapes.NotMeantSerializer, **errors(400, 401, 404, 409, 415)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """“This isn't what I meant”: remove the match that a card of her batch names. It is ranked anew later."""
        proposal = validated(shapes.NotMeantSerializer, request)["proposal"]
        return Response({"proposal": proposal, "signal": contesting.contest(self.citizen, proposal)})


class RateView(CitizenAPIView):
    @extend_schema(
        operation_id="rate",
        request=shapes.RateSerializer,
        responses={200: shapes.RatedSerializer, **errors(400, 401, 404, 409, 415)},
    )
    def put(self, request: Request, slug: str, proposal_id: int) -> Response:
        """Save or change her rating of a proposal. 409 is `reject_locked`, `round_closed` or `not_eligible`."""
        data = validated(shapes.RateSerializer, request)
        allowance = ratings.rate(self.citizen, proposal_id, data["value"], data.get("reason") or "")
        counts = {name: getattr(allowance, name) for name in ("supports", "rejects", "rejects_available")}
        return Response({"value": data["value"], **counts})


class RatingsView(CitizenAPIView):
    @extend_schema(
        operation_id="ratings", responses={200: shapes.RatingSerializer(many=True), **errors(401, 404)}
    )
    def get(self, request: Request, slug: str) -> Response:
        """Her own ratings, newest first."""
        page = self.paginate_queryset(self.citizen.ratings.select_related("proposal").order_by("-pk"))
        return self.get_paginated_response(shapes.RatingSerializer(page, many=True).data)


class ProposalsView(CitizenAPIView):
    permission_classes = [AllowAny]

    @extend_schema(
        operation_id="proposals",
        parameters=[shapes.SearchSerializer],
        responses={200: ProposalSerializer(many=True), **errors(400, 401, 404)},
    )
    def get(self, request: Request, slug: str) -> Response:
        """Eligible proposals: best first for `q`, and else shuffled, in her own way if she sends her token."""
        round, query = self.round, validated(shapes.SearchSerializer, request)
        seed = self.citizen.seed if request.auth else round.pk
        found: Any = searching.search(
            round, words=query["q"], topic=query["topic"], district=query["district"], seed=seed
        )
        ids: Any = self.paginate_queryset(found)  # a list pages as well as a queryset
        records = storage.records_in(round, ids)
        return self.get_paginated_response([records[pk] for pk in ids if pk in records])


class ProposalView(CitizenAPIView):
    permission_classes = [AllowAny]

    @extend_schema(operation_id="proposal", responses={200: ProposalSerializer, **errors(401, 404)})
    def get(self, request: Request, slug: str, proposal_id: int) -> Response:
        """One proposal, eligible or not."""
        return Response(ProposalSerializer(browsing.find_proposal(self.round, proposal_id)).data)
