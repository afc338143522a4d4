from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import authentication, mixins, permissions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.core.web.api import errors, validated
from fairfeed_web.lab import jobs, views
from fairfeed_web.lab.models import Job
from simulation.scenario import Scenario, ScenarioError, parse, parse_toml
from simulation.scenario.presets import presets


class JobSerializer(serializers.ModelSerializer):
    runs_done = serializers.IntegerField()
    message = serializers.CharField(help_text="Why it failed or is waiting; otherwise empty.")
    files: serializers.Field = serializers.StringRelatedField(many=True)

    class Meta:
        model = Job
        fields = [
            *("id", "title", "status", "message", "runs_done", "run_count", "created_at", "finished_at"),
            *("scenario", "seed", "version", "summary", "files"),
        ]


class StartSerializer(serializers.Serializer):
    preset = serializers.ChoiceField(list(presets()), required=False)
    scenario = serializers.JSONField(required=False, help_text="An object, or a scenario file's text.")

    def validate_scenario(self, scenario: Any) -> Scenario:
        try:
            return parse_toml(scenario) if isinstance(scenario, str) else parse(scenario)
        except ScenarioError as error:
            raise serializers.ValidationError(str(error)) from None

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if len(data) != 1:
            raise serializers.ValidationError("Send either a preset or a scenario.")
        return {"scenario": data.get("scenario") or presets()[data["preset"]]}


class IsResearcher(permissions.DjangoModelPermissions):
    perms_map = dict.fromkeys(permissions.SAFE_METHODS, ["lab.view_job"]) | {"POST": ["lab.add_job"]}  # noqa: RUF024


@extend_schema(tags=["simulations"])
@extend_schema_view(
    list=extend_schema(responses={200: JobSerializer(many=True), **errors(401, 403, 404)}),
    retrieve=extend_schema(responses={200: JobSerializer, **errors(401, 403, 404)}),
)
class JobViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """Simulation jobs, for members of the Researchers group."""

    authentication_classes = [authentication.BasicAuthentication, authentication.SessionAuthentication]
    permission_classes = [IsResearcher]
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    lookup_value_regex = r"[0-9]{1,18}"

    @extend_schema(request=StartSerializer, responses={201: JobSerializer, **errors(400, 401, 403, 415, 429)})
    def create(self, request: Request) -> Response:
        job = jobs.start(validated(StartSerializer, request)["scenario"], cast(User, request.user))
        return Response(JobSerializer(job).data, 201)

    @extend_schema(request=None, responses={200: JobSerializer, **errors(401, 403, 404)})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        job = self.get_object()
        jobs.cancel(job, cast(User, request.user))
        return Response(JobSerializer(job).data)

    @extend_schema(request=None, responses={201: JobSerializer, **errors(401, 403, 404, 409, 429)})
    @action(detail=True, methods=["post"])
    def rerun(self, request: Request, pk: str) -> Response:
        return Response(JobSerializer(jobs.rerun(self.get_object(), cast(User, request.user))).data, 201)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY, **errors(401, 403, 404)})
    @action(detail=True, url_path=r"files/(?P<name>[\w.-]+)")
    def file(self, request: Request, pk: str, name: str) -> HttpResponse:
        """One of a finished job's `files`."""
        return views.download(self.get_object().pk, name)
