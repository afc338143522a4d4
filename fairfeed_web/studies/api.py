from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.authentication import CitizenAPIView
from fairfeed_web.citizens.models import Cohort
from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.rounds.api import ProposalSerializer
from fairfeed_web.rounds.models import Proposal
from fairfeed_web.studies import enrolment, observing
from fairfeed_web.studies.forms import QuestionnaireForm
from fairfeed_web.studies.models import Participant, Question, Study


class QuestionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Question
        fields = ["key", "text", "kind", "points", "lowest", "highest"]


class ArmSerializer(serializers.ModelSerializer):
    class Meta:
        model = Cohort
        fields = ["layout", "explanations"]


class ParticipationSerializer(serializers.Serializer):
    arm = ArmSerializer()
    check = ProposalSerializer(many=True, help_text="To mark before she sees the feed.")
    completed = serializers.BooleanField()
    completion_code = serializers.CharField(allow_blank=True)
    completion_url = serializers.CharField(allow_blank=True)


class StudySerializer(serializers.Serializer):
    consent = serializers.CharField()
    version = serializers.IntegerField()
    questions = QuestionSerializer(many=True)
    participation = ParticipationSerializer(allow_null=True)


class CheckSerializer(serializers.Serializer):
    interesting = serializers.ListField(child=serializers.IntegerField(), max_length=20)
    uninteresting = serializers.ListField(child=serializers.IntegerField(), max_length=20)


class AnswersSerializer(serializers.Serializer):
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="Points or text, by key."
    )


class StudyView(CitizenAPIView):
    permission_classes = [AllowAny]

    @extend_schema(operation_id="study", responses={200: StudySerializer, **errors(401, 404)})
    def get(self, request: Request, slug: str) -> Response:
        """The round's study, and her part in it if she sends her token. She consents in `join/`."""
        if (study := Study.objects.filter(round=self.round).first()) is None:
            raise Http404("This round has no study.")
        participant = enrolment.participant_of(self.citizen if request.auth else None)
        consent = participant.consent if participant else study.consent
        document = {
            "consent": consent.text,
            "version": consent.version,
            "questions": study.questions.all(),
            "participation": _participation(participant) if participant else None,
        }
        return Response(StudySerializer(document).data)


class WithdrawView(CitizenAPIView):
    @extend_schema(
        operation_id="withdraw_consent", request=None, responses={204: None, **errors(401, 403, 404)}
    )
    def post(self, request: Request, slug: str) -> Response:
        """Leave the study, which deletes her study data. Her ratings go on counting."""
        enrolment.withdraw(self.citizen)
        return Response(status=204)


class CheckView(CitizenAPIView):
    @extend_schema(
        operation_id="blind_check",
        request=CheckSerializer,
        responses={204: None, **errors(400, 401, 403, 404, 409, 415)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Her marks for the proposals of her check, by id. Only the first call counts."""
        data = validated(CheckSerializer, request)
        marks = dict.fromkeys(data["uninteresting"], False) | dict.fromkeys(data["interesting"], True)
        observing.save_check(self.citizen, marks)
        return Response(status=204)


class AnswersView(CitizenAPIView):
    @extend_schema(
        operation_id="questionnaire",
        request=AnswersSerializer,
        responses={204: None, **errors(400, 401, 403, 404, 409, 415)},
    )
    def post(self, request: Request, slug: str) -> Response:
        """Her answers to the questionnaire, which complete the study. Only the first call counts."""
        answers = validated(AnswersSerializer, request)["answers"]
        form = QuestionnaireForm(enrolment.require_participant(self.citizen).study, answers)
        if answers.keys() - form.fields.keys():
            raise serializers.ValidationError({"answers": f"The questions are: {', '.join(form.fields)}."})
        if not form.is_valid():
            raise serializers.ValidationError(
                {key: [str(problems[0])] for key, problems in form.errors.items()}
            )
        observing.save_answers(self.citizen, form.answers)
        return Response(status=204)


def _participation(participant: Participant) -> dict[str, Any]:
    waiting = [] if participant.checked else list(participant.judgements.values_list("proposal", flat=True))
    return {
        "arm": participant.citizen.cohort,
        "check": Proposal.objects.in_order(waiting),
        "completed": participant.completed,
        "completion_code": participant.study.completion_code if participant.completed else "",
        "completion_url": participant.study.completion_url if participant.completed else "",
    }
