"""The undocumented parts of libraries that we use. pyproject.toml names the files, and bounds each library."""

import asyncio
import importlib
import inspect
import io
import tomllib
from functools import reduce
from unittest.mock import Mock

import numpy as np
import openpyxl
import pytest
from django import forms
from django.db import connection
from packaging.requirements import Requirement

from fairfeed_web.core.db.queries import prepared
from fairfeed_web.imports.files.writing import write_xlsx
from fairfeed_web.rounds.models import Round
from tests.factories import CHECKOUT

# By library: what we call or override, with the parameters that it must begin with.
PARTS = {
    "authlib": {
        "authlib.common.urls:add_params_to_uri": "uri params",
        "authlib.oauth2.rfc7636:create_s256_code_challenge": "code_verifier",
        "authlib.oidc.core:CodeIDToken.validate": "self now leeway",
    },
    "babel": {"babel.localedata:exists": "name"},
    "billiard": {"billiard.process:active_children": ""},
    "django": {
        "django.contrib.admin:ModelAdmin.get_changelist_instance": "self request",
        "django.contrib.admin.actions:delete_selected.short_description.format": None,
        "django.contrib.admin.options:IncorrectLookupParameters": None,
        "django.contrib.auth.management:create_permissions": "app_config verbosity interactive using",
        "django.contrib.contenttypes.views:shortcut": "request content_type_id object_id",
        "django.db.migrations.executor:MigrationExecutor.migration_plan": "self targets",
        "django.db.migrations.graph:MigrationGraph.leaf_nodes": "self",
        "django.db:connection.ensure_connection": "",
        "django.db:connection.in_atomic_block": None,
        "django.db:connection.introspection.table_names": "",
        "django.db:connection.make_cursor": "cursor",
        "django.db:connection.make_debug_cursor": "cursor",
        "django.db:connection.ops.adapt_datetimefield_value": "value",
        "django.db:connection.queries_logged": None,
        "django.db:connection.wrap_database_errors": None,
        "django.http:parse_cookie": "cookie",
    },
    "djangorestframework": {"rest_framework.serializers:Serializer.run_validation": "self data"},
    "fast-universal-sentence-encoder": {"usem3:USE.encode": "self"},
    "gunicorn": {
        "gunicorn.arbiter:Arbiter.WORKERS.values": None,
        "gunicorn.arbiter:Arbiter.num_workers": None,
        "gunicorn.workers.base:Worker": "age",
        "gunicorn.workers.base:Worker.load_wsgi": "self",
    },
    "httptools": {"httptools:HttpRequestParser.set_dangerous_leniencies": None},
    "kombu": {
        "kombu.transport.filesystem:Channel._get": "self queue",
        "kombu.transport.filesystem:Channel._put": "self queue",
    },
    "numba": {
        "numba.core.cgutils:get_or_insert_function": "module fnty name",
        "numba.core.cgutils:unpack_tuple": "builder tup",
    },
    "openai": {f"openai.{name}:log": None for name in ("_base_client", "_response", "_legacy_response")},
    "openpyxl": {"openpyxl.cell:Cell.quotePrefix": None},
    "uvicorn": {
        "uvicorn.protocols.http.httptools_impl:HttpToolsProtocol.on_headers_complete": "self",
        "uvicorn.protocols.http.httptools_impl:HttpToolsProtocol.on_message_begin": "self",
        "uvicorn.protocols.http.httptools_impl:HttpToolsProtocol.on_message_complete": "self",
        "uvicorn.protocols.http.httptools_impl:HttpToolsProtocol.send_400_response": "self msg",
        "uvicorn.protocols.http.httptools_impl:HttpToolsProtocol.shutdown": "self",
    },
    "uvicorn-worker": {"uvicorn_worker:UvicornWorker.CONFIG_KWARGS": None},
    "wordfreq": {},  # only its files
}


def test_exactly_these_libraries_have_an_upper_bound():
    listed = map(
        Requirement, tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"]
    )
    assert {one.name for one in listed if any(bound.operator == "<" for bound in one.specifier)} == set(PARTS)


@pytest.mark.parametrize("library", [library for library, parts in PARTS.items() if parts])
def test_each_part_is_there_and_takes_what_we_give_it(library):
    for address, parameters in PARTS[library].items():
        module, _, path = address.partition(":")
        *owners, name = path.split(".")
        owner = reduce(getattr, owners, importlib.import_module(module))
        assert name in dir(owner) or hasattr(owner, name), address
        if parameters is not None:
            expected = parameters.split()
            assert list(inspect.signature(getattr(owner, name)).parameters)[: len(expected)] == expected, (
                address
            )


def test_djangos_compiler_gives_the_rows_that_the_queryset_would(round):
    def build(pk):
        return Round.objects.filter(pk=pk).values_list("slug", "closes_at", "bounds_hints")

    assert list(map(tuple, prepared(build)(round.pk))) == list(build(round.pk))
    assert connection.in_atomic_block


def test_a_django_form_has_a_last_step_of_cleaning_and_knows_which_field_changed():
    class Form(forms.Form):
        name = forms.CharField(initial="old")

        def _post_clean(self):
            self.add_error(None, "last")

    assert Form({"name": "new"}).non_field_errors() == ["last"]
    assert [Form({"name": name})["name"]._has_changed() for name in ("old", "new")] == [False, True]


def test_django_sorts_the_accepted_languages():
    from django.utils.translation.trans_real import parse_accept_lang_header

    assert list(parse_accept_lang_header("fr;q=0.5, de-AT")) == [("de-at", 1.0), ("fr", 0.5)]


def test_the_rest_framework_keeps_djangos_request_and_names_the_challenge(rf):
    from rest_framework.authentication import BasicAuthentication
    from rest_framework.exceptions import NotAuthenticated
    from rest_framework.views import APIView

    view, plain, error = (
        APIView(authentication_classes=[BasicAuthentication]),
        rf.get("/"),
        NotAuthenticated(),
    )
    view.request = view.initialize_request(plain)
    view.handle_exception(error)
    assert view.request._request is plain
    assert error.auth_header.startswith("Basic")


def test_the_embedder_can_be_kept_to_one_thread():
    from usem3 import USE

    assert "threads" in inspect.signature(USE).parameters


def test_gunicorn_tells_a_new_server_that_it_inherits_the_socket():
    from gunicorn.arbiter import Arbiter

    assert "GUNICORN_PID" in inspect.getsource(Arbiter.reexec)


def test_uvicorn_lets_us_decline_an_upgrade_and_close_after_the_answer():
    from uvicorn import Config
    from uvicorn.server import ServerState

    from fairfeed_web.core.server.worker import Connection

    async def echo(scope, receive, send):
        body = (await receive())["body"]
        await send({"type": "http.response.start", "status": 200, "headers": [(b"content-length", b"2")]})
        await send({"type": "http.response.body", "body": body})

    async def exchange():
        config, state = Config(echo, ws="none", log_config=None, access_log=False), ServerState()
        protocol = Connection(config, state, {}, asyncio.get_running_loop())
        protocol.connection_made(transport)
        protocol.data_received(
            b"PUT / HTTP/1.1\r\nConnection: upgrade\r\nUpgrade: h2c\r\nContent-Length: 2\r\n\r\nhi"
        )
        protocol.shutdown()
        await asyncio.gather(*state.tasks)

    transport = Mock(**{"get_extra_info.return_value": None, "is_closing.return_value": False})
    asyncio.run(exchange())
    answer = b"".join(call.args[0] for call in transport.write.call_args_list)
    assert answer.startswith(b"HTTP/1.1 200")
    assert answer.endswith(b"connection: close\r\n\r\nhi")


def test_kombu_reads_what_we_write_and_passes_over_half_a_message(tmp_path):
    from kombu import Connection

    folders = {name: str(tmp_path) for name in ("data_folder_in", "data_folder_out")}
    options = folders | {"control_folder": str(tmp_path / "control")}
    (tmp_path / "0_half.jobs.msg").write_text('{"bo')
    with Connection(
        transport="fairfeed_web.core.jobs.folder_broker:Transport", transport_options=options
    ) as broker:
        queue = broker.SimpleQueue("jobs", no_ack=True)
        queue.put({"job": 1})
        assert len(list(tmp_path.glob("*.jobs.msg"))) == 2
        assert queue.get_nowait().payload == {"job": 1}


def test_numba_compiles_our_own_instructions_and_counts_no_references():
    from numba import njit

    from simulation.engine.compiler import OPTIONS, entry_point
    from simulation.engine.machine import BLOCK, top_of_block

    keys, top = np.arange(2 * BLOCK) % 7, njit(**OPTIONS)(lambda keys: top_of_block(keys, BLOCK))
    assert entry_point(top, keys)(keys) == (BLOCK + keys[BLOCK:].argmax(), 6)
    assert "NRT_incref" not in top.inspect_llvm(top.signatures[0])


def test_the_openai_sdk_logs_under_the_names_that_we_filter():
    for address in PARTS["openai"]:
        module = importlib.import_module(address.partition(":")[0])
        assert module.log.name == module.__name__


def test_openpyxl_writes_a_formula_as_text_when_told_to():
    cell = openpyxl.load_workbook(io.BytesIO(write_xlsx(["title"], [["=1+1"]]))).active["A2"]
    assert (cell.value, cell.data_type, cell.quotePrefix) == ("=1+1", "s", True)


def test_wordfreqs_files_hold_what_its_own_reader_finds():
    import wordfreq

    from onboarding.builtin.spelling import _bands

    zipf, words = next((zipf, words) for zipf, words in _bands("en", "small") if words)
    assert zipf == pytest.approx(wordfreq.zipf_frequency(words[0], "en", "small"), abs=0.02)
