from django.urls import path

from fairfeed_web.feed import api as endpoints
from fairfeed_web.feed.views import feed, proposals, rating

pages = [
    path("feed/", feed.feed, name="feed"),
    path("feed/on/", feed.move_on, name="move_on"),
    path("done/", feed.done, name="done"),
    path("proposals/", proposals.browse, name="browse"),
    path("ratings/", proposals.my_ratings, name="ratings"),
    path("p/<int:proposal_id>/", proposals.proposal, name="proposal"),
    path("card.png", proposals.card, name="round_card"),
    path("p/<int:proposal_id>/card.png", proposals.card, name="proposal_card"),
    path("p/<int:proposal_id>/rate/", rating.rate, name="rate"),
    path("p/<int:proposal_id>/undo/", rating.undo, name="undo"),
    path("p/<int:proposal_id>/not-meant/", feed.not_meant, name="not_meant"),
]
api = [
    path("feed/", endpoints.FeedView.as_view()),
    path("feed/passed/", endpoints.PassedView.as_view()),
    path("feed/not-meant/", endpoints.NotMeantView.as_view()),
    path("ratings/", endpoints.RatingsView.as_view()),
    path("ratings/<int:proposal_id>/", endpoints.RateView.as_view()),
    path("proposals/", endpoints.ProposalsView.as_view()),
    path("proposals/<int:proposal_id>/", endpoints.ProposalView.as_view()),
]
