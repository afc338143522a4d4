"""Every route of the site, who may use it, and a real address for it."""

import re

from django.contrib.contenttypes.models import ContentType
from django.urls import get_resolver

from tests.bad_input.city import PICTURE

ROLES = ("stranger", "outsider", "researcher", "clerk")  # the outsider is a citizen of another round
ANYONE, STAFF, NOBODY = set(ROLES), {"researcher", "clerk"}, set()
CLERK, RESEARCHER = {"clerk"}, {"researcher"}
WITHOUT_A_TOKEN = ANYONE - {"outsider"}  # her token is refused, not ignored


def under(prefix, audience, routes):
    return {prefix + route.removeprefix("."): audience for route in routes.split()}


def model_admin(model, audience):
    return under(f"admin/{model}/", audience, ". add/ <>/history/ <>/delete/ <>/change/") | {
        f"admin/{model}/<>/": STAFF  # only redirects to change/
    }


OF_IDEAS = {
    **under("r/<>/ideas/", ANYONE, ". new/ similar/ declined/"),
    **under("r/<>/ideas/", NOBODY, "of/<>/ <>/withdraw/"),  # none of them has her link, or is its author
    "r/<>/ideas/<>/": ANYONE,  # only to say that a round takes no ideas; the idea itself is its author's alone
    **under("api/v1/rounds/<>/ideas/", NOBODY, ". similar/ <>/"),
    "api/v1/rounds/<>/ideas/declined/": ANYONE,
    **under(
        "admin/rounds/round/<>/", CLERK, "ideas/ ideas_list/ idea_picture/ ideas_decided/ ideas_settings/"
    ),
}
OF_THE_VOTE = {
    **under("r/<>/", ANYONE, "ballot/ vote/ vote/receipt/ vote/<>/"),
    "api/v1/rounds/<>/ballot/": NOBODY,
    "api/v1/rounds/<>/vote/": ANYONE,
    **under("admin/rounds/round/<>/", CLERK, "ballot/ paper/ vote/ winners/"),
}
OF_STAGES = OF_IDEAS | OF_THE_VOTE | {"admin/rounds/round/<>/stages/": CLERK}
AUDIENCES = {
    **OF_STAGES,
    **under("", ANYONE, ". language/ theme/<>.css healthz media/<> api/schema/ oidc/callback/"),
    **under(
        "r/<>/",
        ANYONE,
        """. join/ sign-out/ me/ me/download/ me/erase/ privacy/ imprint/ describe/ interests/ feed/ feed/on/
        done/ proposals/ ratings/ p/<>/ p/<>/rate/ p/<>/undo/ p/<>/not-meant/ results/ results/<>/ how/
        changes/ card.png p/<>/card.png
        study/ study/consent/ study/check/ study/questions/""",
    ),
    **under("r/<>/", NOBODY, "sign-in/ sign-in/done/"),  # none of these rounds uses the city's sign-in
    "metrics": NOBODY,  # they are off
    **under("admin/reset/", NOBODY, ". sent/ <>/<>/ done/"),  # and there is no mail server
    **under("api/v1/rounds/<>/", ANYONE, ". join/ results/ changes/"),
    **under("api/v1/rounds/<>/", WITHOUT_A_TOKEN, "proposals/ proposals/<>/ study/"),
    **under(
        "api/v1/rounds/<>/",
        NOBODY,
        """sign-out/ me/ interpret/ interests/ feed/ feed/passed/ feed/not-meant/ ratings/ ratings/<>/
        study/withdraw/ study/check/ study/answers/""",
    ),
    **under("api/v1/simulations/", RESEARCHER, ". <>/ <>/cancel/ <>/rerun/ <>/files/<>/"),
    **under("lab/", RESEARCHER, ". new/ upload/ <>/ <>/cancel/ <>/rerun/ <>/files/<>"),
    **under("", ANYONE, "lab/login/ lab/logout/ admin/login/ admin/logout/"),
    **under("admin/", STAFF, ". password_change/ password_change/done/ jsi18n/"),
    **under("admin/", CLERK, "autocomplete/ r/<>/<>/ <>/"),
    **model_admin("rounds/round", CLERK),
    **model_admin("rounds/proposal", CLERK),
    **model_admin("rounds/topic", CLERK),
    **under(
        "admin/rounds/round/<>/",
        CLERK,
        """import/ export_proposals/ checklist/ close/ log/ withdraw/ privacy/ codes/ deliver_codes/
        revoke_codes/ topics/ dashboard/ results/ vetting/ record/ copy/""",
    ),
    **under("admin/rounds/round/<>/", RESEARCHER, "simulate/ study/"),
    **model_admin("studies/study", RESEARCHER),
    **under("admin/studies/study/<>/", RESEARCHER, "results/ export/ simulate/"),
    **model_admin("lab/job", RESEARCHER),
    **under("admin/lab/job/", STAFF, "add/ <>/change/"),  # only redirect to the lab
    **under("admin/", NOBODY, "lab/job/<>/delete/ studies/study/<>/delete/ auth/user/<>/password/ <>"),
    **model_admin("auth/user", NOBODY),
    **model_admin("auth/group", NOBODY),
}
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")


def routes(patterns=None, prefix=""):
    """Each route with `<>` for its parameters, and their names."""
    found = {}
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern).strip("^$").replace(r"\.css", ".css")
        if hasattr(entry, "url_patterns"):
            found |= routes(entry.url_patterns, route)
        else:
            found[PARAMETER.sub("<>", route)] = ["".join(name) for name in PARAMETER.findall(route)]
    return found


def addresses(city, round, **replaced):
    """An address for each route, about this round wherever a route is about one."""
    proposal = round.proposals.earliest("pk")
    rows = {"round": round, "proposal": proposal, "topic": round.topics.first(), "job": city.job}
    rows |= {"study": city.study, "user": city.chief, "group": city.clerk.groups.get()}
    known = {"slug": round.slug, "round_id": round.pk, "proposal_id": proposal.pk, "study_id": city.study.pk}
    known |= {"pk": city.job.pk, "job_id": city.job.pk, "id": city.chief.pk, "format": "json"}
    known |= {"content_type_id": ContentType.objects.get_for_model(round).pk, "app_label": "rounds"}
    known |= {"colour": "14584f", "url": "nowhere", "uidb64": "MQ", "token": "none"}
    known["idea_id"] = idea = round.ideas.order_by("pk").values_list("pk", flat=True).first() or 1
    queries = {
        "admin/rounds/round/<>/idea_picture/": f"?idea={idea}&version=1",
        "admin/autocomplete/": "?app_label=rounds&model_name=proposal&field_name=round",
        "admin/rounds/round/<>/export_proposals/": "?format=csv",
        "admin/rounds/round/<>/withdraw/": f"?proposal={proposal.pk}",
        "r/<>/proposals/": "?order=1",
    }
    found = {}
    for route, names in routes().items():
        row = next((row for name, row in rows.items() if f"/{name}/<>" in route), round)
        name = PICTURE if route.startswith("media/") else "runs.csv"
        values = known | {"object_id": row.pk, "name": name} | replaced
        path = route.replace("<>", "{}").format(*(values[name] for name in names))
        found[route] = f"/{path}{queries.get(route, '')}"
    return found


def stage_addresses(city, stages, **replaced):
    """The routes of the stages, each with the rounds in which it has something to do."""
    for round in stages.rounds:
        idle = OF_THE_VOTE if round == stages.gathering else OF_IDEAS
        for route, url in addresses(city, round, **replaced).items():
            if route in OF_STAGES and route not in idle:
                yield route, round, url
