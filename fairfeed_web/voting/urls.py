from django.urls import path

from fairfeed_web.voting.api import BallotView, VoteView
from fairfeed_web.voting.views import ballot, result

pages = [
    path("ballot/", ballot.ballot, name="ballot"),
    path("vote/", result.result, name="vote_result"),
    path("vote/receipt/", result.receipt, name="vote_receipt"),
    path("vote/<slug:format>/", result.download, name="vote_file"),
]
api = [path("ballot/", BallotView.as_view()), path("vote/", VoteView.as_view())]
