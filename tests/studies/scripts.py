from fairfeed_web.citizens import joining
from fairfeed_web.interests import services as interests
from fairfeed_web.studies import enrolment
from onboarding.signals import Signal, Stance
from tests.clients import Api
from tests.factories import reloaded


def enrol(round, want=(), **details):
    citizen, _ = joining.join(round)
    enrolment.answer(citizen, True, **details)
    if want:
        interests.confirm(citizen, [Signal(phrase, Stance.WANT) for phrase in want])
    return reloaded(citizen)


def take_part(round, **joining):
    """One participant's whole way through the API."""
    api = Api(round).join(consent=True, **joining)
    api.post("interpret/", {"text": "trees for my granddaughter"})
    api.declare(want=["trees"])
    check = [proposal["id"] for proposal in api.get("study/").json()["participation"]["check"]]
    assert api.post("study/check/", {"interesting": check[:2], "uninteresting": check[2:]}).status_code == 204
    for card in api.cards()[:3]:
        api.rate(card["id"], 1)
    answers = {"trust_fair": 4, "comment": "=SUM(1) says my neighbour"}
    assert api.post("study/answers/", {"answers": answers}).status_code == 204
    return api
