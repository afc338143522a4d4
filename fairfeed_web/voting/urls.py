from django.urls import path

from fairfeed_web.voting.api import BallotView, VoteView
from fairfeed_web.voting.views import _ballot, _result

pages = [
    path("ballot/", _ballot.ballot, name="ballot"),
    path("vote/", _result.result, name="vote_result"),
    path("vote/receipt/", _result.receipt, name="vote_receipt"),
    path("vote/<slug:format>/", _result.download, name="vote_file"),
]
api = [path("ballot/", BallotView.as_view()), path("vote/", VoteView.as_view())]
